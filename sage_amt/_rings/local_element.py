"""The elements of the integers localized at a prime."""

from __future__ import annotations

from typing import Any

from .._sage import QQ, ZZ

# isort: split
from sage.structure.element import IntegralDomainElement, coerce_binop
from sage.structure.factorization import Factorization
from sage.structure.richcmp import richcmp


class LocalInteger(IntegralDomainElement):
    """
    A rational number whose denominator is prime to `p`. As in ``ZZ``, a quotient is a rational number.

    EXAMPLES::

        sage: x = sage_amt.LocalIntegers(3)(9/2)
        sage: x.valuation(), x.is_unit(), x.factor()
        (2, False, 1/2 * 3^2)
        sage: x // 3, (x / 3).parent()
        (3/2, Rational Field)
    """

    def __init__(self, parent: Any, value: Any) -> None:
        IntegralDomainElement.__init__(self, parent)
        self._value = value

    def _like(self, value: Any) -> LocalInteger:
        return type(self)(self.parent(), value)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (self._value,)

    def _repr_(self) -> str:
        return repr(self._value)

    def _latex_(self) -> str:
        return self._value._latex_()

    def __hash__(self) -> int:
        return hash(self._value)

    def __bool__(self) -> bool:
        return bool(self._value)

    def _richcmp_(self, other: LocalInteger, op: int) -> bool:
        return richcmp(self._value, other._value, op)

    def _add_(self, other: LocalInteger) -> LocalInteger:
        return self._like(self._value + other._value)

    def _sub_(self, other: LocalInteger) -> LocalInteger:
        return self._like(self._value - other._value)

    def _neg_(self) -> LocalInteger:
        return self._like(-self._value)

    def _mul_(self, other: LocalInteger) -> LocalInteger:
        return self._like(self._value * other._value)

    def _div_(self, other: LocalInteger) -> Any:
        return self._value / other._value

    def __invert__(self) -> Any:
        return ~self._value

    def _floordiv_(self, other: LocalInteger) -> LocalInteger:
        return self.quo_rem(other)[0]

    def _mod_(self, other: LocalInteger) -> LocalInteger:
        return self.quo_rem(other)[1]

    def _rational_(self) -> Any:
        return self._value

    def _integer_(self, integers: Any = None) -> Any:
        return ZZ(self._value)

    def __int__(self) -> int:
        return int(self._value)

    def __float__(self) -> float:
        return float(self._value)

    def _im_gens_(self, codomain: Any, images: Any, base_map: Any = None) -> Any:
        return codomain(self._value)

    def numerator(self) -> Any:
        """
        Return the numerator, an integer.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3)(9/2).numerator()
            9
        """
        return self._value.numerator()

    def denominator(self) -> Any:
        """
        Return the denominator, an integer prime to `p`.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3)(9/2).denominator()
            2
        """
        return self._value.denominator()

    def valuation(self) -> Any:
        """
        Return the exponent of `p` in this number.

        EXAMPLES::

            sage: [sage_amt.LocalIntegers(3)(x).valuation() for x in (2, 18, 0)]
            [0, 2, +Infinity]
        """
        return self._value.valuation(self.parent().prime())

    def is_unit(self) -> bool:
        """
        Return whether `p` does not divide this number.

        EXAMPLES::

            sage: [sage_amt.LocalIntegers(3)(x).is_unit() for x in (2, 6)]
            [True, False]
        """
        return bool(self._value.numerator() % self.parent().prime())

    def inverse_of_unit(self) -> LocalInteger:
        """
        Return the inverse, in the same ring.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3)(2).inverse_of_unit()
            1/2
        """
        if not self.is_unit():
            raise ArithmeticError(f"{self} is not a unit of {self.parent()}")
        return self._like(~self._value)

    @coerce_binop
    def quo_rem(self, other: LocalInteger) -> tuple[LocalInteger, LocalInteger]:
        """
        Return a quotient and the remainder, an integer below the power of `p` in ``other``.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3)(1/2).quo_rem(18)
            (-1/4, 5)
        """
        if not other:
            raise ZeroDivisionError("division by zero")
        modulus = self.parent().prime() ** other.valuation()
        remainder = QQ(self.numerator() * self.denominator().inverse_mod(modulus) % modulus)
        return self._like((self._value - remainder) / other._value), self._like(remainder)

    @coerce_binop
    def gcd(self, other: LocalInteger) -> LocalInteger:
        """
        Return the largest power of `p` that divides both numbers, or 0 if both are 0.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3)(18).gcd(6)
            3
        """
        if not (self or other):
            return self
        return self.parent().uniformizer() ** min(self.valuation(), other.valuation())

    @coerce_binop
    def xgcd(self, other: LocalInteger) -> tuple[LocalInteger, LocalInteger, LocalInteger]:
        """
        Return ``(g, s, t)``, where ``g = s*self + t*other`` is the greatest common divisor.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3)(18).xgcd(6)
            (3, 0, 1/2)
        """
        g, zero = self.gcd(other), self.parent().zero()
        if not g:
            return g, self.parent().one(), zero
        return (g, g // self, zero) if self.valuation() <= other.valuation() else (g, zero, g // other)

    def factor(self) -> Any:
        """
        Return this number as a unit times a power of `p`.

        EXAMPLES::

            sage: sage_amt.LocalIntegers(3)(90).factor()
            10 * 3^2
        """
        if not self:
            raise ArithmeticError("factorization of 0 is not defined")
        p, exponent = self.parent().uniformizer(), self.valuation()
        return Factorization([(p, exponent)] if exponent else [], unit=self // p**exponent)
