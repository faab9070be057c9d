"""The route: each method can be seen and switched off, and the answer does not depend on it."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import combinations

import numpy as np
import pytest
from routes import eager, route_of  # noqa: F401

import sage_amt
from benchmarks.hard_inputs import dihedral, quandle_complex
from benchmarks.tables import closure, exterior_sphere
from benchmarks.wide_inputs import klein_bottle, porous_image, random_graph
from sage_amt import METHODS, complexes, linalg, wrap
from sage_amt._sage import GF, QQ, ZZ, Zmod, matrix

# isort: split
from sage.graphs.graph_generators import graphs
from sage.homology.chain_complex import ChainComplex
from sage.topology.simplicial_complex_catalog import KleinBottle


def random_matrix(n, entries, values):
    rng = random.Random(n)
    return matrix(
        ZZ, n, n, {(i, j): rng.choice(values) for j in range(n) for i in rng.sample(range(n), entries)}
    )


def random_cliques():
    n, edges = random_graph(30, 0.4)  # Sage 9.5 ignores the seed of its own random graphs
    return complexes.clique(edges, n)


def lone(M):
    return wrap(ChainComplex({1: M}, degree=-1))


@cache
def quandle():
    return quandle_complex(dihedral(5), 6)


@cache
def chessboard_matrices():
    return complexes.chessboard(5, 6).chain_complex()


# For each input: how it is made, and methods that its route over ZZ has.
INPUTS = {
    "small matrices": (lambda: wrap(KleinBottle().chain_complex()), "tiny"),
    "cliques": (random_cliques, "collapse reordering"),
    "surface": (lambda: complexes.from_facets(klein_bottle(8)), "sweep"),
    "non-faces": (lambda: complexes.nondominating(graphs.CycleGraph(16)), "matching"),
    "image": (lambda: complexes.cubical(porous_image(8)), "duality"),
    "knot": (lambda: complexes.khovanov(closure([1, 2] * 4)), "scanning"),
    "Lie algebra": (lambda: complexes.general_linear(4), "symmetry"),
    "Heisenberg": (
        lambda: complexes.chevalley_eilenberg({(0, i): {i + 1: i} for i in range(1, 8)}),
        "grading",
    ),
    "group": (lambda: complexes.bar([[(i + j) % 6 for j in range(6)] for i in range(6)], 6), "resolution"),
    "socle": (lambda: complexes.hochschild(exterior_sphere(3), 5), "necklaces"),
    "matchings": (lambda: complexes.matching(9), "symmetry left-looking"),
    "chessboard": (lambda: wrap(chessboard_matrices()), "left-looking"),
    "quandle": (lambda: wrap(quandle()), "light"),
    "full": (lambda: lone(random_matrix(30, 30, range(-20, 20))), "dense lifting"),
    "no units": (lambda: lone(random_matrix(150, 3, [2, 3, 5, 7, 11, 13])), "euclid"),
    "few primes": (lambda: lone(random_matrix(140, 2, [2, 3, 6])), "rational"),
    "some units": (lambda: lone(random_matrix(135, 3, [1, -1, 2, 3, 6])), ""),
    "blocks": (lambda: lone(matrix.block_diagonal([matrix([[2, 3], [4, 3]])] * 70, sparse=True)), "sketch"),
    "few columns": (lambda: lone(random_matrix(130, 40, [1, -1])), "rounds"),
}


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("name", INPUTS)
def test_each_method_off(name):
    make, expected = INPUTS[name]
    for ring in ZZ, GF(3):
        usual = route_of(make().homology, base_ring=ring)
        assert ring is not ZZ or set(expected.split()) <= usual.taken
        # Over a field a method that is not taken could be skipped too, but this is the promise.
        for method in METHODS if ring is ZZ else usual.taken & set(METHODS):
            other = route_of(make().homology, base_ring=ring, without=[method])
            assert other.answer == usual.answer and method not in other.taken
            assert other.lines != usual.lines or method not in usual.taken
        bare = route_of(make().homology, base_ring=ring, without=METHODS)
        assert bare.answer == usual.answer and not bare.taken & set(METHODS)


def test_every_method_is_tried():
    seen = {method for _, methods in INPUTS.values() for method in methods.split()}
    assert "panels" in route_of(INPUTS["few columns"][0]().homology, base_ring=GF(3)).taken
    seen |= {"arithmetic", "restriction", "evaluation", "multigrading"}  # over other rings, in tests/rings
    seen |= {"neighbours"}  # in tests/smith/test_neighbours.py
    assert "shortening" in route_of(INPUTS["chessboard"][0]().homology, generators=True).taken
    assert "cascade" in route_of(INPUTS["quandle"][0]().homology, base_ring=GF(3)).taken
    assert seen | {"panels", "shortening", "cascade"} == set(METHODS)


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("name", ["matchings", "Lie algebra", "quandle", "small matrices"])
def test_looking_and_threads_change_nothing(name, capsys):
    make = INPUTS[name][0]
    usual = route_of(make().homology, threads=1)
    assert not capsys.readouterr().out
    for options in {"threads": 3}, {"progress": False}, {"verbose": True}:
        assert route_of(make().homology, **options) == usual
    printed = capsys.readouterr().out
    assert printed.startswith("homology: ") and printed.endswith(" s]\n")


def test_the_route_of_a_sage_complex_does_not_depend_on_options(monkeypatch):
    monkeypatch.undo()  # the tests' own switch of the method "tiny"
    homology = partial(KleinBottle().homology, algorithm="amt")
    assert route_of(homology) == route_of(homology, verbose=True, threads=2)
    assert "tiny" in route_of(homology).taken and "tiny" not in route_of(homology, without="tiny").taken


@pytest.mark.usefixtures("eager")
def test_a_matrix_has_one_route():
    M = random_matrix(150, 3, [2, 3, 5, 7, 11, 13])
    ways = route_of(linalg.elementary_divisors, M), route_of(lone(M).elementary_divisors, 1)
    assert ways[0] == ways[1]


def test_a_hard_core_sends_the_planner_back_for_symmetry():
    route = route_of(complexes.clique(graphs.KneserGraph(13, 3)).homology)
    assert str(route.answer) == "{0: 0, 1: 0, 2: Z^15015 x C2, 3: Z^31890}"
    assert "symmetry" in route.declined & route.taken


def test_a_cross_check_recomputes(tmp_path):
    A = complexes.general_linear(4)
    first = route_of(A.homology, checkpoint=tmp_path)
    assert "symmetry" in first.taken and not route_of(A.homology).lines
    assert route_of(A.homology, without=["symmetry"]).taken > {"grading"}
    again = route_of(complexes.general_linear(4).homology, without=["symmetry"], checkpoint=tmp_path)
    assert again.answer == first.answer and "checkpoint" not in again.taken
    assert "checkpoint" in route_of(complexes.general_linear(4).homology, checkpoint=tmp_path).taken


def test_switches_and_routes_cross_an_executor():
    with ThreadPoolExecutor(1) as pool:
        usual, other = (
            route_of(complexes.general_linear(4).homology, 5, executor=pool, without=off)
            for off in ([], ["left-looking"])
        )
    assert usual.answer == other.answer and "left-looking" in usual.taken - other.taken


@pytest.mark.parametrize("off", [["left-looking"], ["rounds", "panels"], list(METHODS)])
@pytest.mark.parametrize("ring", [ZZ, QQ, GF(3), Zmod(4)], ids=str)
def test_maps_under_a_strategy(off, ring):
    A = complexes.chessboard(4, 5)
    R = pickle.loads(pickle.dumps(A.reduction(ring, without=off)))
    assert R.verify()
    pairs = A.homology(2, ring, generators=True, without=off)
    for i, (_, cycle) in enumerate(pairs[:3]):
        assert A.homology_class(2, cycle, ring, without=off).nonzero_positions() == [i]


@pytest.mark.parametrize("without", [["symmetries"], [1], 3])
def test_unknown_methods_are_refused(without):
    with pytest.raises((ValueError, TypeError), match="without"):
        complexes.matching(5).homology(without=without)


def test_one_degree_takes_only_its_own_work():
    triples = random.Random(0).sample(list(combinations(range(44), 3)), 600)
    A = sage_amt.complexes.from_nonfaces(triples)
    assert str(A.homology(1, memory_limit="20 MB")) == "0"
    assert A.free_module_rank(2) == 13244 - 600 and "dimension" not in A._source.family._known
    assert str(A.homology(1, subcomplex=np.array([[0, 1]]).tolist(), memory_limit="20 MB")) == "0"


def test_grades_go_to_a_checkpoint(tmp_path):
    found = complexes.heisenberg(2).homology_by_grade(checkpoint=tmp_path)
    assert found == complexes.heisenberg(2).homology_by_grade()
