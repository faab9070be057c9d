"""
Polynomials and algebraic numbers, to and from the terms that the kernel computes with.

Sage takes a microsecond or more to show the terms of an element, and the entries of a complex repeat. So
equal entries are found first, by the quickest test that their ring has.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any
from weakref import ref

import numpy as np
from numpy.typing import NDArray

from .._kernel.conversion import nonzero_of_product, uncollected
from .._kernel.polynomials import Algebra, distinct
from .._matrices.columns import Columns, Ring, is_integral
from .._sage import GF, QQ, ZZ
from .kinds import WORD, kernel_ring
from .towers import is_a, is_laurent, terms

Terms = tuple[tuple[tuple[int, ...], int, int], ...]  # exponents, numerator and denominator
Coded = tuple[int, Any, Any, NDArray[np.int64], list[Terms]]

_LARGEST_GCD = 2**29  # the largest characteristic in which Singular has one
_HIGHEST_DEGREE = 24  # of a finite field; above it PARI and NTL repay a call from Python
_FEW_TERMS = 64  # of a common denominator

# A matrix is read to check it against each neighbour, and to reduce it. A WeakKeyDictionary would forget it
# by a callback in Python, which swallows a Ctrl-C that comes while the entries are being freed.
_DISTINCT: dict[ref[Columns], tuple[NDArray[np.int64], list[Any]]] = {}
_TERMS: dict[ref[Columns], tuple[Ring, list[Terms]]] = {}


class Scalars:
    """A field ``F[a]/(f)`` for a prime field ``F``, or an order in it."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.p = ring, int(ring.characteristic())
        self.prime_field = GF(self.p) if self.p else QQ
        self.integral = not ring.is_field()
        self.coordinates: Callable[[Any], list[Any]]
        if kernel_ring(ring) is not None:
            a, modulus, self.coordinates = ring.one(), [0, 1], lambda c: [c]
        elif self.p:
            a, modulus, self.coordinates = ring.gen(), ring.modulus().list(), lambda c: c.polynomial().list()
        elif (field := ring.fraction_field()).is_absolute():
            a, modulus, self.coordinates = field.gen(), field.polynomial().list(), lambda c: c.list()
        else:
            absolute = field.absolute_field("amt_a")
            back, forth = absolute.structure()
            a, modulus = back(absolute.gen()), absolute.polynomial().list()
            self.coordinates = lambda c: forth(field(c)).list()
        self.lower = [self.ratio(self.prime_field(c) / modulus[-1]) for c in modulus[:-1]]
        self.degree = len(self.lower)
        self.powers = a.powers(self.degree)

    def ratio(self, c: Any) -> tuple[int, int]:
        return (int(c), 1) if self.p else (int(c.numerator()), int(c.denominator()))


def _has_scalars(ring: Ring) -> bool:
    if is_integral(ring) and ring is not ZZ:
        return bool((kernel_ring(ring) or ())[2])
    if is_a(ring, "FiniteField"):
        return bool(ring.characteristic() < WORD and ring.degree() <= _HIGHEST_DEGREE)
    return ring is ZZ or ring is QQ or is_a(ring, "NumberField_generic", "Order")


def has_variables(ring: Ring) -> bool:
    """Return whether ``ring`` is free on its variables, with or without their inverses."""
    kinds = "PolynomialRing_commutative", "MPolynomialRing_libsingular", "MPolynomialRing_polydict"
    return (is_laurent(ring) or is_a(ring, *kinds)) and ring.ngens() > 0


def is_function_field(ring: Ring) -> bool:
    """Return whether ``ring`` has the fractions of polynomials that the kernel has, and Sage cancels."""
    if not is_a(ring, "FractionField_generic") or coding_of(polynomials := ring.ring()) is None:
        return False
    return bool(polynomials.ngens() == 1 or polynomials.characteristic() <= _LARGEST_GCD)


def fraction_of(x: Any, polynomials: Ring) -> tuple[Any, Any]:
    """Return the numerator and the denominator of a rational function, as ``polynomials`` over a field."""
    return polynomials(x.numerator().dict()), polynomials(x.denominator().dict())


@lru_cache(maxsize=32, typed=True)
def coding_of(ring: Ring) -> Coding | None:
    """Return the coding of a ring that the kernel has as polynomials, and not as integers or fractions."""
    if kernel_ring(ring) is not None:
        return None
    base, variables = (ring.base_ring(), int(ring.ngens())) if has_variables(ring) else (ring, 0)
    return Coding(ring, Scalars(base), variables) if _has_scalars(base) else None


