"""The determinant and the adjugate of a dense nonsingular integer matrix."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from math import lcm
from random import Random
from typing import Any

import numpy as np
from cypari2.handle_error import PariError

from ..._matrices.columns import Columns
from ..._matrices.entries import balanced, divided, from_table, to_dense
from ..._run import Run, thresholds
from ..._sage import ZZ, private
from ..._sage import matrix as sage_matrix
from .lifting import SPARE_DIGITS, Lifting, Vector, has_small_entries, suits
from .tables import Table, determinant_by_residues, to_integers, to_table
from .volume import determinant_bits, volume_bits

RANGE = 1000  # of the entries of an arbitrary vector
DRAWS = 6  # vectors, which all miss a prime p of the exponent with a probability of p^-6


class Square:
    """Such a matrix, in the hands of the lifting if it suits that, and else of FLINT."""

    def __init__(self, matrix: Columns, run: Run) -> None:
        self._matrix, self._size, self._run = matrix, matrix.nrows, run
        self._lifting = (
            Lifting(to_integers(matrix, run), run, RANGE) if suits(matrix, self._size, run) else None
        )
        self._solutions: dict[bool, tuple[Vector, int]] = {}

    @cached_property
    def _dense(self) -> Any:
        return dense(self._matrix, self._run)

    def small_exponent(self) -> int | None:
        """
        Return a small d for which d times the inverse is integral, if one is found.

        The determinant has no other primes, and where the cokernel is far from cyclic it is far longer.
        """
        if self._lifting is None:
            return None
        x, d = self._solution(True)
        if max(d, int(abs(x).max())) >= thresholds.FACTORABLE:
            return None
        with self._run.step("lifting", f"a minor of size {self._size:,} with a short inverse") as step:
            d = lcm(
                d, *(self._lifting.solve(_arbitrary(self._size, seed), True)[1] for seed in range(1, DRAWS))
            )
            digits = thresholds.FACTORABLE.bit_length() // self._lifting.p.bit_length() + SPARE_DIGITS
            if d < thresholds.FACTORABLE and self._lifting.is_exponent(d, digits):
                step.gives(lambda: f"the exponent of its cokernel is {d}")
                return d
            step.declines("the inverse is not short after all")
        return None

    def determinant(self, transposed: bool) -> int:
        """Return its absolute value. The ``probe`` with the same argument then costs nothing more."""
        run, matrix = self._run, self._matrix
        is_small = self._lifting is not None and has_small_entries(matrix, self._size)
        if not is_small and (self._size < thresholds.LEAST_ORTHOGONALIZED or not run.allows("lifting")):
            return int(absolute_determinant(self._dense))
        small = to_table(matrix, run) if is_small else None

        def table(p: int) -> Table:
            return to_table(balanced(matrix, p), run) if small is None else small.copy()

        with run.step("lifting", f"a minor of size {self._size:,}") as step:
            divisor = self._solution(next(iter(self._solutions), transposed))[1]
            bits = determinant_bits(matrix, run) if small is None else volume_bits(small, run)
            determinant = determinant_by_residues(table, self._size, bits, divisor, run)
            step.gives(lambda: f"a determinant of {determinant.bit_length():,} bits")
        return determinant

    def probe(self, determinant: int, transposed: bool) -> Any:
        """Return, as a row, a vector of the image of the adjugate, or of its transpose."""
        x, denominator = self._solution(transposed)
        return from_table(x[None, :] * (determinant // denominator))

    def _solution(self, transposed: bool) -> tuple[Vector, int]:
        """Return x and the least d with A x = d b, for one arbitrary b; a second would seldom help."""
        if transposed not in self._solutions:
            if self._lifting is not None:
                self._solutions[transposed] = self._lifting.solve(_arbitrary(self._size), transposed)
            else:
                self._solutions[transposed] = _solved(self._dense.transpose() if transposed else self._dense)
        return self._solutions[transposed]


def _arbitrary(count: int, seed: int = 0) -> list[int]:
    random = Random(seed)
    return [random.randrange(1 - RANGE, RANGE) for _ in range(count)]


def dense(matrix: Columns, run: Run) -> Any:
    run.require(64 * matrix.nrows * matrix.ncols, f"a dense {matrix.nrows} x {matrix.ncols} matrix")
    return to_dense(matrix)


def absolute_determinant(A: Any) -> Any:
    """Return that of a dense integer matrix. Sage calls FLINT's in a way that Ctrl-C cannot stop."""
    if A.nrows() ** 4 * (A.height().nbits() + 4) >= thresholds.QUICK_DETERMINANT:
        with suppress(PariError):  # its stack is bounded
            return abs(A.determinant(algorithm="pari"))
    return abs(A.determinant(algorithm="flint"))


def solve(A: Any, B: Any) -> tuple[Any, Any]:
    """Return an integer matrix X and a nonzero integer d with A X = d B."""
    if B.ncols() <= 2 * A.nrows():
        return private.solve_integrally(A, B)
    inverse, denominator = private.solve_integrally(A, A.parent().one())
    common = denominator.gcd(inverse.gcd())
    return divided(inverse, common) * B, denominator // common


def adjugate_probes(A: Any, determinant: int) -> Any:
    """Return, as a row, a vector of the image of the adjugate; a second would seldom clear a large prime."""
    x, d = _solved(A)
    return from_table(x[None, :] * (int(determinant) // d))


def _solved(A: Any) -> tuple[Vector, int]:
    """Return x and the least d > 0 with A x = d b, for an arbitrary b."""
    X, d = solve(A, sage_matrix(ZZ, A.nrows(), 1, _arbitrary(A.nrows())))
    common = d.gcd(X.gcd()) * d.sign()
    return np.array([int(x // common) for x in X.list()], object), int(d // common)
