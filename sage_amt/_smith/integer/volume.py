"""
Bounds on minors that follow their true size.

Hadamard's bound is often several times as long, so it is applied to M X, where the triangular integer
matrix X makes the columns nearly orthogonal. Floating point only proposes X; the product is exact.
"""

from __future__ import annotations

from math import ceil, inf
from typing import Any

import numpy as np

from ..._matrices.columns import Columns
from ..._matrices.entries import from_table, to_dense
from ..._run import Run
from .tables import BLOCK, EXACT, Table, add_product, norm, product

MOST_TURNS = 8  # each undoes a condition of about 2^40


def _orthogonalizer(M: Table, limit: int, run: Run) -> Table:
    """Return the transpose of X, by Gram and Schmidt, with a positive diagonal and up to ``limit``."""
    height, n = M.shape
    stacked = np.hstack([M.T, np.eye(n)])  # a column of M X beside that of X
    Q = np.empty((height, n))
    with np.errstate(all="ignore"):
        for j in range(0, n, BLOCK):
            block = stacked[j : j + BLOCK, : height + j + BLOCK]
            for _ in range(2):  # once loses the orthogonality
                add_product(
                    block, -product(block[:, :height], Q[:, :j], run), stacked[:j, : block.shape[1]], run
                )
                for i, row in enumerate(block):
                    row -= np.einsum("i,ij", np.einsum("ij,j", block[:i, :height], row[:height]), block[:i])
                    row /= np.sqrt(np.square(row[:height]).sum())
            Q[:, j : j + BLOCK] = block[:, :height].T
        X = stacked[:, height:]
        X = np.nan_to_num(np.rint(X * (limit / np.abs(X).max(axis=1, keepdims=True))))
    X = np.tril(X.clip(-limit, limit))
    np.fill_diagonal(X, np.maximum(X.diagonal(), 1))
    return X


def volume_bits(M: Table, run: Run) -> int:
    """Return b such that the independent columns of a table of small entries span a volume of at most 2^b."""
    X = _orthogonalizer(M, EXACT // norm(M), run)
    squares = np.square(product(M, np.ascontiguousarray(X.T), run)).sum(axis=0) / np.square(X.diagonal())
    # The spare bit covers the rounding of these sums and logarithms many times over.
    return ceil(min(np.log2(squares).sum(), np.log2(np.square(M).sum(axis=0)).sum()) / 2) + 1


def determinant_bits(matrix: Columns, run: Run) -> int:
    """
    Return the same for a regular matrix with entries of any size.

    Doubles undo only a part of a very bad condition, so X is found in turns.
    """
    n = matrix.ncols
    run.require(400 * n * n, f"a dense {n} x {n} matrix")
    exact, best, scale = to_dense(matrix), inf, 0.0  # the last is the logarithm of det X
    for _ in range(MOST_TURNS + 1):
        table, shifts = _leading(exact)
        hadamard = np.log2((np.square(np.abs(table) + 1)).sum(axis=0)).sum() / 2 + sum(shifts)
        if hadamard - scale > best - n:
            break
        best = hadamard - scale
        X = _orthogonalizer(table, EXACT, run).T
        # The table has lost these powers of 2, which X makes up for.
        powers = np.array([1 << max(shifts) - shift for shift in shifts], object)
        exact *= from_table(X.astype(np.int64).astype(object) * powers[:, None])
        scale += np.log2(X.diagonal()).sum() + n * max(shifts) - sum(shifts)
    return ceil(best) + 1


def _leading(matrix: Any) -> tuple[Table, list[int]]:
    """Return the columns of a Sage matrix, each divided by a power of 2 to fit doubles, and rounded."""
    table = np.array([int(x) for x in matrix.list()], object).reshape(matrix.nrows(), matrix.ncols())
    shifts = [max(0, size.bit_length() - 52) for size in np.abs(table).max(axis=0)]
    return (table >> np.array(shifts, object)).astype(float), shifts
