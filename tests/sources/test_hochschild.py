"""Hochschild and bar complexes."""

import pickle

import pytest
from algebras import (
    DUAL_NUMBERS,
    check_by_grade,
    check_definition,
    check_generators,
    check_splitting,
    cyclic,
    split_small,  # noqa: F401
)
from known import summary, unimodular

from benchmarks.tables import exterior_sphere, maps_of, monoid_algebra
from sage_amt._sage import GF, QQ, ZZ, matrix
from sage_amt.complexes import bar, hochschild

MATRICES = {((i, j), (j, l)): {(i, l): 1} for i in range(2) for j in range(2) for l in range(2)}


def symmetric(n):
    return {(f, g): h for (f, g), h in maps_of(n).items() if len(set(h)) == n}


def quotient(polynomial):
    """The table of the polynomials modulo one, in the basis of powers."""
    x, n = polynomial.parent().gen(), polynomial.degree()
    return [[(x ** (i + j) % polynomial).padded_list(n) for j in range(n)] for i in range(n)]


def quaternions(a, b):
    sign = lambda i, j: (-1) ** (i >> 1 & j & 1) * a ** (i & j & 1) * b ** ((i & j) >> 1)  # noqa: E731
    return {(i, j): {i ^ j: sign(i, j)} for i in range(4) for j in range(4)}


x = ZZ["x"].gen()
GRADED = {
    "exterior": lambda: hochschild(exterior_sphere(3), 2),
    "exterior, dual": lambda: hochschild(exterior_sphere(3), 2, "dual"),
    "maps": lambda: hochschild(monoid_algebra(maps_of(2)), 4),
    "S_3": lambda: hochschild(monoid_algebra(symmetric(3)), 2),
    "C_5": lambda: hochschild(monoid_algebra({(i, j): (i + j) % 5 for i in range(5) for j in range(5)}), 2),
    "matrices": lambda: hochschild(MATRICES, 3),
    "truncated": lambda: hochschild(quotient(x**4), 3),
    "quaternions": lambda: hochschild(quaternions(-1, 3), 3),
    "fractions": lambda: hochschild(quaternions(QQ((1, 2)), 0), 3),
    "huge": lambda: hochschild(quotient(x**3 - 2**80), 3),
    "GF(9)": lambda: hochschild(quaternions(GF(9).gen(), 0), 2),
}


@pytest.mark.parametrize("name", GRADED)
def test_splitting_keeps_the_complex(name, split_small):  # noqa: F811
    check_splitting(GRADED[name])
    check_by_grade(GRADED[name]())


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_cyclic_groups(n, split_small):  # noqa: F811
    assert summary(bar(cyclic(n), 4).homology()) == {0: (0,)} | ({1: (n,), 3: (n,)} if n > 1 else {})


def test_long_words():
    assert summary(bar(cyclic(2), 101).homology([100, 101])) == {101: (2,)}
    assert summary(hochschild(DUAL_NUMBERS, 70).homology([69, 70])) == {69: (2, 0), 70: (0,)}


def test_symmetric_groups():
    assert summary(bar(symmetric(3), 5).homology()) == {0: (0,), 1: (2,), 3: (6,), 5: (2,)}
    assert summary(bar(symmetric(4), 3).homology()) == {0: (0,), 1: (2,), 2: (2,), 3: (2, 12)}


def test_a_group_algebra_splits_by_centralizers():
    H = hochschild(monoid_algebra(symmetric(3)), 3).homology_by_grade(3)
    assert summary(H) == {(0, 1, 2): (6,), (0, 2, 1): (2,), (1, 2, 0): (3,)}


def test_a_semigroup_with_a_sphere():
    band = {((a, b), (c, d)): (a, d) for a in range(2) for b in range(2) for c in range(2) for d in range(2)}
    A = bar(band, 3)  # Fiedorowicz's monoid
    check_definition(A)
    assert summary(A.homology()) == {0: (0,), 2: (0,)}


def test_shapiro(split_small):  # noqa: F811
    A = bar(symmetric(3), 3, lambda f: matrix(3, 3, {(f[i], i): 1 for i in range(3)}))
    check_definition(A)
    assert A.homology() == bar(cyclic(2), 3).homology()


def test_known_values():
    assert summary(hochschild(monoid_algebra(maps_of(3)), 2).homology()) == {0: (0,) * 6, 1: (2, 2, 2, 6)}
    H = summary(hochschild(exterior_sphere(3), 5).homology())
    assert [H[k].count(0) for k in range(6)] == [4, 11, 21, 38, 59, 92]
    assert [sum(d > 0 and d % 2 == 0 for d in H[k]) for k in range(6)] == [3, 6, 12, 15, 26, 31]


def test_the_unit_may_hide_in_any_basis(rng, split_small):  # noqa: F811
    f = x**3 - 2 * x**2
    expected = hochschild(quotient(f), 3).homology()
    for U, inverse in [
        unimodular(rng, 3),
        (M := matrix([[2, 3, 0], [3, 5, 0], [0, 0, 1]]), M.inverse_of_unit()),
    ]:
        basis = [ZZ["x"](list(row)) for row in U]
        table = [[list((matrix([(a * b % f).padded_list(3)]) * inverse)[0]) for b in basis] for a in basis]
        assert hochschild(table, 3).homology() == expected
    assert summary(hochschild(MATRICES, 3).homology()) == {0: (0,)}  # Morita invariance


