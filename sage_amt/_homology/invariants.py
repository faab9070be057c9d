"""Homology up to isomorphism, and elementary divisors: all that needs no chains."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from math import prod
from typing import Any

from .._matrices.columns import Ring, pack
from .._matrices.stacking import diagonal_matrix
from .._rings.kinds import as_subring, has_integer_divisors
from .._rings.principal import is_principal
from .._rings.subrings import rational, smooth_part
from .._run import Run
from .._sage import ZZ
from .._smith.diagonal import in_divisibility_order
from .._smith.principal.forms import principal_divisors
from .._sources.blocks import BlockSource
from .._sources.source import Source, StoredSource
from .classes import classes_of
from .contraction import contract
from .cores import Wanted
from .forms import Form, diagonal_forms
from .groups import Invariants
from .planner import Prepared, matched, mirror, prepared, stretches
from .principal import extended, flat_base, ground_of, principal_invariants
from .tiny import is_for_tiny, tiny_diagonals, tiny_invariants


def invariants(
    source: Source, ring: Ring, degrees: Iterable[int], run: Run, cohomology: bool = False
) -> dict[int, Invariants]:
    """Return the homology or cohomology of ``source`` over ``ring`` in these ``degrees``."""
    degrees = [int(k) for k in degrees]
    if not degrees:
        return {}
    if (below := ground_of(source, ring)) is not None:
        return {k: extended(H, ring) for k, H in invariants(source, below, degrees, run, cohomology).items()}
    if not is_principal(ring):
        contraction = contract(source, ring, run, range(min(degrees), max(degrees) + 1))
        return {k: classes_of(contraction, k, run, cohomology).invariants for k in degrees}
    if is_for_tiny(source, ring, run):
        tiny = partial(tiny_invariants, source, ring, degrees, run, cohomology)
        if found := run.attempt("tiny", "", tiny, lambda _: source.summary()):
            return found
    principal = not has_integer_divisors(ring)
    if principal and (below := flat_base(source, ring)) is not None:
        found = invariants(source, below, degrees, run, cohomology)
        return {k: Invariants(H.rank, tuple((ring(d), m) for d, m in H.torsion)) for k, H in found.items()}
    plan = prepared(source, ring, max(degrees) + 1, run)
    if isinstance(plan.source, BlockSource) and not principal:
        return _by_blocks(plan.source, degrees, ring, cohomology, run)
    result = dict.fromkeys(degrees, Invariants(0))
    for stretch in stretches(degrees, plan.source):
        compute = principal_invariants if principal else _by_diagonal_forms
        result.update(compute(plan, stretch, ring, cohomology, run, source))
    return result


def _by_diagonal_forms(
    plan: Prepared, degrees: range, ring: Ring, cohomology: bool, run: Run, name: Source
) -> dict[int, Invariants]:
    shift = 0 if cohomology else 1  # the torsion is that of one differential; of the other we need the rank
    wanted: dict[int, Sequence[int] | None] = {k + 1 - shift: () for k in degrees}
    wanted.update({k + shift: None for k in degrees})
    if m := mirror(plan.source, range(degrees.start, degrees.stop + 1), run):
        forms = _mirrored_forms(plan, m, ring, wanted, run, name)
    else:
        forms = diagonal_forms(plan, degrees, ring, wanted, run, name)
    return {
        k: Invariants(
            forms[k].cells - forms[k].rank - forms[k + 1].rank, _torsion(forms[k + shift].entries, ring)
        )
        for k in degrees
    }


def _mirrored_forms(
    plan: Prepared, m: int, ring: Ring, wanted: Wanted, run: Run, name: Source
) -> dict[int, Form]:
    """Take for each differential the lower one of k and ``m`` - k."""
    lower: dict[int, Sequence[int] | None] = {min(k, m - k): () for k in wanted}
    lower.update({min(k, m - k): None for k, primes in wanted.items() if primes is None})
    forms = diagonal_forms(plan, range(min(lower), max(lower) + 1), ring, lower, run, name)
    return {k: Form(plan.source.size(k), forms[min(k, m - k)].entries) for k in wanted}


def _by_blocks(
    source: BlockSource, degrees: list[int], ring: Ring, cohomology: bool, run: Run
) -> dict[int, Invariants]:
    """Diagonalize each block once, however often it occurs."""
    known: dict[int, Mapping[int, int]] = {}
    entries = {k: Counter[int]() for k in sorted({*degrees, *(k + 1 for k in degrees)})}
    for k, found in entries.items():
        for i, times in source.blocks(k).items():
            if i not in known:
                M = source.matrices[i]
                known[i] = _diagonal(StoredSource(ZZ, {0: M.nrows, 1: M.ncols}, {1: M}), 1, ring, None, run)
            found.update({d: times * m for d, m in known[i].items()})
    ranks, shift = {k: found.total() for k, found in entries.items()}, 0 if cohomology else 1
    return {
        k: Invariants(source.size(k) - ranks[k] - ranks[k + 1], _torsion(entries[k + shift], ring))
        for k in degrees
    }


def direct_sum(summands: Iterable[Invariants], ring: Ring) -> Invariants:
    """Return the invariants of a direct sum of modules."""
    summands = list(summands)
    rank = sum(summand.rank for summand in summands)
    subring = as_subring(ring)
    orders: Counter[Any] = Counter()
    for summand in summands:
        for d, m in summand.torsion:
            orders[int(rational(d)) if subring else d] += m
    if subring or not orders:
        return Invariants(rank, _torsion(orders, ring))
    diagonal = diagonal_matrix(pack(list(orders.elements()), ring))
    combined = principal_divisors(diagonal, ring, Run.current(), None)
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
    if not has_integer_divisors(ring):
        return principal_divisors(source.boundaries(k, None, run), ring, run, primes)
    found = _diagonal(source, k, ring, None if primes is None else _checked(primes), run)
    return [(ring(d), m) for d, m in in_divisibility_order(found)]


def _diagonal(source: Source, k: int, ring: Ring, primes: list[int] | None, run: Run) -> Mapping[int, int]:
    tiny = partial(tiny_diagonals, source, ring, {k}, run)
    is_stored = isinstance(source, StoredSource) and is_for_tiny(source, ring, run)
    if is_stored and (found := run.attempt("tiny", "", tiny, lambda _: source.summary())):
        rank, others = found[k]
        parts = [d if primes is None else smooth_part(d, prod(primes)) for d in others if ring is ZZ]
        return Counter(parts) + Counter({1: rank - len(parts)})
    first = matched(source, k, run)
    small = source if first is None else first.small
    entries = diagonal_forms(Prepared(small, small), range(k - 1, k), ring, {k: primes}, run, source)[
        k
    ].entries
    pairs = 0  # those that the matching has made between the degrees j and j + 1
    for j in range(source.bounds().start, k) if first else ():
        pairs = source.size(j) - small.size(j) - pairs
    return Counter(entries) + Counter({1: pairs})


def _checked(primes: Iterable[Any]) -> list[int]:
    primes = list(primes)
    for p in primes:
        if p not in ZZ or not ZZ(p).is_pseudoprime():
            raise ValueError(f"{p!r} in primes is not a prime number")
    return sorted({int(ZZ(p)) for p in primes})


def _torsion(diagonal: Mapping[int, int], ring: Ring) -> tuple[tuple[Any, int], ...]:
    return tuple((ring(d), m) for d, m in in_divisibility_order(diagonal) if d != 1)
