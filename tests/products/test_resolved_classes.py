"""Generators, products and induced maps from small resolutions, against those of the listed complexes."""

import gzip
import pickle
import random
from itertools import product
from pathlib import Path

import pytest

from benchmarks.tables import exterior_sphere, maps_of, monoid_algebra
from sage_amt import transfer
from sage_amt._run import thresholds
from sage_amt._sage import GF, QQ, ZZ, Zmod, matrix, vector
from sage_amt.complexes import bar, hochschild

LISTED = {"without": ["resolution"]}
BAND = [[0, 1, 0, 1, 0], [0, 1, 0, 1, 1], [2, 3, 2, 3, 2], [2, 3, 2, 3, 3], [0, 1, 2, 3, 4]]


def cyclic(n):
    return [[(i + j) % n for j in range(n)] for i in range(n)]


def truncated(n, c=0):
    """ZZ[x] / (x^n - c)"""
    return {(i, j): {(i + j) % n: c if i + j >= n else 1} for i in range(n) for j in range(n)}


@pytest.fixture
def named():
    return pytest.importorskip("sage.groups.perm_gps.permgroup_named")


@pytest.fixture(params=[1, 3])
def first(request, monkeypatch):
    """Return a function that makes a complex take its classes from a resolution from this degree on."""
    monkeypatch.setattr(thresholds, "GRADED_SHARE", 1)
    monkeypatch.setattr(thresholds, "HOCHSCHILD_CELLS_PER_TERM", 1e-9)
    monkeypatch.setattr(thresholds, "BAR_CELLS_PER_TERM_OF_MAPS", 1e-9)

    def resolve(A):
        monkeypatch.setattr(thresholds, "CLASSES_RESOLVED", A.free_module_rank(request.param + 1))
        assert A.homology_with_basis()._is_resolved(request.param)
        return A

    return resolve


def check_generators(A, ring):
    for dual in False, True:
        H, L = (A.homology_with_basis(ring, dual, **options) for options in ({}, LISTED))
        for k, pairs in A.homology(base_ring=ring, generators=True, cohomology=dual).items():
            assert H.invariants(k) == L.invariants(k) and len(pairs) == len(H.gens(k))
            for x, (_, z) in zip(H.gens(k), pairs):
                assert z == x.to_cycle() and H(z) == x and L(z) == L(x)  # each checks that z is a cycle
                assert A.homology_class(k, z, ring, cohomology=dual) == x.to_vector()
            assert all(L(H(y.to_cycle()).to_cycle(k), k) == y for y in L.gens(k))


def check_products(A, ring, top):
    H, L = A.cohomology_ring(ring), A.cohomology_ring(ring, **LISTED)
    for p, q in product(range(top + 1), repeat=2):
        for x, y in product(H.gens(p)[:3], H.gens(q)[-3:]) if p + q <= top else ():
            assert L(x * y) == L(x) * L(y)
        for x, z in product(H.gens(p)[:2], H.dual().gens(q)[-2:]):
            assert L.dual()(x.cap_product(z)) == L(x).cap_product(L.dual()(z))
            assert x.eval(z) == L(x).eval(L.dual()(z))


@pytest.mark.parametrize("ring", [ZZ, Zmod(4)], ids=str)
def test_monoids(first, named, ring):
    for M in named.SymmetricGroup(3), named.KleinFourGroup(), cyclic(3), BAND:
        A = first(bar(M, 4))
        check_generators(A, ring)
        check_products(A, ring, 4)


def test_odd_classes_anticommute(first):
    A = first(bar(GF(3) ** 2, 3))
    check_products(A, GF(3), 3)
    H, L = A.cohomology_ring(GF(3)), A.cohomology_ring(GF(3), **LISTED)
    assert all(L(x.bockstein()) == L(x).bockstein() for x in H.gens(1) + H.gens(2))


def test_operations(first, named):
    A = first(bar(named.DihedralGroup(4), 3))
    H, L = A.cohomology_ring(GF(2)), A.cohomology_ring(GF(2), **LISTED)
    for x in H.gens(1) + H.gens(2):
        assert x.Sq(1) == x.bockstein() and L(x.Sq(1)) == L(x).Sq(1)
        assert L.change_ring(ZZ)(x.bockstein(ZZ)) == L(x).bockstein(ZZ)
    for z in H.dual().gens():
        assert L.dual()(z.bockstein()) == L.dual()(z).bockstein()
    _, z = A.homology(3, generators=True)[-1]
    assert z.is_cycle() and not (2 * z).is_boundary() and (4 * z).is_boundary()
    assert A.bounding_chain(3, 4 * z).boundary() == 4 * z
    with pytest.raises(ValueError, match="not a cycle"):
        A.homology_class(3, z.leading_term() + z.parent().monomial((named.DihedralGroup(4).gen(0),) * 3) * 7)


