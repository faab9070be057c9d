"""Complexes at the limit of what can be done over ZZ. They run on request."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations, product
from random import Random
from typing import Any

from sage_amt import complexes
from sage_amt._sage import GF

from ..answers import Groups, groups, modulo, normal
from ..case import Case
from ..formulas import chessboard_betti, matching_betti, torus_jones, triangular_betti
from ..measure import Side, timed
from ..tables import closure, triangular
from ..targets import memory_under, seconds_under

TITLE = "Records"
HOUR = 3600.0


def record(name: str, ours: Side, witnesses: list[Side], formula: Callable[[Groups], bool]) -> Case:
    targets = [seconds_under(HOUR), memory_under(16)]
    return Case(name, ours, witnesses, targets, formula, HOUR, on_request=True, is_judged=False)


def spelt_out(result: Any) -> Groups:
    """Return the groups, and print them: a record is run for its answer."""
    print(" ", result, flush=True)
    return groups(result)


def shuffled_matchings(edges: Iterable[tuple[int, int]]) -> Any:
    """Return the matching complex of a graph as a clique complex, with its vertices in a random order."""
    ends = list(map(set, edges))
    Random(0).shuffle(ends)
    disjoint = [(i, j) for i, j in combinations(range(len(ends)), 2) if not ends[i] & ends[j]]
    return complexes.clique(disjoint, len(ends))


def with_ranks(
    name: str,
    build: Callable[[], Any],
    ranks: dict[int, int],
    primes: list[int],
    relabelled: Callable[[], Any] | None = None,
) -> Case:
    """
    A formula confirms the ``ranks``, and eliminations modulo ``primes`` the numbers of cyclic factors.

    Those take the complex ``relabelled``, if that is given, so that they repeat no part of the work over ZZ.
    """
    other = relabelled or build

    def witness(p: int) -> Side:
        work = lambda X: X.homology(base_ring=GF(p))  # noqa: E731
        return timed(f"sage_amt (over GF({p}))", other, work, groups, view=modulo(p), witness=True)

    return record(
        f"{name} over ZZ",
        timed("sage_amt", build, lambda X: X.homology(), spelt_out),
        [witness(p) for p in primes],
        lambda found: {k: rank for k, (rank, _) in found.items() if rank} == ranks,
    )


def torus_knot(p: int, q: int, primes: list[int]) -> Case:
    """The Jones polynomial gives the Euler characteristics, and a scan over a field the dimensions."""
    build = partial(complexes.khovanov, closure([*range(1, p)] * q))

    def table(by_grade: Any) -> Groups:
        return groups({(i, j): H for j, column in by_grade.items() for i, H in column.items()})

    def over_field(prime: int, found: Groups) -> Groups:
        ranks: Counter[Any] = Counter()
        for (i, j), (rank, torsion) in found.items():
            cyclic = sum(m for order, m in torsion if order % prime == 0)
            ranks.update({(i, j): rank + cyclic, (i - 1, j): cyclic})
        return normal({key: (rank, ()) for key, rank in ranks.items()})

    def has_jones_polynomial(found: Groups) -> bool:
        euler: Counter[int] = Counter()
        for (i, j), (rank, _) in found.items():
            euler[j] += (-1) ** i * rank
        return {j: c for j, c in euler.items() if c} == torus_jones(p, q)

    def witness(prime: int) -> Side:
        work = lambda X: X.homology_by_grade(base_ring=GF(prime))  # noqa: E731
        view = partial(over_field, prime)
        return timed(f"sage_amt (over GF({prime}))", build, work, table, view=view, witness=True)

    ours = timed("sage_amt", build, lambda X: X.homology_by_grade(), table)
    return record(f"Khovanov, T({p},{q}) over ZZ", ours, [*map(witness, primes)], has_jones_polynomial)


CASES = [
    with_ranks(
        "matching M16",
        partial(complexes.matching, 16),
        matching_betti(16),
        [2, 3, 5],
        lambda: shuffled_matchings(combinations(range(16), 2)),
    ),
    with_ranks(
        "chessboard 9x10",
        partial(complexes.chessboard, 9, 10),
        chessboard_betti(9, 10),
        [2, 3, 5],
        lambda: shuffled_matchings(product(range(9), range(9, 19))),
    ),
    with_ranks(
        "triangular 8x8 matrices",
        partial(complexes.chevalley_eilenberg, triangular(8)),
        triangular_betti(8),
        [2, 3],
    ),
    torus_knot(8, 9, [2, 7]),
]
