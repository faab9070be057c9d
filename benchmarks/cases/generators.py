"""From a Sage complex, already built, to cycles that generate its homology, as Sage chains."""

from __future__ import annotations

from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np

from sage_amt import complexes, wrap
from sage_amt._run import Run
from sage_amt._sage import GF, ZZ

from ..answers import divisors, groups, known, modulo
from ..case import Case
from ..hard_inputs import chessboard, dihedral, quandle_complex
from ..measure import Clock, Measurement, Side, timed
from ..targets import Peers, Target, faster, fastest
from .homology import KNOWN, built

TITLE = "Generators"

# This pays for lifting the cycles, for the terms of Sage's chains, and for the simplices that name them.
SECONDS_PER_ENTRY = 2e-6


def summands(table: dict[Any, Any]) -> dict[int, Any]:
    """Return the groups that a table of generators adds up to, in the form of ``answers.groups``."""
    answer = {}
    for degree, pairs in table.items():
        orders = [group.invariants()[0] if group.base_ring() is ZZ else 0 for group, _ in pairs]
        if orders:
            answer[int(degree)] = (orders.count(0), tuple(divisors(orders)))
    return answer


def generators(name: str, ring: Any) -> Side:
    def run(clock: Clock) -> Any:
        K = built(name)()
        with clock:
            table = K.homology(base_ring=ring, generators=True, algorithm="amt")
        clock.notes["entries"] = sum(len(cycle) for pairs in table.values() for _, cycle in pairs)
        return summands(table)

    return Side("sage_amt", run)


def _proportionate(ours: Measurement, peers: Peers) -> bool | None:
    alone = fastest(peers)
    if alone is None:
        return None
    return bool(ours.seconds <= 5 * alone.seconds + SECONDS_PER_ENTRY * ours.notes["entries"])


def against_homology(name: str, ring: Any, over: str) -> Case:
    expected = known(KNOWN[name])
    return Case(
        f"generators of {name} over {over}",
        generators(name, ring),
        [
            timed(
                "sage_amt, groups alone",
                built(name),
                lambda K: K.homology(base_ring=ring, algorithm="amt"),
                groups,
            )
        ],
        [Target(f"at most 5x the time plus {SECONDS_PER_ENTRY * 1e6:g} µs an entry", _proportionate)],
        expected=expected if ring is ZZ else modulo(ring.characteristic())(expected),
    )


def readable(name: str, make: Callable[[], Any], k: int, group: Any, cells: int | None = None) -> Case:
    """Its torsion generators have small coefficients, and a median of under so many ``cells``."""

    def run(clock: Clock) -> Any:
        A = make()
        with clock:
            pairs = A.homology(k, generators=True)
        cycles = [cycle.vector(k).dict() for order, cycle in pairs if order.is_finite()]
        clock.notes["coefficient"] = max(abs(int(c)) for cycle in cycles for c in cycle.values())
        clock.notes["cells"] = median(map(len, cycles))
        return summands({k: pairs})[k]

    targets = [Target("coefficients below 100", lambda ours, _: ours.notes["coefficient"] < 100)]
    if cells:
        targets.append(
            Target(f"a median of under {cells:,} cells", lambda ours, _: ours.notes["cells"] < cells)
        )
    return Case(f"torsion generators of {name}", Side("sage_amt", run), [], targets, group, is_judged=False)


def short_maps(name: str, make: Callable[[], Any], k: int, sizes: list[int]) -> Case:
    """The matrices of f and g of the minimal model, in the degree ``k`` of the torsion and in the next."""

    def run(clock: Clock) -> Any:
        A = make()
        with clock:
            R = A.reduction(short=True)
            f, g = ([R._equivalence.matrix(m, j, Run()) for j in (k, k + 1)] for m in "fg")
        clock.notes["coefficient"] = max(int(np.abs(M.values).max()) for M in f)
        clock.notes["coefficient of g"] = max(int(np.abs(M.values).max()) for M in g)
        clock.notes["cells"] = int(np.median(np.diff(f[0].starts)))
        return [M.ncols for M in f]

    target = Target("coefficients of f below 100", lambda ours, _: ours.notes["coefficient"] < 100)
    return Case(f"short f and g of {name}", Side("sage_amt", run), [], [target], sizes, is_judged=False)


def shuffled_board() -> Any:
    return complexes.from_facets(np.random.default_rng(7).permutation(49)[np.array(chessboard(7))])


def quandle(p: int, k: int) -> Callable[[], Any]:
    return lambda: wrap(quandle_complex(dihedral(p), k + 1))


CASES = [
    readable("chessboard 7x7", lambda: complexes.chessboard(7, 7), 4, (588, ((3, 66),)), 1000),
    readable("chessboard 7x7, vertices shuffled", shuffled_board, 4, (588, ((3, 66),)), 1000),
    readable("the matching complex M12", lambda: complexes.matching(12), 3, (0, ((3, 56),)), 1000),
    readable("H5 of the quandle R7", quandle(7, 5), 5, (0, ((7, 1),))),
    readable("H4 of the quandle R11", quandle(11, 4), 4, (0, ((11, 1),))),
    short_maps("chessboard 7x7", lambda: complexes.chessboard(7, 7), 4, [588 + 66, 792 + 66]),
    short_maps("chessboard 7x7, vertices shuffled", shuffled_board, 4, [588 + 66, 792 + 66]),
    short_maps("the quandle R7", quandle(7, 5), 4, [2, 2]),
    against_homology("chessboard 6x7", ZZ, "ZZ"),
    against_homology("chessboard 7x7", GF(3), "GF(3)"),
    Case(
        "generators of chessboard 5x5 over ZZ",
        generators("chessboard 5x5", ZZ),
        [timed("stock Sage", built("chessboard 5x5"), lambda K: K.homology(generators=True), summands)],
        [faster(100)],
        expected=known(KNOWN["chessboard 5x5"]),
    ),
]
