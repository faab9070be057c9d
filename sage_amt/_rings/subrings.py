"""Subrings of QQ. Up to units their matrices are integral, and their divisors are positive integers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import gcd, lcm, prod
from typing import Any, NamedTuple

from .._matrices.columns import Columns, Ring
from .._matrices.entries import integers
from .._sage import QQ, ZZ


def smooth_part(n: int, m: int) -> int:
    """Return the largest divisor of the positive ``n`` all of whose primes divide ``m``."""
    return gcd(n, pow(m, n.bit_length(), n))


def rational(value: Any) -> Any:
    """Return an element of a subring of QQ as one of QQ."""
    try:
        return QQ(value)
    except TypeError:  # older localizations do not convert
        return ZZ(value.numerator()) / ZZ(value.denominator())


class Subring(NamedTuple):
    """The subring of QQ in which exactly ``primes`` are units if ``inverted``, and non-units if not."""

    primes: tuple[int, ...]
    inverted: bool

    def associate(self, n: int) -> int:
        """Return the least positive integer that is a unit times the nonzero ``n``."""
        part = smooth_part(abs(n), prod(self.primes)) if self.primes else 1
        return abs(n) // part if self.inverted else part

    def inverting(self, p: int) -> Subring:
        """Return this with the prime ``p`` made a unit."""
        primes = {*self.primes, p} if self.inverted else set(self.primes) - {p}
        return Subring(tuple(sorted(primes)), self.inverted)


def clear_denominators(matrix: Columns, ring: Ring) -> tuple[int, Columns]:
    """Return a unit of the subring ``ring`` of QQ, and its product with ``matrix``, which is integral."""
    if ring is ZZ or matrix.values.dtype != object:
        return 1, matrix
    values = [rational(value) for value in matrix.values.tolist()]
    denominator = lcm(*{int(value.denominator()) for value in values})
    return denominator, replace(matrix, values=integers([int(value * denominator) for value in values]))


def primes_below(bound: int) -> Iterator[int]:
    p = ZZ(bound)
    while True:
        yield int(p := p.previous_prime())
