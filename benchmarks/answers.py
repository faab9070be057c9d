"""Normal forms in which the answers of different programs are compared."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import combinations
from math import gcd, lcm
from typing import Any

from sage_amt._results.groups import IntegralHomologyGroup

Divisors = tuple[tuple[int, int], ...]  # (divisor, multiplicity), in divisibility order
Groups = dict[Any, tuple[int, Divisors]]  # degree -> (rank, torsion); trivial groups are left out


def divisors(diagonal: Iterable[Any] | Mapping[int, int]) -> Divisors:
    """Return the nonzero elementary divisors of a diagonal matrix, without factoring its entries."""
    count = +Counter({abs(int(d)): int(m) for d, m in Counter(diagonal).items() if d})
    while pair := next(((a, b) for a, b in combinations(sorted(count), 2) if b % a), None):
        both = min(count[d] for d in pair)
        count += Counter({gcd(*pair): both, lcm(*pair): both})
        count -= Counter(dict.fromkeys(pair, both))
    return tuple(sorted(count.items()))


def normal(parts: Mapping[Any, tuple[int, Iterable[Any] | Mapping[int, int]]]) -> Groups:
    """Return the normal form of a rank and the orders of cyclic factors in each degree."""
    forms = {
        k: (int(rank), tuple(pair for pair in divisors(orders) if pair[0] != 1))
        for k, (rank, orders) in parts.items()
    }
    return {k: form for k, form in forms.items() if form != (0, ())}


def groups(homology: Mapping[Any, Any]) -> Groups:
    """Return the normal form of a dictionary of Sage's homology groups or vector spaces."""

    def parts(group: Any) -> tuple[int, Any]:
        if not hasattr(group, "invariants"):
            return group.dimension(), []
        if isinstance(group, IntegralHomologyGroup):  # which may have millions of factors
            return group.rank(), dict(group.torsion())
        orders = list(group.invariants())
        return orders.count(0), orders

    return normal({k: parts(group) for k, group in homology.items()})


def betti(numbers: Iterable[int], first: int = 0) -> Groups:
    """Return the normal form of the dimensions in degrees ``first``, ``first + 1``, ..."""
    return normal({k: (number, ()) for k, number in enumerate(numbers, first)})


def known(text: str) -> Groups:
    """Return the normal form of a text like ``H4 = Z^588 x C3^66, H5 = Z``."""
    parts = {}
    for degree, group in re.findall(r"H(-?\d+) = ([^,]+)", text):
        orders: Counter[int] = Counter()
        for order, power in re.findall(r"(?:Z|C(\d+))(?:\^(\d+))?", group):
            orders[int(order or 0)] += int(power or 1)
        parts[int(degree)] = (orders[0], orders)
    return normal(parts)


def modulo(p: int) -> Callable[[Groups], Groups]:
    """Return the map from homology over ZZ (or GF(p)) to that over GF(p): universal coefficients."""

    def view(homology: Groups) -> Groups:
        ranks: Counter[int] = Counter()
        for k, (rank, torsion) in homology.items():
            cyclic = sum(multiplicity for order, multiplicity in torsion if order % p == 0)
            ranks.update({k: rank + cyclic, k + 1: cyclic})
        return normal({k: (rank, ()) for k, rank in ranks.items()})

    return view
