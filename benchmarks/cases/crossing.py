"""Where the cost is in reading Sage's objects and making its results: matrices, and tiny complexes."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

from sage_amt._sage import GF, ZZ

from ..answers import betti, groups, known
from ..case import Case
from ..inputs import Facets, boundary_matrix, chessboard_facets, sage_complex
from ..measure import Side, timed
from ..peers import stock_sage
from ..peers.python import require
from ..targets import faster

TITLE = "Sage's chain complexes, and many tiny complexes"

COUNT = 2000


def tiny_facets(count: int) -> list[Facets]:
    """Return random complexes of 14 triangles on 8 vertices."""
    rng, triangles = random.Random(0), list(combinations(range(8), 3))
    return [rng.sample(triangles, 14) for _ in range(count)]


def loop(name: str, count: int, **arguments: Any) -> Side:
    return timed(
        name,
        lambda: list(map(sage_complex, tiny_facets(count))),
        lambda complexes: [K.homology(**arguments) for K in complexes],
        lambda results: list(map(groups, results)),
    )


def gudhi_loop(count: int) -> Side:
    """GUDHI from the same Sage objects: a simplex tree is filled from the facets of each."""

    def build() -> Any:
        return require("gudhi"), list(map(sage_complex, tiny_facets(count)))

    def numbers(gudhi: Any, K: Any) -> list[int]:
        tree = gudhi.SimplexTree()
        for facet in K._facets:
            tree.insert(facet.tuple())
        tree.compute_persistence(homology_coeff_field=3, persistence_dim_max=True)
        return tree.betti_numbers()

    return timed(
        "GUDHI",
        build,
        lambda given: [numbers(given[0], K) for K in given[1]],
        lambda results: [betti([b[0] - 1, *b[1:]]) for b in results],
    )


def chessboard_chains(n: int, ring: Any) -> Any:
    from sage.homology.chain_complex import ChainComplex

    facets = chessboard_facets(n, n)
    return ChainComplex({k: boundary_matrix(facets, k, ring) for k in range(n)}, degree=-1, check=False)


def klein_bottle(kind: str) -> Any:
    from sage.topology import cubical_complex, delta_complex, simplicial_complex_examples, simplicial_set

    K = sage_complex(simplicial_complex_examples.KleinBottle().facets())
    return {
        "ChainComplex": K.chain_complex,
        "cubical complex": cubical_complex.cubical_complexes.KleinBottle,
        "Δ-complex": delta_complex.delta_complexes.KleinBottle,
        "simplicial set": lambda: simplicial_set.SimplicialSet(K),
    }[kind]()


def against_stock(name: str, build: Callable[[], Any], *targets: Any, **arguments: Any) -> Case:
    ours = timed("sage_amt", build, lambda X: X.homology(algorithm="amt", **arguments), groups)
    return Case(name, ours, stock_sage(build, **arguments), targets)


CASES = [
    Case(
        "200 tiny complexes over ZZ",
        loop("sage_amt", 200, algorithm="amt"),
        [loop("stock Sage", 200)],
        [faster()],
    ),
    Case(
        f"{COUNT} tiny complexes over GF(3)",
        loop("sage_amt", COUNT, algorithm="amt", base_ring=GF(3)),
        [gudhi_loop(COUNT)],
        [faster()],
    ),
    *(
        against_stock(
            f"Klein bottle as a {kind} over {name}", partial(klein_bottle, kind), faster(), base_ring=ring
        )
        for kind in ("ChainComplex", "cubical complex", "Δ-complex", "simplicial set")
        for name, ring in (("ZZ", ZZ), ("GF(2)", GF(2)))
    ),
    against_stock(
        "chessboard 5x5 as a ChainComplex over GF(3)", partial(chessboard_chains, 5, GF(3)), faster()
    ),
    Case(
        "chessboard 7x7 as a ChainComplex over ZZ",
        timed("sage_amt", partial(chessboard_chains, 7, ZZ), lambda C: C.homology(algorithm="amt"), groups),
        expected=known("H4 = Z^588 x C3^66, H5 = Z^792"),
    ),
]
