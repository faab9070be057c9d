"""Rings that are built on others, and the simple ring that decides the homology of an integral complex."""

from __future__ import annotations

from typing import Any

from .._matrices.columns import Ring, characteristic, is_integral
from .._sage import GF, QQ, ZZ
from .kinds import as_subring, is_field

# isort: split
from sage.categories.commutative_rings import CommutativeRings


def is_a(ring: Ring, *names: str) -> bool:
    """Return whether ``ring`` is of one of these classes of Sage, which a modular Sage may not have."""
    return any(cls.__name__ in names and cls.__module__.startswith("sage.") for cls in type(ring).__mro__)


def check_coefficients(ring: Any) -> None:
    """Raise unless ``ring`` is a commutative ring in which Sage recognises zero."""
    # The algebra of an abelian group need not be in the category.
    if ring not in CommutativeRings() and not (is_a(ring, "GroupAlgebra_class") and ring.is_commutative()):
        raise TypeError(f"the base ring must be a commutative ring, not {ring!r}")
    if is_a(ring, "QuotientRing_generic"):
        try:
            bool(ring.one())
        except NotImplementedError:
            raise NotImplementedError(
                f"Sage cannot tell which elements of {ring} are zero; "
                "a quotient of PolynomialRing(R, 1, 'x') has the Gröbner bases for that"
            ) from None


def is_polynomial(ring: Ring) -> bool:
    return is_a(ring, "PolynomialRing_commutative", "MPolynomialRing_base")


def is_laurent(ring: Ring) -> bool:
    return is_a(ring, "LaurentPolynomialRing_generic")


def has_coefficients(ring: Ring) -> bool:
    """Return whether the elements are sums or series of monomials, with any coefficients in the base ring."""
    series = "PowerSeriesRing_generic", "LaurentSeriesRing", "PuiseuxSeriesRing", "LazySeriesRing"
    free = "InfinitePolynomialRing_sparse", "CombinatorialFreeModule"
    return is_polynomial(ring) or is_laurent(ring) or is_a(ring, *series, *free)


def is_floating(ring: Ring) -> bool:
    return is_a(ring, "RealField", "RealDoubleField", "ComplexField", "ComplexDoubleField")


def terms(element: Any) -> dict[tuple[int, ...], Any]:
    """Return the coefficients of a polynomial or a Laurent polynomial by their exponents."""
    return {(tuple(e) if hasattr(e, "__len__") else (int(e),)): c for e, c in element.dict().items()}


def ground(ring: Ring) -> Ring | None:
    """
    Return a prime field, ``Zmod(n)`` or a subring of QQ over which ``ring`` is faithfully flat, if known.

    Homology commutes with the extension of scalars from there, and no cyclic summand vanishes in it.
    """
    if is_integral(ring) or as_subring(ring):
        return ring
    if is_a(ring, "Order"):
        return ZZ
    if has_coefficients(ring) or is_a(ring, "PolynomialQuotientRing_generic"):
        return ground(ring.base_ring())
    if is_a(ring, "pAdicGeneric") and not is_field(ring):
        from .local import LocalIntegers

        return LocalIntegers(ring.prime())
    below = ring
    while below.base_ring() not in (below, None) and not is_field(below):
        below = below.base_ring()
    if is_field(below):
        return GF(p) if (p := characteristic(below)) else QQ
    return QQ if ring.has_coerce_map_from(QQ) else None


def weights(ring: Ring) -> list[int] | None:
    """Return the degrees of the variables of a polynomial ring over a field, or of a homogeneous quotient."""
    if is_a(ring, "QuotientRing_nc") and is_polynomial(ring.cover_ring()):
        found = weights(ring.cover_ring())
        relations = ring.defining_ideal().groebner_basis() if found else ()
        return found if found and all(degree(f, found) is not None for f in relations if f) else None
    if is_polynomial(ring) and is_field(ring.base_ring()):
        found = [int(x.degree()) for x in ring.gens()]
        return found if found and min(found) > 0 else None
    return None


def degree(element: Any, weights: list[int]) -> int | None:
    """Return the degree of a nonzero element of a ring with ``weights``, if it is homogeneous."""
    polynomial = element if is_polynomial(element.parent()) else element.lift()
    degrees = {sum(w * e for w, e in zip(weights, exponents)) for exponents in terms(polynomial)}
    return int(degrees.pop()) if len(degrees) == 1 else None