def test_cohomology_with_coefficients_in_the_algebra():
    assert summary(hochschild(DUAL_NUMBERS, 2, "dual").cohomology()) == {0: (0, 0), 1: (0,), 2: (2, 0)}
    H = hochschild(monoid_algebra(maps_of(2)), 1, "dual").cohomology(0)
    assert H.invariants() == (0, 0)  # the centre: 1, and the constant maps minus the swap


def test_bimodules_by_matrices():
    trivial = [matrix([[1]])] * 3
    table = [[[int(l == (i + j) % 3) for l in range(3)] for j in range(3)] for i in range(3)]
    assert hochschild(table, 3, (trivial, trivial)).homology() == bar(cyclic(3), 3).homology()
    with pytest.raises(ValueError, match=r"no bimodule.*triple"):
        hochschild(table, 3, (trivial, [matrix([[c]]) for c in (1, 2, 4)]))
    with pytest.raises(ValueError, match="unit does not act"):
        hochschild(table, 3, (trivial, [matrix([[0]])] * 3))


def test_stock_sage():
    module = pytest.importorskip("sage.combinat.symmetric_group_algebra")
    from sage.algebras.clifford_algebra import ExteriorAlgebra

    S, E = module.SymmetricGroupAlgebra(ZZ, 3), ExteriorAlgebra(GF(2), ["a", "b"])
    for H in S.hochschild_complex(S.trivial_representation()), E.hochschild_complex(E):
        for d in range(2):
            assert H.homology(d, algorithm="amt") == H.homology(d)
            assert H.cohomology(d, algorithm="amt") == H.cohomology(d)


def test_sage_objects():
    groups = pytest.importorskip("sage.groups.perm_gps.permgroup_named")
    from sage.algebras.finite_dimensional_algebras.finite_dimensional_algebra import FiniteDimensionalAlgebra
    from sage.groups.additive_abelian.additive_abelian_group import AdditiveAbelianGroup
    from sage.matrix.matrix_space import MatrixSpace
    from sage.sets.finite_set_maps import FiniteSetMaps

    G = groups.SymmetricGroup(3)
    assert summary(bar(G, 2, G.regular_representation()).homology()) == {0: (0,)}
    assert summary(bar(AdditiveAbelianGroup([2, 2]), 2).homology()) == {0: (0,), 1: (2, 2), 2: (2,)}
    assert bar(FiniteSetMaps(2), 3).homology() == bar(maps_of(2), 3).homology()
    assert hochschild(FiniteSetMaps(2).algebra(ZZ), 3).homology() == GRADED["maps"]().homology(range(4))
    assert hochschild(MatrixSpace(QQ, 2), 2).betti() == {0: 1, 1: 0, 2: 0}
    A = FiniteDimensionalAlgebra(QQ, [matrix([[1, 0], [0, 1]]), matrix([[0, 1], [0, 0]])])
    assert hochschild(A, 2).betti() == {0: 2, 1: 1, 2: 1}
    with pytest.raises(ValueError, match="not finite"):
        bar(ZZ, 2)


def test_generators(split_small):  # noqa: F811
    assert check_generators(GRADED["exterior"](), 2)
    [(group, z)] = check_generators(bar(cyclic(4), 3), 3)
    assert group.invariants() == (4,) and all(len(cell) == 3 for cell in z.support())


def test_truncation_sizes_and_pickles():
    A = hochschild(exterior_sphere(3), 30)
    assert A.free_module_rank(31) == 7 * 6**31
    with pytest.raises(MemoryError, match=f"{7 * 6**31:,} cells"):
        A.homology(without=["resolution"])
    with pytest.raises(MemoryError, match=r"a resolution with .* generators"):
        A.homology(without=["necklaces"])
    with pytest.raises(ValueError, match="truncated"):
        A.homology(31)
    assert pickle.loads(pickle.dumps(A)).betti(1) == 11
    with pytest.raises(MemoryError, match="cells"):
        bar(symmetric(4), 6).homology(memory_limit="4GB", without=["resolution"])


def test_bad_tables():
    with pytest.raises(ValueError, match=r"not associative.*triple \('x', 'x', 'x'\)"):
        hochschild({("x", "x"): {"y": 1}, ("x", "y"): {"y": 1}}, 2)
    with pytest.raises(ValueError, match=r"not associative.*triple \(0, 0, 1\)"):
        bar([[1, 0], [0, 0]], 2)
    with pytest.raises(ValueError, match="with a unit"):
        hochschild({("x", "x"): {"x": 2}}, 2)
    with pytest.raises(ValueError, match="not among the elements"):
        bar([[0, 1], [1, 2]], 2)
    with pytest.raises(ValueError, match="no left module"):
        bar(cyclic(2), 2, [[[1]], [[2]]])
    with pytest.raises(ValueError, match="top must be"):
        bar(cyclic(2), -1)
