"""What all tests share: Sage is started first, and randomness is seeded."""

import random

import pytest

import sage_amt._sage  # noqa: F401


@pytest.fixture
def rng(request):
    """A generator seeded by the name of the test, parameters included, so that a failure repeats."""
    return random.Random(request.node.name)
