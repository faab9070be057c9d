"""
Walk through the sizes of some families, and compare the planner's route with those that have a method off.

Run ``python -m benchmarks.routes [PATTERN...] [--record]``. The exit status is 1 if an answer depends on the
route, or if a route that takes over 0.1 s is more than twice as quick as the planner's.
"""

from __future__ import annotations

import argparse
import json
import logging
import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any

from sage_amt import METHODS, complexes, wrap
from sage_amt._sage import GF, ZZ, matrix

# isort: split
from sage.graphs.graph_generators import graphs
from sage.groups.perm_gps.permgroup_named import AlternatingGroup
from sage.homology.chain_complex import ChainComplex

from . import hard_inputs, tables, wide_inputs
from .answers import groups
from .cases.matrices import dense_random
from .measure import Clock, Measurement, Side, measure
from .report import hardware, replace_file

RESULTS = Path(__file__).with_name("routes.json")
NOTICEABLE, FACTOR = 0.1, 2.0
PATIENCE = 2.5  # times the planner's time: enough to show that a method gains the factor
WARMING = 0.15  # seconds more, for what the first run in a process loads
LIMIT = 60.0
UNSPLIT = "matching complex, symmetry not used"


def _lone(M: Any) -> Callable[[], Any]:
    return partial(wrap, ChainComplex({1: M}, degree=-1, check=False))


def _sparse(n: int, values: list[int]) -> Callable[[], Any]:
    random = Random(n)
    entries = {(i, j): random.choice(values) for j in range(n) for i in random.sample(range(n), 3)}
    return _lone(matrix(ZZ, n, n, entries, sparse=True))


def _braid(crossings: int) -> Callable[[], Any]:
    random = Random(crossings)
    word = [1, 2, 3, 4] + [random.choice([-1, 1]) * random.randint(1, 4) for _ in range(crossings - 4)]
    return partial(complexes.khovanov, tables.closure(word))


def _manifold(n: int) -> Callable[[], Any]:
    facets = wide_inputs.product(wide_inputs.klein_bottle(n), wide_inputs.circle(n))
    return partial(complexes.from_facets, wide_inputs.shuffled_vertices(facets))


def _cliques(order: int, edges: Any) -> Callable[[], Any]:
    return partial(complexes.clique, edges, order)


def _triangular(n: int) -> Callable[[], Any]:
    return partial(complexes.chevalley_eilenberg, tables.triangular(n))


def _quandle(p: int, top: int) -> Callable[[], Any]:
    return partial(wrap, hard_inputs.quandle_complex(hard_inputs.dihedral(p), top))


def _shuffled(m: int, n: int) -> Callable[[], Any]:
    source = wide_inputs.stored(complexes.chessboard(m, n).facets(), True)
    return partial(wrap, wide_inputs.chain_complex(source))


def _differential(m: int, n: int, k: int) -> Callable[[], Any]:
    entries = hard_inputs.simplicial_differential(hard_inputs.chessboard(m, n), k)
    return _lone(hard_inputs.sage_matrix(hard_inputs.shuffled(entries)))


