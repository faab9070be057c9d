"""Barcodes, and homology over rings that are neither ZZ nor fields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from math import prod
from random import Random
from typing import Any

import numpy as np

import sage_amt
from sage_amt._sage import GF, QQ, ZZ, Zmod, matrix
from sage_amt.persistence import barcode

from .. import ring_inputs
from ..answers import groups, known, normal
from ..case import Case
from ..inputs import chessboard_facets
from ..measure import Side, timed
from ..peers.commutative import described, macaulay2, singular
from ..peers.python import require
from ..peers.release import release
from ..ring_inputs import bifiltered_torus, rescaled_chessboard, taylor, torus_cover
from ..targets import faster, within
from .homology import KNOWN

# isort: split
from sage.rings.number_field.number_field import CyclotomicField

TITLE = "Persistence and other rings"


def alpha_tree(points: int) -> Any:
    """Return the Delaunay triangulation of random points in a cube, filtered by radius."""
    cloud = np.random.default_rng(0).random((points, 3))
    return require("gudhi").AlphaComplex(points=cloud, precision="fast").create_simplex_tree()


def rips_tree(points: int) -> Any:
    """Return all triangles on random points of a square, filtered by diameter."""
    cloud = np.random.default_rng(0).random((points, 2))
    return require("gudhi").RipsComplex(points=cloud).create_simplex_tree(max_dimension=2)


def filtered_complex(tree: Any) -> Any:
    """Fill Sage's table directly: ``insert`` would take longer than all that is measured."""
    from sage.topology.filtered_simplicial_complex import FilteredSimplicialComplex
    from sage.topology.simplicial_complex import Simplex

    X = FilteredSimplicialComplex()
    X._filtration_dict = {Simplex(simplex): value for simplex, value in tree.get_simplices()}
    X._dimension = tree.dimension()
    return X


def barcode_case(name: str, tree: Callable[[], Any], top: int, p: int, stock: bool = False) -> Case:
    """The bars up to degree ``top``."""

    def listed(intervals: list[Any]) -> list[Any]:
        return [sorted((float(a), float(b)) for a, b in bars) for bars in intervals]

    def ours(X: Any) -> Any:
        return list(map(barcode(X, p).intervals, range(top + 1)))

    def gudhi(T: Any) -> Any:
        T.compute_persistence(p)
        return list(map(T.persistence_intervals_in_dimension, range(top + 1)))

    def sages_own(X: Any) -> Any:
        return [X.persistence_intervals(k, p) for k in range(top + 1)]

    def build() -> Any:
        return filtered_complex(tree())

    peer = timed("stock Sage", build, sages_own, listed) if stock else timed("GUDHI", tree, gudhi, listed)
    return Case(f"barcode over GF({p}) of {name}", timed("sage_amt", build, ours, listed), [peer])


def modular_case(m: int, n: int, modulus: int) -> Case:
    def side(name: str, ring: Any, answer: Any, **details: Any) -> Side:
        def work(facets: Any) -> Any:
            return sage_amt.AMTSimplicialComplex(facets).homology(base_ring=ring)

        return timed(name, lambda: np.array(chessboard_facets(m, n)), work, answer, **details)

    integral = known(KNOWN[f"chessboard {m}x{n}"])  # its only torsion is C3, and 3 divides the modulus
    ranks, threes = (
        {k: (rank, dict(torsion).get(3, 0))[i] for k, (rank, torsion) in integral.items()} for i in (0, 1)
    )
    expected = normal({k: (ranks.get(k, 0), {3: threes.get(k, 0) + threes.get(k - 1, 0)}) for k in range(m)})
    field = side("sage_amt over GF(3)", GF(3), groups, view=None)
    ours = side("sage_amt", Zmod(modulus), groups)
    return Case(f"chessboard {m}x{n} over Zmod({modulus})", ours, [field], [within(3)], expected)


def characteristic_matrix_case(field: Any, name: str, n: int) -> Case:
    def build() -> Any:
        random = Random(n)
        return field["t"].gen() - matrix(field, n, n, [random.randint(-9, 9) for _ in range(n * n)])

    def monic(divisors: Any) -> list[str]:
        return [str(d.monic()) for d in divisors]

    def are_invariant_factors(answer: list[str]) -> bool:
        """The last is the minimal polynomial, and their product is the characteristic one."""
        t = field["t"].gen()
        A, factors = (t - build()).change_ring(field), list(map(field["t"], answer))
        return bool(factors[-1] == A.minpoly()(t) and prod(factors) == A.charpoly()(t))

    ours = timed("sage_amt", build, sage_amt.linalg.elementary_divisors, monic)
    peer = timed("stock Sage", build, lambda M: M.elementary_divisors(), monic)
    return Case(
        f"Smith form of a dense {n} x {n} matrix t - A over {name}[t]",
        ours,
        [peer],
        [faster()],
        are_invariant_factors,
        20,
    )


