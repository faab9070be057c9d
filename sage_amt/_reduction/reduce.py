"""The entry points of the reduction."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._columns import Columns, Ring
from .._run import Run
from .._sources.source import Source, StoredSource
from .contraction import Contraction


class Leftover(NamedTuple):
    """A matrix is equivalent to the identity of size ``rank`` beside ``matrix``, which has no unit entry."""

    rank: int
    matrix: Columns


def contract(source: Source, ring: Ring, run: Run, degrees: range | None = None) -> Contraction:
    from .generic import contract_generic

    return contract_generic(source, ring, run)


def leftovers(source: Source, ring: Ring, run: Run, differentials: range) -> dict[int, Leftover]:
    return {k: eliminate(source.boundaries(k, None, run), ring, run) for k in differentials}


def lone(matrix: Columns, ring: Ring) -> StoredSource:
    return StoredSource(ring, {0: matrix.nrows, 1: matrix.ncols}, {1: matrix})


def eliminate(matrix: Columns, ring: Ring, run: Run) -> Leftover:
    small = contract(lone(matrix, ring), ring, run).small
    rest = small.boundaries(1, None, run)
    rest = rest.take_columns(np.flatnonzero(np.diff(rest.starts))).take_rows(np.unique(rest.rows))
    return Leftover(matrix.ncols - small.size(1), rest)


def rational_pivots(matrix: Columns, run: Run) -> tuple[int, set[int]] | None:
    return None


def product(A: Columns, B: Columns, ring: Ring, run: Run) -> Columns:
    left = list(A.chains(ring))
    chains = []
    for chain in B.chains(ring):
        total: dict = {}
        for j, b in chain.items():
            for i, a in left[j].items():
                total[i] = total.get(i, 0) + a * b
        chains.append(total)
    return Columns.from_chains(A.nrows, chains, ring)
