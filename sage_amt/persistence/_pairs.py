"""
Which cell kills the class that another gives birth to, and the cycles of these classes.

The pairs come from cohomology, whose columns hardly fill in once those are cleared that the degree
below has paired. Cycles then need only the boundaries of the cells that kill.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._columns import Columns, Ring
from .._run import Run
from .._torsion.stacking import stacked
from ._filtration import Filtration
from ._reduce import Indices, places, reduce


class Pairs(NamedTuple):
    """The cells of one degree that give birth, and the cells one degree up that kill, or -1."""

    births: Indices
    deaths: Indices


def pair(filtration: Filtration, field: Ring, run: Run) -> dict[int, Pairs]:
    result, degrees = {}, filtration.source.degrees()
    births = filtration.order(degrees.start)
    for k in degrees:
        killers, above = np.full(filtration.source.size(k), -1), filtration.order(k + 1)
        if len(above):
            pivots = reduce(filtration.boundaries(k + 1, field, run), births, above, field, run)
            killers[pivots.rows] = pivots.columns
            above = above[places(pivots.columns, len(above))[above] < 0]
        result[k], births = Pairs(births, killers[births]), above
    return result


def cycles(
    filtration: Filtration, pairs: dict[int, Pairs], k: int, bars: Pairs, field: Ring, run: Run
) -> Columns:
    """Return for each of the ``bars`` a cycle that ends in its birth, and bounds when it is killed."""
    size, parts = filtration.source.size(k), []
    if len(finite := np.flatnonzero(bars.deaths >= 0)):
        d, killers = filtration.boundaries(k + 1, field, run), _killers(filtration, pairs, k + 1)
        needed = killers[: places(killers, d.ncols)[bars.deaths[finite]].max() + 1]
        pivots = reduce(d, filtration.order(k), needed, field, run, chains=True)
        found = pivots.chains.take_columns(places(pivots.rows, size)[bars.births[finite]])
        parts.append((found.rows, finite[found.columns()], found.values))
    if len(lasting := np.flatnonzero(bars.deaths < 0)):
        found = _lasting(filtration, pairs, k, bars.births[lasting], field, run)
        parts.append((found.rows, lasting[found.columns()], found.values))
    if not parts:
        return Columns.zero(size, 0)
    return Columns.from_entries(size, len(bars.births), *map(np.concatenate, zip(*parts)))


def _lasting(
    filtration: Filtration, pairs: dict[int, Pairs], k: int, births: Indices, field: Ring, run: Run
) -> Columns:
    """Reduce the boundaries of ``births`` to zero, below an identity matrix that records what is added."""
    size = filtration.source.size(k)
    if not filtration.source.size(k - 1):
        return Columns.basis(size, births)
    d, chosen = filtration.boundaries(k, field, run), np.concatenate([_killers(filtration, pairs, k), births])
    recorded = stacked(Columns.basis(size), d)
    rows = np.concatenate([chosen, size + filtration.order(k - 1)])
    pivots = reduce(recorded, rows, chosen, field, run, chains=True)
    return pivots.chains.take_columns(places(pivots.columns, size)[births]).take_rows(np.arange(size))


def _killers(filtration: Filtration, pairs: dict[int, Pairs], k: int) -> Indices:
    """Return the cells of degree ``k`` that kill a class, as they enter."""
    order = filtration.order(k)
    return order[places(pairs[k].births, len(order))[order] < 0]
