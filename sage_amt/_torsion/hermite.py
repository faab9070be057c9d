"""Unimodular matrices that diagonalize dense integer blocks."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._columns import Columns
from .._run import Run
from .._sage import ZZ
from .entries import Indices, blocks, from_dense, identity_but, to_dense
from .steps import Unimodular


def diagonalize_blocks(matrix: Columns, run: Run) -> tuple[Unimodular, Unimodular, Columns]:
    """Return U, V and U M V, each of whose entries is alone in its row and column."""
    lefts, rights, diagonals = [], [], []
    for rows, columns, block in blocks(matrix):
        run.tick("Smith form", block.ncols)
        D, U, V = to_dense(block).smith_form()
        lefts.append([(rows, rows, from_dense(M)) for M in (U, _inverse(U))])
        rights.append([(columns, columns, from_dense(M)) for M in (V, _inverse(V))])
        diagonals.append((rows, columns, from_dense(D)))
    left, right = (
        Unimodular(*(identity_but(size, *_entries(side), _entries(side)[0]) for side in zip(*parts)))
        for size, parts in ((matrix.nrows, lefts), (matrix.ncols, rights))
    )
    return left, right, Columns.from_entries(matrix.nrows, matrix.ncols, *_entries(diagonals))


def _entries(parts: Any) -> tuple[Indices, Indices, Any]:
    """Return the rows, columns and values of matrices that are placed in given rows and columns."""
    placed = [(rows[part.rows], columns[part.columns()], part.values) for rows, columns, part in parts]
    rows, columns, values = map(np.concatenate, zip(*placed))
    return rows, columns, values


def _inverse(U: Any) -> Any:
    return (~U).change_ring(ZZ)
