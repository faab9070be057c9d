"""Dense matrices of small integers, held in doubles. They stay below 2^52, where those are exact."""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._kernel.dense import add_product as add_product
from ..._kernel.dense import eliminate_modulo
from ..._matrices.columns import Columns
from ..._rings.subrings import primes_below
from ..._run import Run

Table = NDArray[np.float64]

EXACT = 2**51  # a sum of two such integers is exact too
BLOCK = 64


def to_table(matrix: Columns, run: Run, dtype: Any = float) -> NDArray[Any]:
    """Return a dense copy, if there is room for the few more that are made of it."""
    run.require(48 * matrix.nrows * matrix.ncols, f"a dense {matrix.nrows} x {matrix.ncols} matrix")
    table = np.zeros((matrix.nrows, matrix.ncols), dtype)
    table[matrix.rows, matrix.columns()] = matrix.values
    return table


def to_integers(matrix: Columns, run: Run) -> NDArray[Any]:
    """Return a dense copy with entries of any size, in words only if a few can be added."""
    is_short = matrix.values.dtype != object and np.abs(matrix.values // 4).max(initial=0) < 2**59
    return to_table(matrix, run, np.int64 if is_short else object)


def largest_modulus(n: int) -> int:
    """Return up to where a sum of ``n`` products of residues, of either sign, is exact."""
    return isqrt(2 * EXACT // n)


def product(A: Table, B: Table, run: Run) -> Table:
    return add_product(np.zeros((len(A), B.shape[1])), A, B, run)


def norm(M: Table) -> int:
    """Return the factor by which ``M`` can at most enlarge the largest entry of a vector."""
    return int(np.abs(M).sum(axis=1).max())


def determinant_by_residues(table: Callable[[int], Table], n: int, bits: int, divisor: int, run: Run) -> int:
    """
    Return the absolute value, at most 2^``bits``, for a matrix that ``table`` copies modulo a prime.

    The larger the known ``divisor`` of it is, the fewer primes the quotient takes.
    """
    bound = (2 << bits) // divisor + 1
    quotient, modulus = 0, 1
    for p in primes_below(largest_modulus(n)):
        if divisor % p:
            residue = eliminate_modulo(table(p), p, False, run) * pow(divisor, -1, p)
            quotient += modulus * ((residue - quotient) * pow(modulus, -1, p) % p)
            modulus *= p
        if modulus > bound:
            break
    return divisor * min(quotient, modulus - quotient)
