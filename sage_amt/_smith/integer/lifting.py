"""Solutions and ranks of large dense systems of integers, by p-adic lifting (Dixon)."""

from __future__ import annotations

from itertools import count
from math import ceil, gcd, lcm, log2
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._kernel.dense import add_product, eliminate_modulo
from ..._matrices.columns import Columns
from ..._rings.subrings import primes_below
from ..._run import Run, thresholds
from ..._sage import ZZ
from .tables import BLOCK, EXACT, Table, largest_modulus, product
from .volume import volume_bits

Vector = NDArray[np.object_]

LEAST_MODULUS = 2**14  # large entries take small digits, and there must be primes enough to choose from
SPARE_DIGITS = 3  # by which one solution may be longer than another
FIRST_DIGITS = 3  # short relations are found by so many, and need no bound
MARGIN = 2**10  # by which a fraction must be shorter than most residues have one by chance
SMALL_FACTORS = lcm(*range(1, 33))


def suits(matrix: Columns, size: int, run: Run) -> bool:
    """Return whether systems of that ``size`` with such entries are for this module."""
    if size < thresholds.LEAST_LIFTED or not matrix.nnz:
        return False
    return height_of(matrix).bit_length() <= thresholds.MOST_LIFTED_BITS and run.allows("lifting")


def height_of(matrix: Columns) -> int:
    return max(int(matrix.values.max()), -int(matrix.values.min()))