def test_coefficients(first, named):
    S3 = named.SymmetricGroup(3)
    for ring in ZZ, GF(3), GF(4, "a"):
        check_generators(first(bar(S3, 3, lambda g: g.sign() * g.matrix(), base_ring=ring)), ring)
    maps = maps_of(2)
    check_generators(first(bar(maps, 3, lambda f: matrix(2, 2, {(f[i], i): 1 for i in range(2)}))), ZZ)
    check_generators(first(bar(cyclic(4), 3, [[[2**i]] for i in range(4)], base_ring=GF(5))), GF(5))
    check_generators(first(bar(BAND, 3)), QQ["s, t"].fraction_field())


def test_algebras(first):
    units = {((i, j), (j, k)): {(i, k): 1} for i, j, k in product(range(2), repeat=3) if i <= j <= k}
    divided = {(i, j): {i + j: 1 + i * j} for i in range(3) for j in range(3 - i)}  # x x = 2 y
    for table, ring in [
        (truncated(3, 2), GF(3)),
        (monoid_algebra(maps_of(2)), ZZ),
        (units, ZZ),
        (divided, ZZ),
    ]:
        A = first(hochschild(table, 3, base_ring=ring))
        check_generators(A, ring)
        check_products(A, ring, 3)


def test_the_exterior_algebra(monkeypatch):
    monkeypatch.setattr(thresholds, "CLASSES_RESOLVED", 1)
    monkeypatch.setattr(thresholds, "HOCHSCHILD_CELLS_PER_TERM", 1e-9)
    check_products(hochschild(exterior_sphere(3), 3), ZZ, 3)


def on_cells(H, K, images):
    """The map that changes each letter of a cell, as ``images`` says for its place."""

    def apply(degrees, z):
        result = {}
        for cell, value in z:
            for terms in product(*(images(i, x).items() for i, x in enumerate(cell))):
                word, coefficient = tuple(x for x, _ in terms), value
                for _, factor in terms:
                    coefficient *= factor
                result[word] = result.get(word, 0) + coefficient
        return result

    return transfer(apply, [H], K)


@pytest.mark.parametrize("seed", range(3))
def test_homomorphisms_of_groups(first, named, seed):
    rng, D4 = random.Random(seed), named.DihedralGroup(4)
    V = named.KleinFourGroup()
    phi = rng.choice([D4.hom(rng.sample(list(V)[1:], 2), V), D4.hom([D4.gen(0), D4.gen(0) * D4.gen(1)], D4)])
    A = first(bar(D4, 3))
    for ring in ZZ, GF(2):
        f = A.homology_with_basis(ring).induced_map(phi)
        direct = on_cells(f.domain(), f.codomain(), lambda i, x: {} if phi(x).is_one() else {phi(x): 1})
        assert all(f(z) == direct(z) for z in f.domain().gens()) and any(map(f, f.domain().gens(3)))
    g = f.codomain().dual().induced_map(phi, A)
    for x, z in product(g.domain().gens(), f.domain().gens()):
        assert g(x).eval(z) == x.eval(f(z))
    assert all(g(x * y) == g(x) * g(y) for x, y in product(g.domain().gens(1), g.domain().gens(2)))
    assert pickle.loads(pickle.dumps(g)).to_matrix(3) == g.to_matrix(3)


def test_shapiros_isomorphism(named):
    S3, C2 = named.SymmetricGroup(3), named.SymmetricGroup(2)
    B = bar(S3, 9, lambda g: g.matrix())
    f = bar(C2, 9).homology_with_basis().induced_map(S3, B, [[0], [0], [1]])
    assert [f.to_matrix(k).list() for k in (3, 9)] == [[1], [1]] and f.codomain().invariants(9) == (2,)
    with pytest.raises(ValueError, match="does not commute with the action of"):
        f.domain().induced_map(S3, B, [[1], [0], [0]])
    with pytest.raises(ValueError, match="differ in rank"):
        f.domain().induced_map(S3, B)


def test_homomorphisms_of_algebras(first):
    A, B = first(hochschild(truncated(4), 3)), hochschild(truncated(3), 3)
    phi = {0: {0: 1}, 1: {1: 1, 2: 3}, 2: {2: 1}, 3: {}}
    f = A.homology_with_basis().induced_map(phi, B)
    direct = on_cells(f.domain(), f.codomain(), lambda i, x: phi[x])
    assert all(f(z) == direct(z) for z in f.domain().gens()) and f.to_matrix(3)
    x = ZZ["x"].gen()
    R, S = (x.parent().quotient(x**n) for n in (4, 3))
    g = hochschild(R, 3).homology_with_basis().induced_map(R.hom([S(x + 3 * x**2)]))
    assert all(g.to_matrix(k) == f.to_matrix(k) for k in range(4))
    with pytest.raises(ValueError, match=r"fails for the pair \(1, 1\)"):
        f.domain().induced_map({**phi, 2: {2: 2}}, B)
    with pytest.raises(ValueError, match="unit to the unit"):
        f.domain().induced_map(matrix(3, 4), B)


