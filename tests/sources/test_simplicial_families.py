"""The simplicial families and the images of ``sage_amt.complexes``, against Sage and known values."""

import pickle
import time
from itertools import combinations, permutations, product
from math import comb

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from known import summary
from sage.combinat.posets.posets import Poset
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.topology import cubical_complex as cubes
from sage.topology.simplicial_complex import SimplicialComplex

import sage_amt
from sage_amt import complexes
from sage_amt._homology.contraction import contract
from sage_amt._kernel.cubical import read_cubes
from sage_amt._run import Run, thresholds
from sage_amt._sage import GF, QQ, ZZ
from sage_amt._sources.cells.cubical import CubeList
from sage_amt._sources.cells.grid import BoxSource
from sage_amt._sources.cells.reading import read_cubical


def torus_graph(m, n):
    return graphs.CycleGraph(m).cartesian_product(graphs.CycleGraph(n))


def random_graph(rng, n, p):
    edges = [edge for edge in combinations(range(n), 2) if rng.random() < p]
    return Graph([range(n), edges], format="vertices_and_edges")


def agree(A, K):
    assert {frozenset(f) for f in A.simplicial_complex().facets()} == {frozenset(f) for f in K.facets()}
    assert A.homology() == K.homology() or K.dimension() == -1  # Sage leaves out degree -1


@pytest.fixture(params=["as small", "as large"])
def any_size(request, monkeypatch):
    """Run a test twice, the second time with the collapses and the orders of large complexes."""
    if request.param == "as large":
        monkeypatch.setattr(thresholds, "FEW_FACES", 0)


def test_graph_complexes(rng, any_size, either_way):
    for _ in range(8):
        G = random_graph(rng, rng.randint(2, 10), rng.uniform(0.3, 0.7))
        G.relabel({v: f"v{rng.random()}" for v in G})
        agree(complexes.clique(G), G.clique_complex())
        agree(complexes.independence(G), G.complement().clique_complex())
        agree(complexes.nondominating(G), SimplicialComplex([set(G) - {v, *G[v]} for v in G]))


def test_order_complexes(rng, any_size, either_way):
    for n in (1, 7, 9, 11):
        names = rng.sample(range(n), n)
        P = Poset((names, [pair for pair in combinations(names, 2) if rng.random() < 0.3]))
        K = SimplicialComplex(P.maximal_chains())
        assert summary(complexes.order_complex(P).homology()) == summary(K.homology())
        assert complexes.order_complex(P).dimension() == K.dimension()


def test_boards_and_matchings():
    for m, n in [(1, 1), (1, 3), (2, 3), (3, 4)]:
        rooks = [list(enumerate(columns)) for columns in permutations(range(n), m)]
        agree(complexes.chessboard(m, n), SimplicialComplex(rooks))
        agree(complexes.chessboard(n, m), SimplicialComplex([[(j, i) for i, j in f] for f in rooks]))
    for n in range(2, 7):
        agree(
            complexes.matching(n),
            graphs.CompleteGraph(n).line_graph(labels=False).complement().clique_complex(),
        )
    assert {A.dimension() for A in (complexes.chessboard(0, 3), *map(complexes.matching, (0, 1)))} == {-1}


def test_known_values():
    assert summary(complexes.chessboard(5, 5).homology()) == {2: (3,), 3: (0,) * 56}
    assert summary(complexes.matching(9).homology()) == {2: (3,) * 8 + (0,) * 42, 3: (0,) * 70}
    assert summary(complexes.independence(graphs.CubeGraph(5)).homology()) == {5: (0,), 7: (0,) * 10}
    assert summary(complexes.independence(graphs.KneserGraph(7, 2)).homology()) == {2: (0,) * 20}
    A = complexes.nondominating(torus_graph(4, 5))
    for ring in (GF(2), QQ, GF(9, "a")):
        assert summary(A.homology(base_ring=ring)) == {5: 1, 6: 1, 7: 1, 8: 4}


def test_126_million_faces_are_never_listed():
    A = pickle.loads(pickle.dumps(complexes.nondominating(torus_graph(4, 7))))
    assert summary(A.homology(memory_limit="300MB")) == {
        9: (0,) * 2,
        10: (0,) * 3,
        11: (0,) * 2,
        12: (0,) * 4,
    }
    assert A._source.size(12) == 22118712


@pytest.mark.parametrize("ring", [ZZ, GF(3), GF(4, "a")])
def test_generators_come_through_the_matching(ring):
    A = complexes.nondominating(torus_graph(4, 5))
    assert A._source.augmented().matched(None, Run())
    cycles = [cycle for _, cycle in A.homology(8, base_ring=ring, generators=True)]
    assert len(cycles) == 4
    assert all(cycle and not cycle.boundary() for cycle in cycles)


