"""Subrings of QQ. Up to units their matrices are integral, and their divisors are positive integers."""

from __future__ import annotations

from dataclasses import replace
from math import lcm, prod
from typing import NamedTuple

from .._columns import Columns, Ring
from .._reduction.compiled import _rational, kernel_ring
from .._sage import QQ, ZZ
from .diagonal import smooth_part
from .entries import integers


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


def as_subring(ring: Ring) -> Subring | None:
    """Return the description of ``ring`` if it is a proper subring of QQ."""
    if ring is ZZ:
        return Subring((), True)
    description = kernel_ring(ring)
    if ring is QQ or description is None or description[0] != "rationals":
        return None
    return Subring(*description[1:])


def clear_denominators(matrix: Columns, ring: Ring) -> tuple[int, Columns]:
    """Return a unit of the subring ``ring`` of QQ, and its product with ``matrix``, which is integral."""
    if ring is ZZ or matrix.values.dtype != object:
        return 1, matrix
    values = [_rational(value) for value in matrix.values.tolist()]
    denominator = lcm(*{int(value.denominator()) for value in values})
    return denominator, replace(matrix, values=integers([int(value * denominator) for value in values]))


def is_field(ring: Ring) -> bool:
    """Return whether ``ring`` is known to be a field."""
    try:
        return bool(ring.is_field())
    except NotImplementedError:
        return False