# For each family: from a size to a maker of fresh wrappers, the sizes, and the rings.
FAMILIES: dict[str, tuple[Callable[..., Callable[[], Any]], list[Any], list[Any]]] = {
    "chessboard": (
        lambda m, n: partial(complexes.chessboard, m, n),
        [(3, 4), (5, 6), (7, 7), (7, 8), (8, 8), (6, 13)],
        [ZZ, GF(3)],
    ),
    "matching complex": (lambda n: partial(complexes.matching, n), [6, 10, 11, 12, 13, 14], [ZZ]),
    UNSPLIT: (lambda n: partial(complexes.matching, n), [12, 13], [ZZ]),
    "cliques of a Kneser graph": (
        lambda n, k: partial(complexes.clique, graphs.KneserGraph(n, k)),
        [(9, 3), (11, 3), (12, 3), (13, 3)],
        [ZZ, GF(3)],
    ),
    "cliques of a geometric graph": (
        lambda n: _cliques(*wide_inputs.geometric_graph(n, 25)),
        [50, 1000, 40000],
        [GF(2)],
    ),
    "non-dominating complex of a cycle": (
        lambda n: partial(complexes.nondominating, graphs.CycleGraph(n)),
        [9, 15, 18, 22, 40],
        [ZZ],
    ),
    "3-manifold": (_manifold, [4, 10, 25, 50], [ZZ]),
    "image": (lambda n: partial(complexes.cubical, wide_inputs.porous_image(n)), [6, 40, 200], [ZZ]),
    "random 2-complex": (
        lambda n: partial(complexes.from_facets, wide_inputs.random_two_complex(n, n * n * 4 // 9)),
        [12, 50, 100, 120, 200],
        [ZZ, GF(3)],
    ),
    "triangular Lie algebra": (_triangular, [4, 5, 6, 7], [ZZ, GF(2)]),
    "Heisenberg algebra": (lambda n: partial(complexes.heisenberg, n), [3, 7, 9, 11, 12], [ZZ]),
    "braid closure": (_braid, [6, 12, 16, 40], [ZZ]),
    "bar complex of the alternating group A4": (
        lambda top: partial(complexes.bar, AlternatingGroup(4), top),
        [3, 4, 5],
        [ZZ],
    ),
    "Hochschild complex of an exterior algebra": (
        lambda n, top: partial(complexes.hochschild, tables.exterior_sphere(n), top),
        [(3, 4), (3, 9), (3, 14), (4, 10), (5, 6)],
        [ZZ],
    ),
    "dihedral quandle": (_quandle, [(3, 5), (5, 5), (5, 6), (7, 5), (5, 7), (7, 6), (17, 4)], [ZZ, GF(7)]),
    "shuffled chessboard": (_shuffled, [(4, 5), (5, 6), (6, 7), (7, 7)], [ZZ]),
    "lone differential of a chessboard": (_differential, [(6, 6, 4), (7, 7, 5), (7, 8, 5)], [ZZ]),
    "sparse matrix without units": (lambda n: _sparse(n, [2, 3, 5, 7]), [100, 400, 1500], [ZZ]),
    "dense matrix": (lambda n: _lone(dense_random(n)), [10, 60, 200, 400, 450], [ZZ]),
}
ALWAYS_OFF = {UNSPLIT: ["symmetry"]}


def _side(make: Callable[[], Any], ring: Any, without: list[str]) -> Side:
    def run(clock: Clock) -> Any:
        A = make()
        with clock:
            found = A.homology(base_ring=ring, without=without)
        return groups(found)

    return Side("sage_amt", run)


def _considered(usual: Side) -> Side:
    """Return the side whose answer is the methods that the planner takes, or spends time on."""

    def run(clock: Clock) -> list[str]:
        records: list[Any] = []
        handler, logger = logging.Handler(), logging.getLogger("sage_amt")
        handler.emit = records.append  # type: ignore[method-assign]
        logger.addHandler(handler)
        logger.setLevel(logging.DEBUG)
        usual.run(clock)
        waits = [0, *(after.created - before.created for before, after in pairwise(records))]
        tried = {r.method for r, wait in zip(records, waits) if r.taken or wait > clock.seconds / 10}
        return [method for method in METHODS if method in tried]

    return Side("sage_amt", run)


def compare(make: Callable[[], Any], ring: Any, off: Sequence[str] = ()) -> dict[str, Any]:
    """Return the planner's time, and the times with each method off; ``None`` is for one that was stopped."""
    usual = measure(_side(make, ring, [*off]), LIMIT)
    if usual.status != "finished":
        raise RuntimeError(f"the planner's route has {usual.status}: {usual.reason}")
    times: dict[str, float | None] = {}

    def trial(without: list[str]) -> Measurement:
        other = measure(_side(make, ring, [*off, *without]), PATIENCE * usual.seconds + WARMING)
        if other.status == "finished" and other.answer != usual.answer:
            raise ArithmeticError(f"the answer changes without {without}")
        times[" and ".join(without)] = other.seconds if other.status == "finished" else None
        return other

    trials = {method: trial([method]) for method in measure(_considered(usual.side), LIMIT, False).answer}
    gains = [m for m, t in trials.items() if t.status == "finished" and 1.2 * t.seconds < usual.seconds]
    if len(gains) > 1:
        trial(gains)
    return {"seconds": usual.seconds, "without": times}


def best_of(point: dict[str, Any]) -> tuple[float, str]:
    """Return the least time at a point, and what was off for it."""
    return min([(point["seconds"], ""), *((t, off) for off, t in point["without"].items() if t is not None)])


def is_missed(point: dict[str, Any]) -> bool:
    return NOTICEABLE < best_of(point)[0] < point["seconds"] / FACTOR


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.routes", description=__doc__)
    parser.add_argument("patterns", nargs="*", metavar="PATTERN", help="part of the name of a family")
    parser.add_argument("--record", action="store_true", help="merge the results into routes.json")
    arguments, missed = parser.parse_args(), False
    for family, (maker, sizes, rings) in FAMILIES.items():
        if arguments.patterns and not any(pattern in family for pattern in arguments.patterns):
            continue
        points = {}
        for size in sizes:
            make = maker(*(size if isinstance(size, tuple) else [size]))
            for ring in rings:
                name = f"{size} over {'ZZ' if ring is ZZ else f'GF({ring.order()})'}"
                point = points[name] = compare(make, ring, ALWAYS_OFF.get(family, ()))
                others = (f"{off} {'-' if t is None else f'{t:.3f}'}" for off, t in point["without"].items())
                mark = " MISSED" * is_missed(point)
                print(
                    f"{family} {name}: {point['seconds']:.3f} s{mark}; without",
                    *others,
                    sep=" | ",
                    flush=True,
                )
                missed |= is_missed(point)
        if arguments.record:
            records = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
            records[family] = {"hardware": hardware(), "points": points}
            replace_file(RESULTS, json.dumps(records, indent=1) + "\n")
    return missed


if __name__ == "__main__":
    sys.exit(main())
