"""Small resolutions, against the listed complexes and known values."""

import json
import pickle
import random
from itertools import product
from math import comb, inf
from pathlib import Path

import pytest
from routes import route_of

from benchmarks.answers import groups, known, normal
from benchmarks.tables import all_monoids, exterior_sphere, maps_of, monoid_algebra
from sage_amt import AMTChainComplex
from sage_amt._run import Run, thresholds
from sage_amt._sage import GF, QQ, ZZ, Zmod, matrix
from sage_amt._sources.resolutions.algebras import compiled_complex, presented
from sage_amt._sources.resolutions.anick import Anick
from sage_amt._sources.resolutions.compared import OfMonoid
from sage_amt._sources.resolutions.work import Meter
from sage_amt.complexes import bar, from_presentation, hochschild

# isort: split
from sage.algebras.free_algebra import FreeAlgebra

MONOIDS = Path(__file__).parents[3] / "shared" / "samples" / "tables" / "monoids.json"
LISTED = {"without": ["resolution"]}


def random_monoid(rng, points, orders):
    """The table of a monoid of maps, with two generators."""
    while True:
        generators = [tuple(rng.choices(range(points), k=points)) for _ in range(2)]
        maps = [tuple(range(points))]
        for f in maps:
            maps += sorted({tuple(f[i] for i in g) for g in generators} - {*maps})
        if len(maps) in orders:
            return {(f, g): tuple(f[i] for i in g) for f in maps for g in maps}


@pytest.fixture
def named():
    return pytest.importorskip("sage.groups.perm_gps.permgroup_named")


@pytest.fixture
def free_group():
    return pytest.importorskip("sage.groups.free_group").FreeGroup


@pytest.fixture
def agrees(monkeypatch, capsys):
    """Compare with the listed complex, on complexes so small that no resolution would be chosen."""
    monkeypatch.setattr(thresholds, "WORTH_RESOLVING", 0)
    monkeypatch.setattr(thresholds, "BAR_CELLS_PER_TERM", 1e-9)
    monkeypatch.setattr(thresholds, "HOCHSCHILD_CELLS_PER_TERM", 1e-9)

    def check(A, *rings):
        for ring, dual in product(rings or [None], [False, True]):
            found = A.homology(base_ring=ring, cohomology=dual, verbose=True, without=["necklaces"])
            route = "".join(capsys.readouterr())
            assert "resolution: " in route and "resolution: declined" not in route
            assert found == A.homology(base_ring=ring, cohomology=dual, **LISTED)

    return check


