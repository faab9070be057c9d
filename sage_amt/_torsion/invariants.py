"""Homology up to isomorphism, and elementary divisors: all that needs no chains."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from .._columns import Ring, is_integral, pack
from .._reduction.compiled import _rational
from .._reduction.reduce import leftovers
from .._run import Run
from .._sage import ZZ
from .._sources.source import Source
from .diagonal import in_divisibility_order
from .integer import integer_diagonal
from .local import WORD
from .pivots import RationalPass
from .stacking import diagonal_matrix
from .subrings import Subring, as_subring, clear_denominators, is_field

# For the differential that leaves each degree: the primes at which it is wanted, or None for all.
Wanted = Mapping[int, Sequence[int] | None]


class Invariants(NamedTuple):
    """A free module of that ``rank`` plus, for each (d, m) of ``torsion``, m cyclic ones of order d."""

    rank: int
    torsion: tuple[tuple[Any, int], ...] = ()


def invariants(
    source: Source, ring: Ring, degrees: Iterable[int], run: Run, cohomology: bool = False
) -> dict[int, Invariants]:
    """Return the homology or cohomology of ``source`` over ``ring`` in these ``degrees``."""
    degrees = [int(k) for k in degrees]
    if not (as_subring(ring) or is_field(ring)):
        from .principal import principal_invariants

        return principal_invariants(source, ring, degrees, run, cohomology)
    simple = source.simplified(run)
    result = dict.fromkeys(degrees, Invariants(0))
    shift = 0 if cohomology else 1  # the torsion is that of one differential; of the other we need the rank
    for stretch in _stretches(sorted(k for k in result if k in simple.degrees())):
        wanted: dict[int, Sequence[int] | None] = {k + 1 - shift: () for k in stretch}
        wanted.update({k + shift: None for k in stretch})
        cells, diagonals = _diagonals(simple, stretch, ring, wanted, run, source)
        for k in stretch:
            rank = cells[k] - diagonals[k].total() - diagonals[k + 1].total()
            result[k] = Invariants(rank, _torsion(diagonals[k + shift], ring))
    return result


def direct_sum(summands: Iterable[Invariants], ring: Ring) -> Invariants:
    """Return the invariants of a direct sum of modules."""
    summands = list(summands)
    rank = sum(summand.rank for summand in summands)
    subring = as_subring(ring)
    orders: Counter[Any] = Counter()
    for summand in summands:
        for d, m in summand.torsion:
            orders[int(_rational(d)) if subring else d] += m
    if subring or not orders:
        return Invariants(rank, _torsion(orders, ring))
    from .principal import principal_divisors

    diagonal = diagonal_matrix(pack(list(orders.elements()), ring))
    combined = principal_divisors(diagonal, ring, Run(), None)
    # Over a ring with zero divisors, coprime orders can combine to zero.
    rank += orders.total() - sum(m for _, m in combined)
    return Invariants(rank, tuple((d, m) for d, m in combined if not d.is_unit()))


def divisors(
    source: Source, k: int, ring: Ring, run: Run, primes: Iterable[Any] | None = None
) -> list[tuple[Any, int]]:
    """
    Return the nonzero elementary divisors of the differential that leaves degree ``k``, with multiplicities.

    With ``primes``, return only their parts at these.
    """
    k = int(k)
    if not (as_subring(ring) or is_field(ring)):
        from .principal import principal_divisors

        return principal_divisors(source.boundaries(k, None, run), ring, run, primes)
    wanted = {k: None if primes is None else _checked(primes)}
    _, diagonals = _diagonals(source, range(k - 1, k), ring, wanted, run, source)
    return [(ring(d), m) for d, m in in_divisibility_order(diagonals[k])]


def _checked(primes: Iterable[Any]) -> list[int]:
    primes = list(primes)
    for p in primes:
        if p not in ZZ or not ZZ(p).is_pseudoprime():
            raise ValueError(f"{p!r} in primes is not a prime number")
    return sorted({int(ZZ(p)) for p in primes})


def _torsion(diagonal: Mapping[int, int], ring: Ring) -> tuple[tuple[Any, int], ...]:
    return tuple((ring(d), m) for d, m in in_divisibility_order(diagonal) if d != 1)


def _stretches(degrees: list[int]) -> Iterator[range]:
    """Yield the longest ranges that make up the increasing ``degrees``."""
    for _, group in groupby(enumerate(degrees), lambda pair: pair[1] - pair[0]):
        stretch = [k for _, k in group]
        yield range(stretch[0], stretch[-1] + 1)


def _diagonals(
    source: Source, degrees: range, ring: Ring, wanted: Wanted, run: Run, name: Source
) -> tuple[Counter[int], dict[int, Counter[int]]]:
    """Return the numbers of cells, and the entries of diagonal forms of the ``wanted`` differentials."""
    pieces, multiplicities = zip(*(source.isotypes(degrees, run) or [(source, 1)]))
    costs = [sum(piece.size(k) for k in degrees) for piece in pieces] if len(pieces) > 1 else None
    rings = {ring, *(piece.ring for piece in pieces)}
    compiled = len(pieces) > 1 and all(is_integral(R) and R.characteristic() < WORD for R in rings)
    key = (name, ring, "diagonals", sorted(wanted.items()))
    work = partial(_piece_diagonals, ring, as_subring(ring), wanted)
    cells: Counter[int] = Counter()
    diagonals: dict[int, Counter[int]] = {k: Counter() for k in wanted}
    for result, times in zip(run.map(work, pieces, costs, threaded=compiled, key=key), multiplicities):
        for k, (size, diagonal) in result.items():
            cells[k] += times * size
            diagonals[k].update({d: times * m for d, m in diagonal.items()})
    return cells, diagonals


def _piece_diagonals(
    ring: Ring, subring: Subring | None, wanted: Wanted, source: Source, run: Run
) -> dict[int, tuple[int, dict[int, int]]]:
    differentials = range(min(wanted), max(wanted) + 1)
    left, rational = leftovers(source, ring, run, differentials), RationalPass(source, differentials)
    result = {}
    for k, primes in wanted.items():
        rank, matrix = left.pop(k)
        diagonal = Counter({1: int(rank)})
        if subring and matrix.nnz:
            if primes is None and not subring.inverted:
                primes = subring.primes
            integral = clear_denominators(matrix, ring)[1]
            for d, m in integer_diagonal(integral, run, primes, partial(rational.pivots, k, rank)).items():
                diagonal[subring.associate(d)] += m
        result[k] = source.size(k) if k < max(wanted) else 0, dict(diagonal)
    return result
