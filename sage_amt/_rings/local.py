"""The integers localized at a prime."""

from __future__ import annotations

from typing import Any

from .._sage import GF, QQ, ZZ
from .._sage.domains import Domain
from .local_element import LocalInteger

# isort: split
from sage.categories.discrete_valuation import DiscreteValuationRings
from sage.categories.homset import Hom
from sage.categories.morphism import Morphism
from sage.categories.rings import Rings
from sage.rings.localization import Localization
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation


class _Inclusion(Morphism):
    def _call_(self, x: LocalInteger) -> Any:
        return x._value

    def is_injective(self) -> bool:
        return True


class LocalIntegers(UniqueRepresentation, Domain):
    r"""
    The ring `\ZZ_{(p)}` of the rational numbers whose denominator is prime to ``p``.

    Homology over it has the rank and the `p`-torsion of integral homology.
    Sage's ``ZZ.localization(p)`` is the opposite: it inverts ``p``.

    EXAMPLES::

        sage: from sage_amt import LocalIntegers
        sage: R = LocalIntegers(3); R
        Integer Ring localized at the prime ideal (3)
        sage: 1/2 in R, 1/3 in R
        (True, False)
        sage: R.has_coerce_map_from(ZZ), QQ.has_coerce_map_from(R)
        (True, True)
        sage: ChainComplex({1: matrix(R, [[18]])}, degree=-1).homology(0, algorithm="amt")
        Z_(3)/(9)
        sage: TestSuite(R).run()
    """

    Element = LocalInteger

    @staticmethod
    def __classcall__(cls: type, p: Any) -> LocalIntegers:
        if p not in ZZ or not ZZ(p).is_prime():
            raise ValueError(f"the integers are localized at a prime number, which {p!r} is not")
        return UniqueRepresentation.__classcall__(cls, ZZ(p))

    def __init__(self, p: Any) -> None:
        self._p = p
        Parent.__init__(self, base=self, category=DiscreteValuationRings().Infinite())
        self.register_embedding(_Inclusion(Hom(self, QQ, Rings())))

    def _repr_(self) -> str:
        return f"Integer Ring localized at the prime ideal ({self._p})"

    def _repr_option(self, key: str) -> Any:
        return key == "element_is_atomic" or super()._repr_option(key)

    def _latex_(self) -> str:
        return rf"\Bold{{Z}}_{{({self._p})}}"

    def _element_constructor_(self, x: Any) -> LocalInteger:
        value = QQ(x)
        if not value.denominator() % self._p:
            raise ValueError(f"the denominator of {value} is divisible by {self._p}")
        return self.element_class(self, value)

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, Localization) and other.base_ring() is ZZ:
            return not other(self._p).is_unit()
        return ZZ.has_coerce_map_from(other)

    def _amt_unit_primes(self) -> tuple[tuple[Any, ...], bool]:
        """Tell the kernel that all primes but these are units."""
        return (self._p,), False

    def _an_element_(self) -> LocalInteger:
        return self(self._p / (self._p + 1))

    def _is_valid_homomorphism_(self, codomain: Any, images: Any, base_map: Any = None) -> bool:
        n = ZZ(codomain.characteristic())
        fits = n.prime_to_m_part(self._p) == 1 if n else codomain.has_coerce_map_from(self)
        return fits and list(images) == [codomain.one()]

    def some_elements(self) -> list[LocalInteger]:
        """
        Return zero, some units and some non-units.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).some_elements()
            [0, 1, -1, 3, 3/4, -2/7, 18]
        """
        p = self._p
        return [self(x) for x in (0, 1, -1, p, p / (p + 1), (1 - p) / (2 * p + 1), (p - 1) * p**2)]

    def random_element(self, *args: Any, **kwds: Any) -> LocalInteger:
        """
        Return ``QQ.random_element(*args, **kwds)`` with `p` taken out of its denominator.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(2).random_element().denominator() % 2
            1
        """
        x = QQ.random_element(*args, **kwds)
        return self(x.numerator() / x.denominator().prime_to_m_part(self._p))

    def gens(self) -> tuple[LocalInteger]:
        """
        Return ``(1,)``, as ``ZZ`` and ``QQ`` do: its image determines a homomorphism.

        EXAMPLES::

            sage: R = sage_amt.LocalIntegers(3)
            sage: R.gens(), R.gen(), R.ngens()
            ((1,), 1, 1)
            sage: R.hom([Zmod(9)(1)])(R(1/2))
            5
        """
        return (self.one(),)

    def gen(self, i: int = 0) -> LocalInteger:
        """
        Return 1.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).gen()
            1
        """
        return self.gens()[i]

    def ngens(self) -> int:
        """
        Return 1.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).ngens()
            1
        """
        return 1

    def prime(self) -> Any:
        """
        Return `p`, as an integer.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).prime()
            3
        """
        return self._p

    def uniformizer(self) -> LocalInteger:
        """
        Return `p`, the generator of the maximal ideal.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).uniformizer().valuation()
            1
        """
        return self(self._p)

    def residue_field(self) -> Any:
        """
        Return the quotient by the maximal ideal.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).residue_field()
            Finite Field of size 3
        """
        return GF(self._p)

    def fraction_field(self) -> Any:
        """
        Return ``QQ``.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).fraction_field()
            Rational Field
        """
        return QQ

    def characteristic(self) -> Any:
        """
        Return 0.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).characteristic()
            0
        """
        return ZZ.zero()

    def krull_dimension(self) -> Any:
        """
        Return 1.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).krull_dimension()
            1
        """
        return ZZ.one()

    def is_field(self, proof: bool = True) -> bool:
        """
        Return ``False``: `p` has no inverse.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).is_field()
            False
        """
        return False

    def is_noetherian(self) -> bool:
        """
        Return ``True``: every ideal is principal.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3).is_noetherian()
            True
        """
        return True

    def unit_ideal(self) -> Any:
        """
        Return the whole ring as an ideal; older versions of Sage ask for it in a Smith form.

        EXAMPLES::

            sage: R = sage_amt.LocalIntegers(3)
            sage: R.unit_ideal() == R.ideal(2)
            True
        """
        return self.ideal(self.one())
