"""
Hochschild homology of A = B / I, where B has a quadratic Gröbner basis and its generators annihilate I.

Let I be spanned in one degree d > 2, and let V = Tor^B(k, k), which has a basis of Anick's chains of B.
Replace A by the differential algebra B + I[1], and filter the Hochschild complex by the number m of letters
from I. For m > 0 the part is the cone of 1 - t on the m-th tensor power of W = I[2] x V, where t rotates with
Koszul's sign. It has a summand for each necklace, that is, each word up to rotation: two free cells, or a
Z -2-> Z if the least rotation that fixes the word changes its sign.

The *excess* of a cell is its degree in the generators less its homological degree. The differential raises it
by 1, and does not raise m. The part m has the excesses (d - 2) m and (d - 2) m + 1, so it can only be mapped
to the complex of B with coefficients in A, whose excess is at most the top degree of A. So past some m = M
each part is a direct summand, and is counted.

By the same argument Tor^A(k, k) is the sum of the V x W^m. These are Anick's chains of A with m long words,
so his resolution is minimal. Its chains with at most M long words give the parts up to M, and beside them a
free summand: the lower half of the part M + 1, which is taken away again.
"""

from __future__ import annotations

from collections import Counter
from itertools import islice, permutations
from typing import TYPE_CHECKING

from ..._matrices.columns import Columns, Ring, is_integral
from ..._run import Declined, Run, thresholds
from ..._sage import ZZ
from ..source import Pieces, Source, StoredSource, Sum
from .algebras import compiled_complex, presented
from .anick import Anick
from .rewriting import Rewriting
from .work import Meter

if TYPE_CHECKING:
    from ..algebraic.tensor import TensorSource


def by_necklaces(source: TensorSource, top: int, run: Run) -> Source:
    """Return a sum with the homology of a Hochschild complex below the degree ``top``."""
    generators = source.generators()
    if not is_integral(source.ring) or any(x in z for z in source.product.values() for x in generators):
        raise Declined("the algebra is not seen to be graded, with integer constants")
    meter = Meter(run, source.size(top) // thresholds.HOCHSCHILD_CELLS_PER_TERM)
    for order in islice(permutations(generators), thresholds.ORDERS_OF_GENERATORS):
        if relations := _in_the_socle((algebra := presented(source, order, meter)).system):
            break
    else:
        raise Declined("the relations that are not quadratic are not seen to lie in one degree of a socle")
    most = (max(map(len, algebra.values)) - 1) // (len(relations[0]) - 2)
    resolution = Anick(algebra.system, algebra.module)
    try:
        low = compiled_complex(algebra, resolution, top, meter, source, most)
    except OverflowError as error:
        raise Declined(str(error)) from None
    beads = [0, 0, *(len(relations) * count for count in resolution.automaton(0).counts(top - 2, meter))]
    pieces = low.pieces if isinstance(low, Sum) else [(low, 1)]
    return Sum(source.ring, [*pieces, *_summands(beads, most, source.ring)])


def _in_the_socle(system: Rewriting) -> list[str]:
    """Return the left sides of the rules that span I, or none if another order of the letters might do."""
    rules, letters = system.rules, system.letters
    if any(len(word) != len(lead) for lead, rest in rules.items() for word in rest):
        raise Declined("the relations are not homogeneous")
    if not (long := [lead for lead in rules if len(lead) != 2]):
        raise Declined("the relations are quadratic")
    B = Rewriting(system.ring, letters, {w: rest for w, rest in rules.items() if len(w) == 2}, system.meter)

    def is_annihilated(lead: str) -> bool:
        relation = {**rules[lead], lead: -system.one}
        sides = [*((x, "") for x in letters), *(("", x) for x in letters)]
        return not any(B.reduced({x + word + y: c for word, c in relation.items()}) for x, y in sides)

    has_one_degree = 2 < min(map(len, long)) == max(map(len, long))
    return long if has_one_degree and B.is_complete() and all(map(is_annihilated, long)) else []


def _summands(beads: list[int], most: int, ring: Ring) -> Pieces:
    """Return those of the necklaces of over ``most`` beads, given how many beads each degree has."""
    top, series = len(beads) - 1, ZZ["t"](beads)
    primitive: Counter[tuple[int, int]] = Counter()  # by length and degree: the necklaces without symmetry
    free: Counter[int] = Counter()
    halves: Counter[int] = Counter()
    words = series.parent().one()
    for length in range(1, top // 2 + 1):
        words = words.multiplication_trunc(series, top + 1)
        for degree, count in words.dict().items():
            free[degree - 1] -= int(count) * (length == most + 1)
            # A word is a power of a primitive one, and a primitive necklace has as many words as beads.
            for times in ZZ(length).gcd(degree).divisors()[1:]:
                count -= primitive[length // times, degree // times] * (length // times)
            primitive[length, degree] = int(count // length)
    for (length, degree), count in primitive.items():
        for times in range(most // length + 1, top // degree + 1):
            if degree * (times - 1) % 2:
                halves[times * degree] += count
            else:
                free.update({times * degree - 1: count, times * degree: count})
    two = Columns.from_chains(1, [{0: ring(2)}], ring)
    pieces = [(StoredSource(ring, {k: 1}, {}), count) for k, count in sorted(free.items())]
    pieces += [(StoredSource(ring, {k - 1: 1, k: 1}, {k: two}), count) for k, count in sorted(halves.items())]
    return [(piece, count) for piece, count in pieces if count]