class Coding:
    """``ring`` has so many ``variables`` over its ``scalars``. What the kernel cannot hold overflows."""

    def __init__(self, ring: Ring, scalars: Scalars, variables: int) -> None:
        self.ring, self.scalars, self.variables = ring, scalars, variables
        self._is_univariate = is_a(ring, "PolynomialRing_commutative", "LaurentPolynomialRing_univariate")
        # The commonest case, which needs neither dictionaries of exponents nor powers of a generator.
        self._is_plain = is_a(ring, "MPolynomialRing_libsingular") and kernel_ring(scalars.ring) is not None

    def algebra(self) -> Algebra:
        scalars = self.scalars
        return Algebra(scalars.p, scalars.lower, scalars.integral, self.variables, is_laurent(self.ring))

    def encode(self, matrix: Columns) -> Coded:
        codes, elements = distinct_entries(matrix)
        if _TERMS.get(ref(matrix), (None,))[0] is not self.ring:
            values: list[Terms] = uncollected(list, map(self._terms, map(self.ring, elements)))
            _TERMS[ref(matrix, _TERMS.pop)] = self.ring, values
        return matrix.nrows, matrix.starts, matrix.rows, codes, _TERMS[ref(matrix)][1]

    def decode(self, coded: Coded) -> Columns:
        nrows, starts, rows, codes, values = coded
        elements: list[Any] = uncollected(list, map(self._element, values))
        matrix = with_entries(Columns(nrows, starts, rows, codes), codes, elements)
        _TERMS[ref(matrix, _TERMS.pop)] = self.ring, values
        return matrix

    def product(self, A: Columns, B: Columns, run: Any) -> Columns:
        return self.decode(self.algebra().product(self.encode(A), self.encode(B), run))

    def _terms(self, x: Any) -> Terms:
        scalars = self.scalars
        if self._is_plain:
            return tuple([((0, *e), *scalars.ratio(c)) for e, c in zip(x.exponents(False), x.coefficients())])
        coefficients = {(): x} if self.ring is scalars.ring else terms(x)
        return tuple(
            ((i, *exponents), *scalars.ratio(c))
            for exponents, scalar in coefficients.items()
            for i, c in enumerate(scalars.coordinates(scalar))
            if c
        )

    def _element(self, value: Terms) -> Any:
        scalars, sums = self.scalars, dict[Any, Any]()
        if self._is_plain:
            return self.ring({e[1:]: scalars.ring(a if b == 1 else QQ((a, b))) for e, a, b in value})
        for exponents, top, bottom in value:
            key = exponents[1] if self._is_univariate else exponents[1:]
            term = scalars.powers[exponents[0]] * (top if bottom == 1 else QQ((top, bottom)))
            sums[key] = sums[key] + term if key in sums else term
        sums = {key: scalars.ring(c) for key, c in sums.items()}
        return sums[()] if self.ring is scalars.ring else self.ring(sums)


def distinct_entries(matrix: Columns) -> tuple[NDArray[np.int64], list[Any]]:
    """Return the place of each entry in a list with few repetitions, and that list."""
    if ref(matrix) not in _DISTINCT:
        if matrix.values.dtype != object or not matrix.nnz:
            numbers, codes = np.unique(matrix.values, return_inverse=True)
            return codes, numbers.tolist()
        first = matrix.values[0]
        ring = first.parent() if hasattr(first, "parent") else None
        # An entry is often the one at its place in the column before.
        lag = max(1, matrix.nnz // matrix.ncols) if is_a(ring, "MPolynomialRing_libsingular") else 0
        ring, likeness = _likeness(ring)
        _DISTINCT[ref(matrix, _DISTINCT.pop)] = uncollected(distinct, matrix.values, ring, likeness, lag)
    return _DISTINCT[ref(matrix)]


def with_entries(pattern: Columns, codes: NDArray[np.int64], elements: list[Any]) -> Columns:
    """Return the matrix with the positions of ``pattern`` whose entries have these places in ``elements``."""
    values = np.fromiter(elements, object, len(elements))[codes]
    matrix = Columns(pattern.nrows, pattern.starts, pattern.rows, values)
    _DISTINCT[ref(matrix, _DISTINCT.pop)] = codes, elements
    return matrix


def _likeness(ring: Ring) -> tuple[Ring, Callable[[Any], tuple[Any, Any]] | None]:
    """Return the arguments of ``distinct``; no ring, if equality in it may be slow or approximate."""
    if is_function_field(ring):
        return ring, lambda x: (x.numerator().degree(), (x.numerator(), x.denominator()))
    if ring is None or (ring is not QQ and coding_of(ring) is None):
        return None, None
    if is_a(ring, "LaurentPolynomialRing_univariate"):
        return ring, _shift_and_polynomial
    if is_laurent(ring):
        return ring, lambda x: (tuple(x.dict().items()), None)
    if is_a(ring, "PolynomialRing_commutative"):
        return ring, lambda x: (x.degree(), x)
    if has_variables(ring):
        return ring, lambda x: (tuple(x.exponents(False)), x)
    return ring, (lambda x: (None, x)) if is_a(ring, "FiniteField_pari_ffelt") else None


def _shift_and_polynomial(x: Any) -> tuple[Any, Any]:
    polynomial, shift = x.polynomial_construction()
    return shift, polynomial


def nonzero_in_product(A: Columns, B: Columns, ring: Ring, run: Any) -> tuple[int, int] | None:
    """Return the position of an entry of ``A B`` that is not zero, if there is one."""
    if is_integral(ring):
        return nonzero_of_product(A, B, int(ring.characteristic()), None, run)
    with suppress(OverflowError):
        if is_function_field(ring):
            polynomials = ring.ring().change_ring(ring.base_ring().fraction_field())
            A, B = (_numerators(matrix, ring, polynomials) for matrix in (A, B))
            return nonzero_in_product(A, B, polynomials, run)
        has_fractions = ring is QQ and object in (A.values.dtype, B.values.dtype)
        if coding := Coding(QQ, Scalars(QQ), 0) if has_fractions else coding_of(ring):
            _, starts, rows, *_ = coding.algebra().product(coding.encode(A), coding.encode(B), run)
            return (int(rows[0]), int(np.argmax(starts > 0)) - 1) if len(rows) else None
    return nonzero_of_product(A, B, 0, ring, run)


def _numerators(matrix: Columns, field: Ring, polynomials: Ring) -> Columns:
    """Return a matrix of rational functions times their common denominator, which overflows unless short."""
    codes, elements = distinct_entries(matrix)
    fractions, common = [fraction_of(field(x), polynomials) for x in elements], polynomials.one()
    for bottom in {bottom for _, bottom in fractions}:
        if (common := common.lcm(bottom)).number_of_terms() > _FEW_TERMS:
            raise OverflowError
    return with_entries(matrix, codes, [top * (common // bottom) for top, bottom in fractions])
