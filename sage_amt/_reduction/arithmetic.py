"""Exact sums and products of sparse matrices over any ring."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from .._matrices.columns import Chain, Columns, Ring
from .._matrices.entries import integers
from .._rings.coding import coding_of
from .._rings.kinds import kernel_ring
from .._run import Run, thresholds
from .._sage import ZZ
from .compiled import compiled_product


def product(A: Columns, B: Columns, ring: Ring, run: Run) -> Columns:
    if kernel_ring(ring) is not None:
        return compiled_product(A, B, ring, run)
    # The kernel reads all of A, which a few entries of B do not repay.
    if B.nnz >= max(thresholds.FEW_FACTORS, A.ncols // 8) and (coding := coding_of(ring)):
        with suppress(OverflowError):
            return coding.product(A, B, run)
    left = {j: A.chain(j, ring) for j in np.unique(B.rows).tolist()}
    chains = []
    for right in B.chains(ring):
        total: Chain = {}
        for j, b in right.items():
            for i, a in left[j].items():
                total[i] = total[i] + a * b if i in total else a * b
        chains.append(total)
    return Columns.from_chains(A.nrows, chains, ring)


def add(A: Columns, B: Columns, ring: Ring, run: Run) -> Columns:
    if not B.nnz or not A.nnz:
        return A if A.nnz else B
    starts = np.concatenate([A.starts, B.starts[1:] + A.nnz])
    both = Columns(A.nrows, starts, np.concatenate([A.rows, B.rows]), np.concatenate([A.values, B.values]))
    n = A.ncols
    pairs = np.arange(2 * n, dtype=np.uint32).reshape(2, n).T.ravel()
    return product(
        both, Columns(2 * n, np.arange(0, 2 * n + 1, 2), pairs, np.ones(2 * n, np.int64)), ring, run
    )


def difference(A: Columns, B: Columns, run: Run) -> Columns:
    """Return that of two integer matrices."""
    return add(A, replace(B, values=-integers(B.values)), ZZ, run)