def test_torsion_survives_the_matching():
    """The join with 9 pairs of points is a 9-fold suspension; these vertices come last."""
    plane = {"124", "126", "134", "135", "156", "235", "236", "245", "346", "456"}
    nonfaces = [t for t in combinations("123456", 3) if "".join(t) not in plane]
    A = complexes.from_nonfaces(nonfaces + [(f"a{i}", f"b{i}") for i in range(9)])
    assert A._source.matched(None, Run())
    assert summary(A.homology()) == {10: (2,)}


@pytest.mark.parametrize("n", [3, 60, 61, 62, 150])
def test_independence_complexes_of_cycles(n):
    """Kozlov's formula; with 150 vertices there are more than 2^100 faces."""
    spheres = {0: {n // 3 - 1: 2}, 1: {n // 3 - 1: 1}, 2: {n // 3: 1}}[n % 3]
    assert summary(complexes.independence(graphs.CycleGraph(n)).homology(base_ring=QQ)) == spheres


def test_collapses_keep_the_homology(rng):
    for axes, n, radius in [(2, 500, 0.08), (3, 300, 0.22), (4, 150, 0.45)]:
        points = np.array([[rng.random() for _ in range(axes)] for _ in range(n)])
        edges = np.argwhere(np.linalg.norm(points[:, None] - points, axis=2) < radius)
        A = complexes.clique(edges)
        core = A._source.family.collapsed(Run())
        assert len(core.sets.items) < len(A._source.family.sets.items)
        assert pickle.loads(pickle.dumps(core)).sets.order < n
        A._source.family.tidy = True
        whole = summary(A.homology(base_ring=GF(2)))
        B = complexes.clique(edges)
        B._source.family._known["estimate"] = thresholds.FEW_FACES
        assert summary(B.homology(base_ring=GF(2))) == whole != {}


def test_shuffled_vertices(rng):
    names = rng.sample(range(36), 36)
    facets = np.array([[names[6 * i + j] for i, j in enumerate(p)] for p in permutations(range(6))])
    given = facets.copy()
    assert summary(complexes.from_facets(facets).homology()) == {3: (3,) * 10 + (0,) * 25, 4: (0,) * 210}
    assert (facets == given).all()


def test_vertices_that_lie_in_no_face():
    agree(complexes.independence([(0, 0), (0, 1), (1, 2)]), SimplicialComplex([[1], [2]]))
    agree(complexes.from_nonfaces(["a", "ab", "bc"], "abcd"), SimplicialComplex([["b", "d"], ["c", "d"]]))
    assert complexes.from_nonfaces(["a"]).dimension() == complexes.order_complex(Poset()).dimension() == -1


@pytest.mark.parametrize("n", [200, 1100])
def test_a_large_facet(n):
    A = complexes.from_facets([range(n), [0, n], [1, n]])
    assert A.homology(0, reduced=False).invariants() == (0,)
    assert A._source.size(1) == comb(n, 2) + 2
    with pytest.raises(MemoryError, match=r"faces of dimension \d"):
        A.chain_complex(memory_limit="1GB")


def test_what_cannot_fit_is_refused():
    with pytest.raises(MemoryError, match="faces"):
        complexes.chessboard(12, 12).homology()
    with pytest.raises(MemoryError, match="faces"):
        complexes.chessboard(40, 40).homology(memory_limit="1GB")
    with pytest.raises(MemoryError, match="faces"):
        complexes.from_facets([range(3000)]).homology()
    A = complexes.chessboard(8, 8)
    with pytest.raises(MemoryError, match="564480"):
        A._source.native(range(8), Run(memory_limit="10MB"))
    with pytest.raises(MemoryError, match="faces"):
        complexes.independence([], 1100)._source.native(range(4), Run(memory_limit="40MB"))
    assert A.homology(1).invariants() == ()


@pytest.mark.parametrize("stage", ["listing", "flow"])
def test_an_alarm_leaves_the_source_usable(stage):
    source = complexes.independence(graphs.KneserGraph(8, 3))._source
    small = source.matched(None, Run()).small if stage == "flow" else None
    with pytest.raises(AlarmInterrupt):
        try:
            alarm(0.02)
            small.boundaries(8, None, Run()) if small else source.native(range(9), Run())
            time.sleep(1)
        finally:
            cancel_alarm()
    assert source.boundaries(1, None, Run()).ncols == comb(56, 2) - 280


def test_bad_input_is_named():
    for error, text, call in [
        (ValueError, "m must not be negative", lambda: complexes.chessboard(-1, 2)),
        (TypeError, "integer", lambda: complexes.matching(2.5)),
        (TypeError, "undirected", lambda: complexes.clique(graphs.CycleGraph(3).to_directed())),
        (ValueError, "edge number 1 has 3", lambda: complexes.clique([(0, 1), (0, 1, 2)])),
        (ValueError, "5 is not one of", lambda: complexes.independence(np.array([(0, 5)]), 3)),
        (ValueError, "2 is not one of", lambda: complexes.clique(Graph(3), 2)),
        (ValueError, "given twice", lambda: complexes.from_nonfaces([], "aa")),
        (ValueError, "empty set", lambda: complexes.from_nonfaces([[]])),
        (TypeError, "poset", lambda: complexes.order_complex([1])),
        (ValueError, r"value 7 at \(0, 1\)", lambda: complexes.cubical([[0, 7]])),
        (ValueError, "axis", lambda: complexes.cubical(True)),
    ]:
        with pytest.raises(error, match=text):
            call()


def same_matrices(source, C):
    run = Run()
    for k in range(max(source.degrees().stop, 0)):
        assert source.boundaries(k, None, run).to_sage(ZZ) == C.differential(k)
        assert [source.index(k, cube) for cube in source.labels(k, None, run)] == list(range(source.size(k)))


@pytest.mark.parametrize("shape", [(7,), (4, 3), (2, 3, 2), (2, 1, 2, 1)])
def test_images_against_sage(rng, shape):
    image = np.array([rng.random() < 0.6 for _ in range(np.prod(shape))]).reshape(shape)
    image.flat[0] = True
    pixels = [[(i, i + 1) for i in place] for place in np.argwhere(image).tolist()]
    X = cubes.CubicalComplex(pixels)
    Y = cubes.CubicalComplex([rng.choice(pixels), rng.choice(X.n_cells(0))])
    rows = read_cubes(X.maximal_cells(), Run())
    for source in (complexes.cubical(image)._source, BoxSource(range(8), rows), CubeList(range(8), rows)):
        same_matrices(pickle.loads(pickle.dumps(source.augmented())), X.chain_complex(augmented=True))
        same_matrices(source, X.chain_complex())
        same_matrices(source.relative(Y.maximal_cells()), X.chain_complex(subcomplex=Y))
        assert set(map(cubes.Cube, source.facets())) == X.maximal_cells()
        with pytest.raises(ValueError, match="not a subcomplex"):
            source.relative([[(-5, -4)] * len(shape)])
    assert complexes.cubical(image).homology() == X.homology()
    assert complexes.cubical(image).homology(subcomplex=Y) == X.homology(subcomplex=Y)


def test_cubes_far_apart_and_in_many_dimensions():
    circle = [[*cube, *[(0, 0)] * 40] for cube in cubes.cubical_complexes.Sphere(1).maximal_cells()]
    for X in (
        cubes.CubicalComplex([*circle, [(10**30, 10**30 + 1)] + [(-7, -7)] * 41]),
        cubes.CubicalComplex([[(0, 1)], [(0, 1), (2, 3)]], maximality_check=False),
        cubes.cubical_complexes.KleinBottle(),
        cubes.CubicalComplex([[(-1000, -999), (3, 3)], [(-999, -999), (3, 4)], [(5, 6), (70, 71)]]),
        cubes.CubicalComplex([[(-3, -2), (1, 2)], [(-2, -1), (2, 2)], [(0, 0), (4, 4)]]),
    ):
        same_matrices(read_cubical(X), X.chain_complex())
        assert sage_amt.wrap(X).homology() == X.homology()


@pytest.mark.parametrize("shape", [(30,), (9, 12), (6, 5, 7), (1, 6, 6), (5, 4, 1)])
def test_counting_components_agrees_with_the_reduction(rng, shape):
    for density in (0.1, 0.3, 0.5, 0.7, 0.9):
        image = np.array([rng.random() < density for _ in range(np.prod(shape))]).reshape(shape)
        grid = [2 * length + 1 for length in shape]
        rows = np.array(
            [[rng.randrange(n) + 2 for n in grid] for _ in range(1 + int(density * np.prod(grid) / 2))]
        )
        for source in (complexes.cubical(image)._source, BoxSource(range(33), rows).augmented()):
            counted, small = source.by_duality(Run()), contract(source, GF(2), Run()).small
            assert [counted.size(k) for k in range(-1, 5)] == [small.size(k) for k in range(-1, 5)]


def test_a_large_image_has_its_cavities_and_tunnels():
    image = np.ones((41, 40, 45), bool)
    for place in product(range(2, 20, 2), repeat=3):
        image[place] = False
    image[30, 30, :] = image[35, :, 35] = False
    assert summary(complexes.cubical(image).homology(base_ring=GF(2), threads=2)) == {1: 2, 2: 9**3}
    for empty in (np.zeros((3, 3), bool), np.zeros((0, 2), bool)):
        assert complexes.cubical(empty).dimension() == -1
        assert complexes.cubical(empty).homology(1).invariants() == ()
