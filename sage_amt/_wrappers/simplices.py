"""Sage's simplices, many at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._kernel.chains import filled

# isort: split
from sage.topology.simplicial_complex import Simplex

# What the constructor sets. It also hashes each vertex again, and raises and catches an exception.
_STATE = {"_Simplex__tuple": (1, 0), "_Simplex__set": frozenset((0, 1))}


def simplices(rows: Any, vertices: Sequence[Any]) -> list[Any]:
    """Return a simplex for each row of places in ``vertices``."""
    if len(rows) < len(vertices) / 64 or vars(Simplex((1, 0))) != _STATE:
        return [Simplex([vertices[v] for v in row]) for row in rows.tolist()]
    return filled(Simplex, np.ascontiguousarray(rows, np.uint32), tuple(vertices), *_STATE)
