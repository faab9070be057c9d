"""
The p-parts of the elementary divisors of a large matrix, if p^2 divides none, from a smaller one.

The elementary divisors of M divide, one by one, those of Y M X for any X and Y. Let these keep a largest
minor that is regular modulo p, so that Y M X has as many divisors prime to p as M. If p^2 divides none of
the others, up to the rank of M, the same holds for M. The rest of X and Y is random: a bad draw costs time,
never correctness.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._matrices.columns import Cells, Columns
from ..._reduction.arithmetic import product
from ..._reduction.compiled import remainder
from ..._reduction.reduce import eliminate_lone
from ..._run import Declined, Run, thresholds
from ..._sage import ZZ, Zmod
from ..diagonal import Divisors

SPARE, SPREAD = 32, 3  # combinations beyond those needed, and how many each column goes into


def squarefree_parts(matrix: Columns, rank: int, p: int, run: Run) -> Divisors:
    """Return the ``p``-parts of the ``rank`` nonzero divisors, if they are shown to be 1 or ``p``."""
    ring = run.on_caller(Zmod, p * p)
    engine = eliminate_lone(matrix, p, "ranks", run)
    units = engine.rank(1)
    if units == rank:
        return [(1, rank)]
    # The longer side stays longer, so that the kernel eliminates in the same direction.
    count, tall = (rank - units) * 9 // 8 + SPARE, matrix.nrows > matrix.ncols
    # The lines of a far longer side are all kept: a cascade needs their choice.
    short = matrix
    if matrix.ncols < thresholds.WIDE * matrix.nrows:
        short = product(
            short, _mixing(matrix.ncols, engine.critical(1), count + (not tall), p, False), ring, run
        )
    if matrix.nrows < thresholds.WIDE * matrix.ncols:
        short = product(
            _mixing(matrix.nrows, engine.critical(0), count + tall, p, True).transpose(), short, ring, run
        )
    rest = remainder(eliminate_lone(short, p * p, "ranks", run), 1, ZZ)[0]
    if eliminate_lone(replace(rest, values=rest.values // p), p, "ranks", run).rank(1) < rank - units:
        raise Declined(f"{p}^2 may divide an elementary divisor")
    return [(d, m) for d, m in ((1, units), (p, rank - units)) if m]


def _mixing(size: int, others: Cells, count: int, p: int, mixed_first: bool) -> Columns:
    """
    Return X: the identity on all but the ``others``, and ``count`` random combinations of those.

    The combinations are dense, so they go where the elimination comes last: the last columns or first rows.
    """
    random = np.random.default_rng(0)
    kept = np.setdiff1d(np.arange(size), others)
    band = count // SPREAD
    targets = random.integers(band, size=(len(others), SPREAD)) + band * np.arange(SPREAD)
    columns = np.concatenate([np.arange(len(kept)), len(kept) + targets.ravel()])
    return Columns.from_entries(
        size,
        len(kept) + count,
        np.concatenate([kept, np.repeat(others, SPREAD)]),
        (columns + count * mixed_first) % (len(kept) + count),
        np.concatenate([np.ones(len(kept), np.int64), random.integers(1, p, size=targets.size)]),
    )
