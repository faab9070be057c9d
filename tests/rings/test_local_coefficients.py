"""Local coefficients, against covers, duality, Sage, and the Alexander polynomials of the tables."""

import pickle
from itertools import product

import numpy as np
import pytest

import sage_amt
from sage_amt._sage import GF, QQ, ZZ, matrix
from sage_amt.complexes import abelian_cover, twisted

# isort: split
from sage.combinat.permutation import Permutation
from sage.groups.free_group import FreeGroup
from sage.groups.perm_gps.permgroup_named import SymmetricGroup
from sage.topology import cubical_complex, delta_complex, simplicial_set_examples
from sage.topology import simplicial_complex_examples as examples
from sage.topology.simplicial_complex import SimplicialComplex

cubes = cubical_complex.cubical_complexes


def shown(A):
    return [str(H) for H in A.homology().values()]


def test_orientation_coefficients():
    for K in examples.KleinBottle(), delta_complex.delta_complexes.KleinBottle(), cubes.KleinBottle():
        A = sage_amt.wrap(K)
        a, b = (z for _, z in A.cohomology(1, GF(2), generators=True))
        found = sorted(shown(twisted(K, dict.fromkeys(z.support(), -1))) for z in (a, b, a + b))
        # One of the three characters is the orientation, for which Poincaré duality holds.
        assert found == [["C2", "C2", "0"], ["C2", "C2", "0"], ["C2", "Z", "Z"]]


def test_a_permutation_representation_gives_the_cover():
    K, S = examples.KleinBottle(), SymmetricGroup(3)
    G, seen = K.fundamental_group(), set()
    for images in product(S, repeat=G.ngens()):
        if any(r(images) != S.one() for r in G.relations()):
            with pytest.raises(ValueError, match=r"not flat.*2-cell \(\d, \d, \d\)"):
                twisted(K, images)
        elif S.subgroup(images).order() == 6:
            A = twisted(K, G.hom(images, S))
            assert A == twisted(K, images) == pickle.loads(pickle.dumps(A))
            assert twisted(K, [Permutation([g(i) for i in (1, 2, 3)]) for g in images]) == A
            assert twisted(K, [np.array(g.matrix().list(), int).reshape(3, 3) for g in images]) == A
            seen.add(tuple(shown(A)))
    assert seen == {("Z", "Z x C2", "0")}  # a cover of odd degree is a Klein bottle again
    X = simplicial_set_examples.RealProjectiveSpace(3)  # it has degenerate faces
    assert shown(twisted(X, [SymmetricGroup(2).gen()])) == ["Z", "0", "0", "Z"]
    A = twisted(X, [-1])
    assert pickle.loads(pickle.dumps(A)) == A
    turn = matrix([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    moore = examples.MooreSpace(3)
    moore = SimplicialComplex([[str(v) for v in facet] for facet in moore.facets()])  # Sage 9.5 sorts them
    assert shown(twisted(moore, [turn])) == ["Z", "0", "Z x Z"]
    circle = examples.Sphere(1)
    assert shown(twisted(circle, {FreeGroup(1).gen(0): turn})) == ["Z", "Z"]


def test_cubes_of_dimension_three():
    X = cubes.Torus().product(cubes.Sphere(1))
    H = abelian_cover(X, GF(2)).homology()
    assert [M.ngens() for M in H.values()] == [1, 0, 0, 0]


def torus_link_complement(p, q):
    """A box of cubes, less those along a grid diagram: its rows lie in one layer, its columns in another."""
    n, link = p + q, set()
    for i in range(n):
        j, h = (i + p) % n, (i - p) % n
        link |= {(2 * i + 1, y, 1) for y in range(2 * min(i, j) + 1, 2 * max(i, j) + 2)}
        link |= {(x, 2 * i + 1, 3) for x in range(2 * min(i, h) + 1, 2 * max(i, h) + 2)}
        link |= {(2 * i + 1, 2 * i + 1, 2), (2 * i + 1, 2 * j + 1, 2)}
    box = product(range(2 * n + 1), range(2 * n + 1), range(5))
    cells = [[(a, a + 1) for a in corner] for corner in box if corner not in link]
    return cubical_complex.CubicalComplex(cells, maximality_check=False)


@pytest.mark.parametrize(("p", "q", "coefficients"), [(2, 3, [1, -1, 1]), (2, 4, [1, 1]), (3, 3, [1, -1])])
def test_alexander_polynomials(p, q, coefficients):
    """They are t^2 - t + 1, xy + 1 and xyz - 1; the coefficients do not depend on the variables."""
    H = abelian_cover(torus_link_complement(p, q)).homology(1)
    assert H.base_ring().ngens() == ZZ(p).gcd(q)
    order = H.alexander_polynomial().coefficients()
    assert coefficients in (order, [-c for c in order])


def test_bad_input():
    circle = examples.Sphere(1)
    assert shown(twisted(circle, {(1, 0): 2, (0, 2): 2}, GF(5))) != shown(twisted(circle, {}, GF(5)))
    assert shown(twisted(circle, {(1, 0): 2, (1, 2): 2}, QQ)) == shown(twisted(circle, lambda edge: 1, QQ))
    for representation, message in [
        ({(0, 1): 2}, "not invertible"),
        ({(0, 5): 1}, "not an edge"),
        ({(0, 1): 1, (1, 0): -1}, "twice"),
        ({(0, 1): 1, (1, 2): matrix.identity(2)}, "1 x 1"),
        ({(0, 1): 1.0}, "inexact"),
        ([1, 1], "1 generators"),
    ]:
        with pytest.raises(ValueError, match=message):
            twisted(circle, representation)
    with pytest.raises(TypeError, match="local coefficients need"):
        twisted(circle.chain_complex(), {})
    with pytest.raises(ValueError, match="not a basis"):
        abelian_cover(circle, cycles=[{(0, 1): 2, (1, 2): 2, (2, 0): 2}])
    assert shown(abelian_cover(examples.Sphere(2))) == ["Z", "0", "Z"]
    assert abelian_cover(SimplicialComplex()).homology() == {}


def test_sage_twisted_homology():
    circle = simplicial_set_examples.Sphere(1)
    if not hasattr(circle, "twisted_homology"):
        pytest.skip("this Sage has no twisted homology")
    X = circle.wedge(simplicial_set_examples.Sphere(2))
    assert [X.twisted_homology(n, algorithm="amt").rank() for n in range(3)] == [0, 0, 1]
    X = simplicial_set_examples.RealProjectiveSpace(2)  # covered by a sphere, whose orientation is reversed
    H = [X.twisted_homology(n, algorithm="amt") for n in range(3)]
    ring = H[0].base_ring()
    assert [M.ngens() for M in H] == [1, 0, 1]
    for M, f in (H[0], ring.gen() - 1), (H[2], ring.gen() + 1):
        assert M.presentation().list() in ([f], [-f])
    assert simplicial_set_examples.Sphere(2).twisted_homology(2, algorithm="amt").invariants() == (0,)