def _homology(C: Any) -> Any:
    return C.homology(algorithm="amt")


def rescaled_case(name: str, field: Any, prime: Any, expected: list[int]) -> Case:
    """Each cell is multiplied by a random root of unity."""

    def side(name: str, ring: Any, **details: Any) -> Side:
        @cache
        def build() -> Any:
            return rescaled_chessboard(7, 7, [s * ring.gen() ** e for s in (1, -1) for e in range(12)])

        return timed(name, build, _homology, lambda H: [V.dimension() for V in H.values()], **details)

    peer = side(f"sage_amt over {'GF(3)' if prime.is_finite() else 'QQ'}", prime, view=None)
    return Case(
        f"rescaled chessboard 7x7 over {name}", side("sage_amt", field), [peer], [within(5)], expected
    )


def released_case(name: str, build: str, work: str, answer: Callable[[Any], Any], expected: Any) -> Case:
    """``build`` calls a function of ``ring_inputs``, and ``work`` is an expression in its result ``X``."""
    make = cache(lambda: eval(build, vars(ring_inputs)))
    ours = timed("sage_amt", make, lambda X: eval(work, {"X": X, "sage_amt": sage_amt}), answer)
    peer = release("Python", f"eval({build!r}, runpy.run_path({ring_inputs.__file__!r}))", work)
    return Case(name, ours, [peer], [faster(20)], expected, is_patient=True)


def taylor_case(variables: int, degree: int) -> Case:
    def is_minimal(sizes: list[int]) -> bool:
        """Hochster's formula gives the Betti numbers without a resolution."""
        d = taylor(14, variables, degree).differential(1)
        return bool(sum(sizes) == sum(sage_amt.betti_table(d.base_ring().ideal(d.list())).values()))

    return released_case(
        f"minimising the Taylor resolution of 14 monomials of degree {degree} in {variables} variables",
        f"taylor(14, {variables}, {degree})",
        "sage_amt.wrap(X).reduction()",
        lambda R: list(R.sizes().values()),
        is_minimal,
    )


def presented_case(name: str, make: Callable[[int], Any], size: int) -> Case:
    """The homology does not depend on the ``size``. On a small one the tests compare it with Macaulay2's."""
    build, coarse = cache(partial(make, size)), partial(make, 6)
    ours = timed("sage_amt", build, _homology, lambda H: described(coarse(), H))

    def expected(answer: Any) -> bool:
        return bool(answer == described(coarse(), _homology(coarse())))

    return Case(name, ours, [*macaulay2(build), *singular(build)], [faster(10)], expected, 20)


def bifiltration_case(n: int, levels: int) -> Case:
    """Each vertex is born at random, so that two fifths of the cells survive the reduction."""
    build = cache(partial(bifiltered_torus, n, levels, n, shuffled=True))

    def ranks(H: Any) -> list[int]:
        return [M.rank() for M in H.values()]

    peers = [replace(side, view=None) for side in (*macaulay2(build), *singular(build))]
    name = f"generic bifiltration of a torus with {4 * n * n:,} cells over QQ[x, y]"
    return Case(name, timed("sage_amt", build, _homology, ranks), peers, [faster(10)], [1, 2, 1], 60)


CASES = [
    barcode_case("the alpha complex of 40 points", partial(alpha_tree, 40), 2, 2, stock=True),
    barcode_case("the alpha complex of 20000 points", partial(alpha_tree, 20000), 2, 2),
    barcode_case("the Rips complex of 150 points", partial(rips_tree, 150), 1, 3),
    modular_case(7, 7, 9),
    modular_case(7, 7, 360),
    characteristic_matrix_case(GF(5), "GF(5)", 40),
    characteristic_matrix_case(QQ, "QQ", 20),
    rescaled_case("GF(9)", GF(9, "a"), GF(3), [1, 0, 0, 0, 588 + 66, 792 + 66, 0]),
    rescaled_case("the third cyclotomic field", CyclotomicField(3), QQ, [1, 0, 0, 0, 588, 792, 0]),
    released_case(
        "cyclic cover of a 3-torus with 110,592 cells over QQ[t, 1/t]",
        "torus_cover(24)",
        "X.homology(algorithm='amt')",
        lambda H: [list(map(str, M.invariants())) for M in H.values()],
        [["-1 + t"] * n for n in (1, 2, 1, 0)],
    ),
    taylor_case(5, 4),
    taylor_case(10, 4),
    taylor_case(20, 3),
    taylor_case(20, 6),
    presented_case(
        "bifiltered torus with 14,400 cells over QQ[x, y]", partial(bifiltered_torus, levels=3), 60
    ),
    bifiltration_case(60, 30),
    bifiltration_case(190, 100),
    presented_case(
        "cyclic cover of a 3-torus with 10,648 cells over ZZ[t, 1/t]", partial(torus_cover, base=ZZ), 11
    ),
]
