"""The elements of homology modules, over rings other than ZZ and fields."""

from __future__ import annotations

from typing import Any

from .._homology.syzygies import Span
from .._matrices.columns import Columns, Ring
from .._rings.kinds import as_subring
from .._rings.principal import arithmetic, is_principal
from .._rings.towers import has_coefficients, is_a
from .._sage import QQ, ZZ

# isort: split
from sage.arith.misc import gcd
from sage.structure.element import ModuleElement
from sage.structure.richcmp import op_EQ, op_NE


def residue(value: Any, order: Any, ring: Ring) -> Any:
    """Return the chosen representative of ``value`` modulo the order of a cyclic summand."""
    if not (value and order):
        return value
    if as_subring(ring):
        return ring(QQ(value) % ZZ(QQ(order)))
    if is_principal(ring):
        numbers = arithmetic(ring)
        return ring(numbers.residue(numbers.lift(value), numbers.lift(order)))
    # The order is an integer here.
    if is_a(ring, "pAdicGeneric") and ring.absolute_degree() == 1:
        return ring(value.residue(order.valuation(), field=False).lift())
    if is_a(ring, "pAdicGeneric"):
        return value.add_bigoh(order.valuation()).lift_to_precision()
    if is_a(ring, "LaurentSeriesRing"):
        series = value.valuation_zero_part()
        return ring(residue(series, order.power_series(), series.parent())).shift(value.valuation())
    if has_coefficients(ring) and not is_a(ring, "LazySeriesRing", "PuiseuxSeriesRing"):
        base, d = ring.base_ring(), constant(order)
        return ring(value.map_coefficients(lambda c: residue(c, d, base)))
    order, value = (Columns.from_chains(1, [{0: a}], ring) for a in (order, value))
    return Span(order, ring).remainders(value).chain(0, ring).get(0, ring.zero())


def constant(f: Any) -> Any:
    """Return the constant term of a polynomial or a series."""
    if is_a(f.parent(), "CombinatorialFreeModule"):  # here the constant is all of f
        return gcd(f.coefficients())
    return f.constant_coefficient() if hasattr(f, "constant_coefficient") else f[0]


class ModuleClass(ModuleElement):
    r"""
    An element of a homology module, as its coordinates in the generators.

    EXAMPLES::

        sage: a, b = simplicial_complexes.KleinBottle().homology(1, base_ring=Zmod(4), algorithm="amt").gens()
        sage: 3 * a + 3 * b, 2 * a == 0
        ((1, 3), True)
    """

    def __init__(self, parent: Any, coordinates: Any) -> None:
        ModuleElement.__init__(self, parent)
        self._coordinates = parent._normal(coordinates)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (list(self._coordinates),)

    def lift(self) -> Any:
        """
        Return the coordinates, as a vector.

        EXAMPLES::

            sage: H = simplicial_complexes.KleinBottle().homology(1, base_ring=Zmod(4), algorithm="amt")
            sage: H([3, 3]).lift()
            (1, 3)
        """
        return (self.base_ring() ** len(self._coordinates))(self._coordinates)

    def _repr_(self) -> str:
        return f"({', '.join(map(str, self._coordinates))})"

    def _add_(self, other: ModuleClass) -> ModuleClass:
        return self.parent()([a + b for a, b in zip(self._coordinates, other._coordinates)])

    def _lmul_(self, scalar: Any) -> ModuleClass:
        return self.parent()([scalar * a for a in self._coordinates])

    def _neg_(self) -> ModuleClass:
        return self._lmul_(-1)

    def __bool__(self) -> bool:
        return any(self._coordinates)

    def _richcmp_(self, other: ModuleClass, op: int) -> Any:
        return bool(self - other) == (op == op_NE) if op in (op_EQ, op_NE) else NotImplemented

    def __hash__(self) -> int:
        return int(bool(self))  # a remainder by a Gröbner basis over ZZ need not be the only one
