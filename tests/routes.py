"""The route of a call, as Python's ``logging`` shows it."""

import logging
from typing import NamedTuple

import pytest

from sage_amt._run import thresholds


class Route(NamedTuple):
    answer: object
    lines: list
    taken: set
    declined: set


def route_of(call, *arguments, **options):
    records, logger = [], logging.getLogger("sage_amt")
    handler, level = logging.Handler(), logger.level
    handler.emit = records.append
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        answer = call(*arguments, **options)
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
    taken, declined = ({r.method for r in records if r.taken is fate} for fate in (True, False))
    # Times differ from run to run, and so does the order in which threads report.
    return Route(
        answer,
        sorted(
            r.getMessage().rsplit(" [", 1)[0] if r.getMessage().endswith(" s]") else r.getMessage()
            for r in records
        ),
        taken,
        declined,
    )


@pytest.fixture
def eager(monkeypatch):
    """Lower the thresholds, so that small inputs take the routes of large ones."""
    zero = "FEW_FACES MANY_FACES FEW_CELLS CELLS_PER_PRODUCT LEAST_SYMMETRY_COST PAIR_COST SKETCHED_ENTRIES"
    zero += " LIKELY_ROW_COST SMALL_CORE ROWS_WORTH_NEIGHBOURS"
    others = {"WORTH_SPLITTING": 64, "LEAST_ORDER": 2, "FEWEST_ORBITS": 1, "LEAST_LIFTED": 8}
    for name, value in {**dict.fromkeys(zero.split(), 0), **others}.items():
        monkeypatch.setattr(thresholds, name, value)