def is_spoilt(before: Columns, after: Columns) -> bool:
    """Return whether sparse steps have left a large matrix, whose entries are no longer small."""
    old, new = (min(matrix.nrows, matrix.ncols) for matrix in (before, after))
    is_large = new > max(thresholds.DENSE_SIDE, old // thresholds.SHRINKING)
    return is_large and has_small_entries(before, old) and not has_small_entries(after, new)


def has_small_entries(matrix: Columns, size: int) -> bool:
    """Return whether the minors of that ``size`` are large, and fit a ``Table`` with room for a digit."""
    if size < thresholds.LEAST_LIFTED or matrix.values.dtype == object or not matrix.nnz:
        return False
    return height_of(matrix) * size * LEAST_MODULUS < EXACT


def _reduced(M: Table, p: int) -> Table:
    return M - p * np.rint(M / p)


class Lifting:
    """
    A matrix ``M`` whose top rows make a nonsingular ``A``, with the inverse of that modulo a prime.

    Large entries are written in the base of the prime: a table then has one *layer* of rows for each digit.
    """

    def __init__(self, M: NDArray[Any], run: Run, height: float = 0) -> None:
        """The right sides will have entries of at most ``height``, or of at most those of ``M``."""
        n, self.run, self._height = M.shape[1], run, int(max(height, np.abs(M).max()))
        self._layers, bound = 1, min(largest_modulus(n), EXACT // (self._height * n))
        while bound < LEAST_MODULUS or (self._layers > 1 and (bound // 4) ** self._layers < self._height):
            self._layers += 1
            bound = largest_modulus(n * (self._layers + 1))  # a layer collects one product for each
        run.require(24 * self._layers * M.size, f"a dense {len(M)} x {n} matrix")
        for self.p in primes_below(bound):
            self.M = self._layered(M)
            self.A, self._inverse = self.M[:n], self.M[:n].copy()  # modulo the prime, if there are layers
            if eliminate_modulo(self._inverse, self.p, True, run):
                break

    def _layered(self, M: NDArray[Any]) -> Table:
        layers = []
        for _ in range(self._layers - 1):
            M, digit = (M + self.p // 2) // self.p, M
            layers.append(digit - M * self.p)
        return np.vstack([*layers, M]).astype(float, copy=False)

    def _digit(self, M: Table, inverse: Table, residual: Table) -> Table:
        """Return the next p-adic digit of the X with M X = ``residual``, and leave there what remains."""
        self.run.tick("Smith form", len(inverse))
        digit = _reduced(product(inverse, _reduced(residual[: len(inverse)], self.p), self.run), self.p)
        add_product(residual, M, -digit, self.run)
        if self._layers == 1:
            residual /= self.p
        else:
            layers = residual.reshape(self._layers, -1)
            layers[1] += layers[0] / self.p
            layers[:-1], layers[-1] = layers[1:], 0
        return digit

    def spans(self, others: Table) -> bool:
        """Return whether the columns ``others`` are rational combinations of those of M. Both are small."""
        # It ends far sooner if a factor, fed in by digits, makes the combinations integral.
        factor = self._likely_denominator(others) if others.shape[1] > BLOCK else 1
        residual = np.zeros_like(others)
        # Each digit shows one more factor p in the minors that border A, until they can only be zero.
        needed = FIRST_DIGITS
        for done in count():
            if done == FIRST_DIGITS:
                bits = volume_bits(self.M, self.run) + log2(1 + np.square(others).sum(axis=0).max()) / 2 + 1
                needed = ceil(bits / log2(self.p))
            if done >= needed:
                break
            factor, digit = divmod(factor, self.p)
            residual += digit * others
            self._digit(self.M, self._inverse, residual)
            if not np.array_equal(residual, np.rint(residual)):
                return False
            if not factor and not residual.any():
                break
        return True

    def _likely_denominator(self, others: Table) -> int:
        """Return that of one combination of ``others``, times the small primes that it may miss by chance."""
        weights = np.random.default_rng(0).integers(2, size=others.shape[1])
        b = (others[: len(self.A)] * weights).sum(axis=1)
        return self.solve(b.astype(np.int64).tolist(), False)[1] * SMALL_FACTORS

    def solve(self, b: list[int], transposed: bool) -> tuple[Vector, int]:
        """Return x and the least d > 0 with A x = d b, or the same for the transpose."""
        A, inverse = self.M if self._layers > 1 else self.A, self._inverse
        if transposed:
            A, inverse = np.vstack([layer.T for layer in np.split(A, self._layers)]), inverse.T
        A, inverse = np.ascontiguousarray(A), np.ascontiguousarray(inverse)
        residual = self._layered(np.array(b, object)[:, None])
        digits: list[NDArray[np.int64]] = []
        weights = np.random.default_rng(0).integers(1, 2**8, size=len(b))
        while True:
            for _ in range(max(2, len(digits) // 8)):
                digits.append(self._digit(A, inverse, residual).ravel().astype(np.int64))
            modulus = ZZ(self.p) ** len(digits)
            # One combination of the entries tells when it is worth looking at all.
            if not _denominator(_from_digits([digit[None] @ weights for digit in digits], self.p), modulus):
                continue
            residues = _from_digits(digits, self.p)
            if d := _denominator(residues, modulus):
                x = np.array([int((r * d + modulus // 2) % modulus - modulus // 2) for r in residues], object)
                # With both sides below the modulus, the congruence is an equation.
                if len(b) * self._height * np.abs(x).max() + d * max(map(abs, b)) < modulus:
                    common = gcd(d, *x)
                    return x // common, d // common

    def solve_all(self, B: NDArray[Any]) -> tuple[NDArray[np.object_], int]:
        """Return X and some d > 0 with M X = d B, for a square M."""
        X, d = np.zeros(B.shape, object), 1
        unsolved = np.arange(B.shape[1])
        while len(unsolved):
            # One column gives a denominator, which mostly serves all, and shows how many digits they have.
            x, denominator = self.solve([int(b) for b in B[:, unsolved[0]]], False)
            more = denominator // gcd(d, denominator)
            X, d = X * more, d * more
            X[:, unsolved[0]], unsolved = x * (d // denominator), unsolved[1:]
            bits = max(d, int(np.abs(x).max()) * (d // denominator)).bit_length()
            found, solved = self._integral(self._layered(B[:, unsolved]), d, bits)
            X[:, unsolved[solved]], unsolved = found, unsolved[~solved]
            if len(unsolved) > 1:  # each may lack another factor; a combination shows all at once
                weights = np.random.default_rng(len(unsolved)).integers(2, size=len(unsolved))
                b = B[:, unsolved].astype(object) @ weights
                more = lcm(d, self.solve([int(entry) for entry in b], False)[1]) // d
                X, d = X * more, d * more
        return X, d

    def _integral(self, right: Table, d: int, bits: int) -> tuple[Vector, Any]:
        """Solve M X = d ``right`` in integers of about so many ``bits``; a mask tells for which columns."""
        residual, digits = np.zeros(right.shape), []
        for _ in range(bits // (self.p.bit_length() - 1) + SPARE_DIGITS + self._layers):
            d, digit = divmod(d, self.p)
            residual += digit * right
            digits.append(self._digit(self.M, self._inverse, residual).astype(np.int32))
            if not d and not residual.any():
                break
        solved = ~residual.any(axis=0)
        return _from_digits([digit[:, solved].astype(np.int64) for digit in digits], self.p, int), solved

    def is_exponent(self, d: int, digits: int) -> bool:
        """Return whether ``d`` times the inverse of a square M is integral, as so many digits show."""
        residual = np.zeros(self.M.shape)
        for _ in range(digits + self._layers - 1):
            d, digit = divmod(d, self.p)
            residual[np.diag_indices(len(self.A))] += digit
            self._digit(self.M, self._inverse, residual)
            if not d and not residual.any():
                return True
        return False


def _from_digits(digits: list[Any], base: int, number: Any = ZZ) -> Vector:
    """Return the numbers with these digits, the least first. Halves are joined, in words while they fit."""
    parts, power = digits, base
    while len(parts) > 1:
        if parts[0].dtype != object and power * max(int(abs(part).max(initial=1)) for part in parts) >= 2**62:
            parts = [part.astype(object) for part in parts]
        scale = np.array([number(power)], object) if parts[0].dtype == object else power
        parts = [low + high * scale for low, high in zip(parts[::2], [*parts[1::2], 0 * parts[0]])]
        power *= power
    return parts[0].astype(object)


def _denominator(residues: Vector, modulus: Any) -> int:
    """Return a guess at the common denominator of the fractions with these ``residues``, or 0."""
    d, small = 1, (modulus // MARGIN).isqrt()
    for residue in residues:
        if small < (scaled := residue * d % modulus) < modulus - small:
            try:
                fraction = ZZ(scaled).rational_reconstruction(modulus)
            except (ArithmeticError, ValueError):
                return 0
            d *= int(fraction.denominator())
            if max(d, abs(fraction.numerator())) > small:
                return 0
    return d