def test_groups_with_coefficients(named, agrees):
    S3, C = named.SymmetricGroup(3), named.CyclicPermutationGroup
    for G in C(2), C(9), named.QuaternionGroup(), named.AlternatingGroup(4):
        agrees(bar(G, 3), ZZ, GF(2), QQ, Zmod(12))
    agrees(bar(C(17), 2))
    for ring in ZZ, GF(3), QQ, Zmod(4), GF(4, "a"):
        agrees(bar(S3, 3, lambda g: g.sign() * g.matrix(), base_ring=ring))
    agrees(bar(S3, 3, lambda g: g.matrix()), ZZ, GF(2))
    agrees(bar(S3, 0, lambda g: [[g.sign()]]))
    agrees(
        bar(
            [[(i + j) % 4 for i in range(4)] for j in range(4)],
            3,
            [[[2**i]] for i in range(4)],
            base_ring=GF(5),
        )
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_monoids(seed, agrees):
    table = random_monoid(random.Random(seed), 4, range(5, 11))
    agrees(bar(table, 3), ZZ, GF(2))
    agrees(bar(table, 2, lambda f: matrix(4, 4, {(f[i], i): 1 for i in range(4)})))
    agrees(hochschild(monoid_algebra(table), 2, base_ring=GF(2)))


def test_algebras(agrees):
    for coefficients in None, "dual":
        agrees(hochschild(exterior_sphere(3), 3, coefficients), ZZ, GF(3))
        agrees(hochschild(monoid_algebra(maps_of(2)), 4, coefficients))
    x = ZZ["x"].gen()
    agrees(hochschild(x.parent().quotient(x**4 - 6 * x**2 + 2**70), 3))
    units = {((i, j), (j, k)): {(i, k): 1} for i, j, k in product(range(3), repeat=3) if i <= j <= k}
    agrees(hochschild(units, 3))
    t = QQ["t"].gen()
    agrees(hochschild([[[1, 0], [0, 1]], [[0, 1], [t, 0]]], 3))


def test_an_algebra_beyond_listing():
    x = ZZ["x"].gen()
    assert groups(hochschild(x.parent().quotient(x**9), 31).homology([31])) == known("H31 = Z^8 x C9")


@pytest.mark.skipif(not MONOIDS.exists(), reason="the samples are absent")
def test_the_sample_monoids():
    for sample in json.loads(MONOIDS.read_text()):
        rows = [{int(d): m for d, m in row.items()} for row in sample["homology"]]
        expected = normal({k: (row.get(0, 0), row) for k, row in enumerate(rows)})
        assert groups(bar(sample["table"], len(rows) - 1).homology()) == expected, sample["name"]


def test_known_groups(named):
    low = "H0 = Z, H1 = C2, H2 = C2, H3 = C2 x C12, H4 = C2, H5 = C2^3, H6 = C2^2"
    for G, top, text in [
        (named.SymmetricGroup(4), 10, low + ", H7 = C2^2 x C12, H8 = C2^3, H9 = C2^4, H10 = C2^3"),
        (named.SymmetricGroup(5), 6, low),
        (named.AlternatingGroup(5), 7, "H0 = Z, H2 = C2, H3 = C30, H5 = C2^2, H6 = C2, H7 = C30"),
    ]:
        assert groups(bar(G, top).homology()) == known(text)
        orders = {k: G.homology(k, algorithm="amt").gens_orders() for k in range(top + 1)}
        assert normal({k: (row.count(0), row) for k, row in orders.items()}) == known(text)


def test_sylow_subgroups_against_the_whole_group(named):
    for G in named.PSL(2, 7), named.TransitiveGroup(6, 13), named.DihedralGroup(9), named.SymmetricGroup(1):
        A = bar(G, 4)
        for k in range(1, 5):
            for name in "homology", "cohomology":
                orders = getattr(G, name)(k, algorithm="amt").gens_orders()
                assert normal({k: (0, orders)}) == groups(getattr(A, name)([k]))
            assert G.cohomology(k, 3, algorithm="amt").order() == 3 ** A.betti(k, GF(3))


def test_methods_of_permutation_groups(named):
    G = named.SymmetricGroup(3)
    assert [named.MathieuGroup(n).homology(3, algorithm="amt").order() for n in (11, 12)] == [8, 48]
    for p in 0, 2:
        assert G.homology(3, p, algorithm="amt") == G.homology(3, p, algorithm="amt", **LISTED)
    with pytest.raises(ValueError, match="p must be 0 or prime"):
        G.homology(3, 4, algorithm="amt")
    with pytest.raises(ValueError, match="non-negative"):
        G.homology(-1, algorithm="amt")
    with pytest.raises(MemoryError, match="Sylow subgroup of the order 32,768"):
        named.SymmetricGroup(16).homology(3, algorithm="amt")
    with pytest.raises(MemoryError, match="memory_limit"):
        named.MathieuGroup(24).homology(4, algorithm="amt", memory_limit="10 MB")


def test_nerves(named):
    X = named.CyclicPermutationGroup(3).nerve()
    for dim, options in product([0, 1, [0, 2]], [{}, {"reduced": False}, {"base_ring": GF(3)}]):
        assert str(X.homology(dim, algorithm="amt", **options)) == str(X.homology(dim, **options))
    assert str(X.cohomology(40, algorithm="amt")) == "C3"


def test_infinite_groups(free_group):
    F = free_group("a,b,c")
    a, b, c = F.gens()
    central = [a * c / a / c, b * c / b / c]
    for G, text in [
        (F, "H1 = Z^3"),
        (F / [a * b / a / b, *central], "H1 = Z^3, H2 = Z^3, H3 = Z"),
        (F / [a * b / a / b / c, *central], "H1 = Z^2, H2 = Z^2, H3 = Z"),
        ((F / [a * b * a / b, c]).rewriting_system(), "H1 = Z x C2"),
        (F / [a**2, b**3, c], "H1 = C6, H3 = C6"),
        (F / [b * a / b / a**3, c], "H1 = Z x C2"),
        (F / [a**2, b**3, (a * b) ** 4, c], "H1 = C2, H2 = C2, H3 = C2 x C12, H4 = C2"),
    ]:
        assert groups(from_presentation(G, 4).homology()) == known("H0 = Z, " + text)
    oriented = from_presentation(F / [a * b * a / b, c], 2, {a: [[1]], "b": [[-1]], c: [[1]]})
    assert groups(pickle.loads(pickle.dumps(oriented)).homology()) == known("H0 = C2, H1 = Z, H2 = Z")
    with pytest.raises(ValueError, match="matrix of a is not invertible"):
        from_presentation(F, 2, [[[2]], [[1]], [[1]]])


@pytest.mark.parametrize("seed", range(4))
def test_a_monoid_presented_by_its_table(seed):
    table = random_monoid(random.Random(seed), 3, range(4, 8))
    elements, one = sorted(set(table.values())), (0, 1, 2)
    P = elements, [([x, y], [z]) for (x, y), z in table.items()] + [([one], [])]
    module = {f: matrix(3, 3, {(f[i], i): 1 for i in range(3)}) for f in elements}
    for M in None, module:
        assert groups(from_presentation(P, 2, M).homology()) == groups(bar(table, 2, M).homology(**LISTED))


def test_presented_algebras():
    F = FreeAlgebra(ZZ, 3, "x,y,z")
    x, y, z = F.gens()
    commuting = [y * x - x * y, z * x - x * z, z * y - y * z]
    assert from_presentation((F, commuting), 3).betti() == {k: comb(3, k) for k in range(4)}
    sl2 = [x * y - y * x - z, z * x - x * z - 2 * x, z * y - y * z + 2 * y]
    assert groups(from_presentation((F, sl2), 3).homology()) == known("H0 = Z, H1 = C2^2, H3 = Z")
    assert from_presentation((F, [2 * x * x]), 2, QQ).betti() == {0: 1, 1: 3, 2: 1}
    with pytest.raises(ValueError, match="leading coefficient is no unit"):
        from_presentation((F, [2 * x * x]), 2)
    with pytest.raises(ValueError, match="constant term"):
        from_presentation((F, [x * x - 1]), 2)


def test_bad_presentations():
    with pytest.raises(ValueError, match=r"overlap b\*a\*b\*a\*b leaves .* limit=5"):
        from_presentation(("ab", [("aba", "bab")]), 2, limit=5)
    with pytest.raises(ValueError, match="'ac' is not a word"):
        from_presentation(("ab", [("ac", "")]), 2)
    with pytest.raises(ValueError, match=r"no left module: a\*a - 1"):
        from_presentation(("a", {"aa": ""}), 2, [[[2]]])
    with pytest.raises(TypeError, match="expected a finitely presented group"):
        from_presentation(ZZ, 2)


def test_fusion_at_several_primes(named):
    """The normalizer of a Sylow subgroup does not control the fusion in these. The values are HAP's."""
    for G, text in [
        (named.AlternatingGroup(6), "H2 = C6, H3 = C60"),
        (named.AlternatingGroup(8), "H2 = C2, H3 = C12"),
        (named.PSL(3, 3), "H3 = C24"),
        (named.PSL(3, 4), "H2 = C4 x C12, H3 = C5"),
    ]:
        orders = {k: G.homology(k, algorithm="amt").gens_orders() for k in (1, 2, 3)}
        assert normal({k: (0, row) for k, row in orders.items()}) == known(text)


@pytest.mark.parametrize("seed", range(6))
def test_kernels_against_the_matching(seed):
    """Two resolutions that share nothing, in degrees beyond listing."""
    rng = random.Random(seed)
    monoids = (bar(random_monoid(rng, 5, range(8, 30)), 6) for _ in range(1000))
    A = next(A for A in monoids if groups(A.homology(range(2, 7))))
    matched = OfMonoid(A._source)
    matched.reach(7, inf)
    small = AMTChainComplex._from_source(matched.complex(range(8)))
    for ring in ZZ, GF(2), Zmod(4):
        assert A.cohomology(range(7), ring) == small.cohomology(range(7), ring)


def test_blocks_that_repeat():
    # A rectangular band, with two more elements that act on it as its identity does.
    table = [[0, 1, 0, 1, 0, 0, 0], [0, 1, 0, 1, 0, 0, 1], [2, 3, 2, 3, 2, 2, 2], [2, 3, 2, 3, 2, 2, 3]]
    table += [[0, 1, 0, 1, 0, 0, 4], [0, 1, 0, 1, 0, 0, 5], list(range(7))]
    A = bar(table, 200)
    assert A.homology(range(6)) == A.homology(range(6), **LISTED)
    assert A.homology(200) == A.homology(200, threads=1) and A.betti(200, threads=1) == 2**198
    for ring in Zmod(4), GF(2)["t"]:
        assert A.homology(range(6), ring) == A.homology(range(6), ring, **LISTED)
    with pytest.raises(MemoryError):
        A.homology(200, Zmod(4))


def test_small_monoids_without_a_run():
    for table, top in product(all_monoids(3) + all_monoids(4)[::7] + [[[0, 0], [1, 1]]], [0, 4]):
        A = bar(table, top)
        for dim, ring in (None, ZZ), (top, GF(2)), (range(top), ZZ):
            assert A.cohomology(dim, ring) == A.cohomology(dim, ring, **LISTED)
    A.homology().clear()
    assert A.homology() and A == pickle.loads(pickle.dumps(A)) == bar(tuple(table), top)
    with pytest.raises(ValueError, match="truncated"):
        A.homology(5)
    with pytest.raises(ValueError, match="is 2, which is not among the elements"):
        bar([[0, 1], [1, 2]], 2)


def test_the_kernel_follows_anicks_recursion():
    algebras = [
        (exterior_sphere(3), ZZ, 7),
        (exterior_sphere(3), Zmod(6), 7),
        (monoid_algebra(maps_of(2)), ZZ, 9),
    ]
    for table, ring, top in algebras:
        source = hochschild(table, top, base_ring=ring)._source
        algebra = presented(source, source.generators(), Meter())
        resolution = Anick(algebra.system, algebra.module)
        complexes = (
            compiled_complex(algebra, resolution, top, Meter()),
            resolution.complex(resolution.chains(top)),
        )
        ours, theirs = (list(C.boundaries(top, None, Run()).chains(ring)) for C in complexes)
        assert ours == theirs and any(ours)


@pytest.mark.parametrize("coefficients", [None, "dual"])
@pytest.mark.parametrize("ring", [ZZ, GF(2), Zmod(4)], ids=str)
def test_anicks_complex_up_to_symmetry(coefficients, ring, monkeypatch):
    monkeypatch.setattr(thresholds, "WORTH_SPLITTING", 0)
    monkeypatch.setattr(thresholds, "RESOLVED_PIECE", 2000)
    A = hochschild(exterior_sphere(3), 9, **({"coefficients": coefficients} if coefficients else {}))
    others = ["necklaces"]
    for method in A.homology, A.cohomology:
        route, whole = (
            route_of(method, base_ring=ring, without=off) for off in (others, [*others, "symmetry"])
        )
        assert route.answer == whole.answer and "resolution" in whole.taken
        assert "grading" in route.taken - whole.taken
