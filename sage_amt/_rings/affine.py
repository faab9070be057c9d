"""Finitely generated algebras over a field, ZZ or Z_(p), as quotients of a polynomial ring."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations_with_replacement
from math import prod
from typing import Any, NamedTuple

from .._matrices.columns import Ring, is_integral
from .._sage import QQ, ZZ, matrix, private, singular, vector
from .kinds import is_field
from .local import LocalIntegers
from .towers import is_a, is_laurent, is_polynomial, terms


class Affine(NamedTuple):
    """``ring`` is ``cover`` modulo ``relations``; the variables go to ``images``, and ``lift`` goes back."""

    ring: Ring
    cover: Ring
    relations: list[Any]
    images: list[Any]
    lift: Callable[[Any], Any]

    def lower(self, f: Any) -> Any:
        ring = self.ring
        if is_a(ring, "MPolynomialRing_base") and ring.base_ring() is self.cover.base_ring() and ring.ngens():
            return ring(f.dict())
        monomials = (
            prod((x**e for x, e in zip(self.images, exponents) if e), start=ring(c))
            for exponents, c in terms(f).items()
        )
        return sum(monomials, ring.zero())


def affine(ring: Ring) -> Affine:
    """Return the description of ``ring``, or raise and say why there is none."""
    return _affine(ring, singular.interrupts())


@lru_cache(maxsize=32)
def _affine(ring: Ring, _: int) -> Affine:
    if not ring.is_exact():
        raise ValueError(f"{ring} is inexact, so that a zero or a unit in it proves nothing")
    found = _described(ring, 0)
    if found is None:
        raise NotImplementedError(
            f"{ring} is not among the rings in which sage_amt can compute syzygies; "
            "sage_amt.wrap(X).reduction() still gives a small complex with the same homology"
        )
    if not found.images:  # Singular has no ring without variables
        return found._replace(relations=[*found.relations, found.cover.gen()], images=[ring.zero()])
    return found


def _described(ring: Ring, spare: int) -> Affine | None:
    """Describe ``ring`` by the first variables of a cover that has ``spare`` more."""
    if is_integral(ring) and not is_field(ring):
        cover, n = singular.polynomial_ring(ZZ, spare), ring.characteristic()
        return Affine(ring, cover, [cover(n)] if n else [], [], lambda a: cover(ZZ(a)))
    if is_polynomial(ring) or is_laurent(ring):
        return _polynomials(ring, spare)
    if is_a(ring, "Order"):
        return _order(ring, spare)
    if is_a(ring, "Localization"):
        return _localization(ring, spare)
    if is_a(ring, "PolynomialQuotientRing_generic"):
        return _quotient(ring, ring.polynomial_ring(), [ring.modulus()], spare)
    if is_a(ring, "QuotientRing_nc") and not is_integral(ring):
        return _quotient(ring, ring.cover_ring(), ring.defining_ideal().gens(), spare)
    return _scalars(ring, spare) if is_field(ring) or isinstance(ring, LocalIntegers) else None


def _scalars(ring: Ring, spare: int) -> Affine:
    cover = singular.polynomial_ring(ring, spare)
    return Affine(ring, cover, [], [], cover)


def _polynomials(ring: Ring, spare: int) -> Affine | None:
    n, laurent = ring.ngens(), is_laurent(ring)
    # A field that is a quotient gets no variables, which would have no place in a grading.
    describe = _scalars if is_field(ring.base_ring()) else _described
    if (below := describe(ring.base_ring(), spare + n * (1 + laurent))) is None:
        return None
    cover, variables = below.cover, below.cover.gens()[len(below.images) :]
    inverses = variables[n : 2 * n] if laurent else ()

    def lift(a: Any) -> Any:
        total = cover.zero()
        for exponents, c in terms(a).items():
            powers = (variables[i] ** e if e >= 0 else inverses[i] ** -e for i, e in enumerate(exponents))
            total += prod(powers, start=below.lift(c))
        return total

    images = [*map(ring, below.images), *ring.gens(), *(ring(x**-1) for x in ring.gens() if laurent)]
    return Affine(
        ring, cover, below.relations + [x * y - 1 for x, y in zip(variables, inverses)], images, lift
    )


def _quotient(ring: Ring, above: Ring, relations: Any, spare: int) -> Affine | None:
    if is_a(above, "MPolynomialRing_base") and not above.term_order().is_global():
        return None  # Sage then computes in a quotient of the local ring
    if (below := _described(above, spare)) is None:
        return None
    relations = below.relations + [below.lift(above(f)) for f in relations if f]
    return Affine(ring, below.cover, relations, list(map(ring, below.images)), lambda a: below.lift(a.lift()))


def _localization(ring: Ring, spare: int) -> Affine | None:
    base = ring.base_ring()
    if (below := _described(base, spare + 1)) is None:
        return None
    unit, inverse = base(prod(private.inverted_elements(ring) or ())), below.cover.gen(len(below.images))

    def lift(a: Any) -> Any:
        numerator, denominator, e = base(a.numerator()), base(a.denominator()), 0
        while not denominator.divides(numerator):
            numerator, e = numerator * unit, e + 1
        return below.lift(base(numerator // denominator)) * inverse**e

    images = [*map(ring, below.images), ring(unit).inverse_of_unit()]
    return Affine(ring, below.cover, [*below.relations, below.lift(unit) * inverse - 1], images, lift)


def _order(ring: Ring, spare: int) -> Affine:
    """A variable for each element of a basis over ZZ, with the table of multiplication."""
    field, basis = ring.number_field(), [ring(b) for b in ring.basis()]
    cover, to_vector = singular.polynomial_ring(ZZ, spare + len(basis)), field.absolute_vector_space()[2]
    to_basis, x = ~matrix(QQ, [to_vector(field(b)) for b in basis]), cover.gens()

    def lift(a: Any) -> Any:
        return sum((ZZ(c) * y for c, y in zip(vector(to_vector(field(a))) * to_basis, x)), cover.zero())

    pairs = combinations_with_replacement(range(len(basis)), 2)
    table = [x[i] * x[j] - lift(basis[i] * basis[j]) for i, j in pairs]
    return Affine(ring, cover, [lift(ring.one()) - 1, *table], basis, lift)