def test_bad_homomorphisms():
    H, B = bar(cyclic(4), 2).homology_with_basis(), bar(cyclic(2), 2)
    for arguments, error, words in [
        (([0, 1, 1, 1], B), ValueError, r"fails for the pair \(1, 1\)"),
        (([0, 1, 0, 5], B), ValueError, "the image of 3 is 5"),
        (([0, 1], B), ValueError, "no value at 2"),
        (([0, 1, 0, 1],), TypeError, "the complex at its other end"),
        (([0, 1, 0, 1], hochschild(truncated(2), 2)), TypeError, "two bar complexes"),
        (([0, 1, 0, 1], B, [[1, 0]]), ValueError, "must be 1 x 1"),
    ]:
        with pytest.raises(error, match=words):
            H.induced_map(*arguments)


def test_beyond_listing(named):
    H = bar(named.QuaternionGroup(), 16).cohomology_ring()
    (e,) = H.gens(4)
    assert (e**4).additive_order() == 8 and H((e**4).to_cycle()) == e**4
    # The group of order 2, with eight identities adjoined one after another.
    table = [[x ^ y if max(x, y) < 2 else min(x, y) for y in range(10)] for x in range(10)]
    A = bar(table, 11)
    ((_, z),) = A.homology(11, generators=True, base_ring=GF(2))
    ((_, c),) = A.cohomology(11, GF(2), generators=True)
    assert z.is_cycle() and not z.is_boundary() and sum(value * c[cell] for cell, value in z) == 1
    for word in product([0, 1, 5], repeat=3):
        cell = (1,) * 4 + word + (1,) * 5
        inner = [(*cell[: i - 1], table[cell[i - 1]][cell[i]], *cell[i + 1 :]) for i in range(1, 12)]
        assert sum(map(c, [cell[1:], *inner, cell[:-1]])) == 0
    x = pickle.loads(pickle.dumps(A.cohomology_ring(GF(2)).gens(1)[0] ** 11))
    assert x.parent()(pickle.loads(pickle.dumps(c))) == x != 0
    with pytest.raises(MemoryError, match="more than can be listed"):
        A.bounding_chain(11, z + z, GF(2))


def test_a_stored_class_keeps_its_meaning():
    """Commit 262a981 stored a generator of H_10 of Klein's four-group, with its cycle."""
    path = Path(__file__).parents[1] / "data" / "release_1" / "class_of_a_large_bar_complex.pickle.gz"
    x, cycle = pickle.loads(gzip.decompress(path.read_bytes()))
    assert dict(x.to_cycle()) == cycle == dict(pickle.loads(pickle.dumps(x)).to_cycle())
    H = bar([[i ^ j for j in range(4)] for i in range(4)], 10).homology_with_basis()
    assert H._is_resolved(10) and H(x) == H(cycle, 10) and H(x).to_vector() != x.to_vector()


def test_large_complexes_are_compared_without_their_cells():
    A, B = (
        bar({(kind(i), kind(j)): (i + j) % 4 for i, j in product(range(4), repeat=2)}, 30)
        for kind in (int, ZZ)
    )
    assert A == B != bar([[i ^ j for j in range(4)] for i in range(4)], 30)


def test_a_cocycle_that_is_a_function_does_what_a_chain_does(monkeypatch):
    monkeypatch.setattr(thresholds, "CLASSES_RESOLVED", 0)
    monkeypatch.setattr(thresholds, "COCHAIN_CELLS", 0)
    A = bar([[i ^ j for j in range(4)] for i in range(4)], 7)
    (_, a), (_, b), *_ = A.cohomology(7, GF(2), generators=True)
    assert (
        str(a).startswith("Cocycle")
        and not a.coboundary()
        and len(a) == len(a.support()) == a.vector().hamming_weight()
    )
    assert all(a[cell] == value for cell, value in a) and not hasattr(a, "no_such_method")
    assert A.homology_class(7, 3 * a - b + (a - a), GF(2), cohomology=True)[:3] == vector(GF(2), [1, 1, 0])
    huge = bar([[i ^ j for j in range(4)] for i in range(4)], 24).cohomology(24, GF(2), generators=True)[0][1]
    with pytest.raises(MemoryError, match="a cochain on"):
        huge.support()
