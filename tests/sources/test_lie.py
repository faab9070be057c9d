"""Chevalley-Eilenberg complexes."""

import pickle
from collections import Counter
from math import comb
from unittest import mock

import pytest
from algebras import (
    SL2,
    check_by_grade,
    check_generators,
    check_splitting,
    orthogonal,
    split_small,  # noqa: F401
)
from known import unimodular
from routes import route_of

from sage_amt._run import Run
from sage_amt._run.checkpoint import Checkpoint
from sage_amt._sage import GF, QQ, ZZ, Zmod, matrix
from sage_amt._sources.algebraic.automorphisms import signs
from sage_amt.complexes import chevalley_eilenberg, general_linear, heisenberg


@pytest.fixture
def catalog():
    return pytest.importorskip("sage.algebras.lie_algebras.examples")


def filiform(n):
    return {(0, i): {i + 1: 1} for i in range(1, n - 1)}


def witt(p):
    return {(i, j): {(i + j) % p: j - i} for i in range(p) for j in range(i + 1, p)}


EXAMPLES = {
    "gl_3": lambda: general_linear(3),
    "gl_2, adjoint": lambda: general_linear(2, coefficients="adjoint"),
    "sl_2, coadjoint": lambda: chevalley_eilenberg(SL2, "coadjoint"),
    "Heisenberg": lambda: heisenberg(4),
    "Heisenberg, adjoint": lambda: heisenberg(2, coefficients="adjoint"),
    "so_5": lambda: chevalley_eilenberg(orthogonal(5)),
    "filiform": lambda: chevalley_eilenberg(filiform(8)),
    "Witt": lambda: chevalley_eilenberg(witt(7), base_ring=GF(7)),
    "wide": lambda: heisenberg(32, top=1),
    "wide, adjoint": lambda: heisenberg(31, coefficients="adjoint", top=0),
    "fractions": lambda: chevalley_eilenberg({(0, i): {i + 1: QQ((1, i))} for i in range(1, 7)}),
    "huge": lambda: chevalley_eilenberg({(i, i + 3): {6: 2**70 * (i + 1)} for i in range(3)}),
    "Zmod(4)": lambda: chevalley_eilenberg(orthogonal(4), base_ring=Zmod(4)),
    "GF(4)": lambda: chevalley_eilenberg({(i, i + 3): {6: GF(4).gen() ** i} for i in range(3)}),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_splitting_keeps_the_complex(name, split_small):  # noqa: F811
    check_splitting(EXAMPLES[name])


@pytest.mark.parametrize("name", ["gl_3", "so_5", "sl_2, coadjoint", "fractions"])
def test_grades(name, split_small):  # noqa: F811
    A = EXAMPLES[name]()
    source, ranks = A._source, A.ranks_by_grade()
    listed = Counter(
        (A.grade(source.label(k, i)), k) for k in source.degrees() for i in range(source.size(k))
    )
    assert listed == {(grade, k): n for grade, row in ranks.items() for k, n in row.items()}
    check_by_grade(A)
    assert all(A.summand(grade).free_module_rank() == row for grade, row in ranks.items())


def test_gradings_come_from_the_constants():
    assert len(general_linear(4).grade(())) == 3
    assert chevalley_eilenberg(orthogonal(5))._source.grading().moduli == [2] * 4
    assert chevalley_eilenberg(witt(7), base_ring=GF(7))._source.grading().moduli == [7]
    assert not general_linear(3).summand((9, 9)).free_module_rank()
    with pytest.raises(ValueError, match="tuple of 2 integers"):
        general_linear(3).summand(1)
    with pytest.raises(ValueError, match="not a cell"):
        heisenberg(1).grade(("z", "p1"))
    assert heisenberg(70).homology_by_grade(0) == {(0,) * 71: heisenberg(1).homology(0)}


def test_symmetries_are_found_and_checked():
    pieces = general_linear(4)._source.isotypes_up_to_symmetry(range(17), Run())
    assert max(times for _, times in pieces) == 48  # permutations, and minus the transpose
    assert all(sum(n * part.size(k) for part, n in pieces) == comb(16, k) for k in range(17))
    # Exchanging x and y keeps x x = z and y y = z, x x = w and y y = -w only up to signs that do not exist.
    constants = {(0, 0, 2): 1, (1, 1, 2): 1, (0, 0, 3): 1, (1, 1, 3): -1}
    assert signs(constants, [1, 0, 2, 3], 0)
    assert not signs(constants, [0, 1, 3, 2], 0) and signs(constants, [0, 1, 3, 2], 2)
    assert not signs(constants, [2, 1, 0, 3], 0)


def test_a_change_of_basis_keeps_the_homology(rng):
    U, inverse = unimodular(rng, 7)
    bracket = lambda u, v: sum(u[i] * v[i + 3] - u[i + 3] * v[i] for i in range(3))  # noqa: E731
    table = [[bracket(u, v) * inverse.row(6) for v in U.rows()] for u in U.rows()]
    assert chevalley_eilenberg(table).homology() == heisenberg(3).homology()


@pytest.mark.parametrize("n", [0, 1, 5, 9])
def test_heisenberg_betti_numbers(n):
    half = [comb(2 * n, k) - (comb(2 * n, k - 2) if k > 1 else 0) for k in range(n + 1)]  # Santharoubane
    assert list(heisenberg(n).betti().values()) == half + half[::-1]


def test_gl_4_over_the_integers():
    H = general_linear(4).homology()
    count = lambda test: [sum(map(test, H[k].invariants())) for k in range(17)]  # noqa: E731
    assert count(lambda d: d == 0) == [1, 1, 0, 1, 1, 1, 1, 1, 2, 1, 1, 1, 1, 1, 0, 1, 1]
    assert count(lambda d: d > 0 and d % 2 == 0)[3:13] == [15, 35, 20, 15, 55, 55, 15, 20, 35, 15]
    assert count(lambda d: d > 0 and d % 3 == 0)[5:11] == [15, 30, 15, 15, 30, 15]


def test_stock_sage(catalog):
    L = catalog.Heisenberg(ZZ, 2)
    algebras = [L, catalog.sl(QQ, 2), catalog.cross_product(GF(3))]
    for L in algebras:
        sign = 1 if hasattr(L, "representation") else -1  # Sage changed it when it added modules
        ours, stock = chevalley_eilenberg(L).chain_complex(), L.chevalley_eilenberg_complex(ncpus=1)
        assert all(ours.differential(k) == sign * stock.differential(k) for k in range(1, L.dimension() + 1))
        assert L.homology(algorithm="amt") == L.homology(ncpus=1)
        assert L.cohomology(2, algorithm="amt") == L.cohomology(2, ncpus=1)
    with pytest.raises(TypeError):
        L.homology(algorithm="pari")


def test_modules_of_stock_sage(catalog):
    L = catalog.affine_transformations_line(ZZ)
    if not hasattr(L, "representation"):
        pytest.skip("this Sage has no representations")
    x, y = L.basis()
    f = {x: matrix([[1, 0], [0, 0]]), y: matrix([[0, 3], [0, 0]])}
    for M in f, L.representation(f):
        assert chevalley_eilenberg(L, M).chain_complex() == L.chevalley_eilenberg_complex(M, ncpus=1)
        assert L.homology(M=M, algorithm="amt") == L.homology(M=M, ncpus=1)


def test_subalgebras(catalog):
    nilpotent = chevalley_eilenberg(catalog.strictly_upper_triangular_matrices(QQ, 4))
    assert list(nilpotent.betti().values()) == [1, 3, 5, 6, 5, 3, 1]  # Kostant: permutations by inversions
    L = catalog.Heisenberg(QQ, 2)
    p1, p2, q1, q2, _ = L.basis()
    assert chevalley_eilenberg(L.subalgebra([p1 + p2, 2 * q1 + q2])).betti() == {0: 1, 1: 2, 2: 2, 3: 1}


def test_generators(split_small):  # noqa: F811
    for name in "gl_3", "fractions", "gl_2, adjoint":
        assert check_generators(EXAMPLES[name](), 3)
    A = heisenberg(13)
    assert len(check_generators(A.summand(A.grade(("p1", "q1"))), 2)) == 12


def test_extreme_degrees_of_a_wide_algebra():
    A = heisenberg(40)
    assert A.betti([1, 2, 81]) == {1: 80, 2: comb(80, 2) - 1, 81: 1}


def test_sizes_and_refusals():
    A = general_linear(8)
    assert A.free_module_rank(32) == comb(64, 32)
    with pytest.raises(MemoryError, match=f"{comb(64, 32):,} cells in degree 32"):
        A.homology()
    with pytest.raises(MemoryError):
        A.chain_complex()
    assert A.betti(1) == 1
    with pytest.raises(ValueError, match="truncated"):
        general_linear(3, top=2).homology(3)


def test_bad_constants():
    with pytest.raises(ValueError, match=r"Jacobi identity fails for the triple \('e', 'f', 'h'\)"):
        chevalley_eilenberg(SL2 | {("h", "e"): {"e": 5}})
    assert chevalley_eilenberg(SL2 | {("h", "e"): {"e": 5}}, base_ring=GF(3)).betti(3) == 1
    with pytest.raises(ValueError, match="not alternating on the pair"):
        chevalley_eilenberg({(0, 1): {0: 1}, (1, 0): {0: 1}})
    with pytest.raises(ValueError, match="not alternating on the pair"):
        chevalley_eilenberg({(0, 0): {1: 1}}, base_ring=GF(2))
    with pytest.raises(ValueError, match=r"no module.*\('e', 'f', 0\)"):
        chevalley_eilenberg(SL2, {"h": matrix([[1]])})
    with pytest.raises(ValueError, match="not exact"):
        chevalley_eilenberg({(0, 1): {0: 0.5}})
    with pytest.raises(ValueError, match="shape 2 x 2 x 2"):
        chevalley_eilenberg([[[0, 0], [0, 0]], [[0, 0]]])
    with pytest.raises(ValueError, match="non-negative integer"):
        heisenberg(-1)


def test_pickles_are_small():
    A = heisenberg(8)
    part = A._source.summands()[3]
    assert len(pickle.dumps(part)) < 5000
    assert pickle.loads(pickle.dumps(part)).cells(8).tolist() == part.cells(8).tolist()
    assert pickle.loads(pickle.dumps(A)) == A


@pytest.mark.parametrize(
    ("weights", "ring", "is_dual"),
    [
        ([1, 2, 3, -6], ZZ, True),
        ([1, 2, 3, 6], ZZ, False),
        ([1, 2, 3, 6], GF(3), True),
        ([1, 2, 3, 5], GF(3), False),
    ],
)
def test_duality_needs_vanishing_traces(weights, ring, is_dual):
    """The letter 3 acts on the others by these weights, twice over."""
    bracket = {(3, i): {i: w} for i, w in zip([0, 1, 2, 4, 5, 6, 7, 8], weights * 2)}
    for name, degrees in (
        ("homology", None),
        ("cohomology", None),
        ("homology", [5]),
        ("cohomology", [2, 7, 9]),
    ):
        A = chevalley_eilenberg(bracket, base_ring=ring)
        route = route_of(getattr(A, name), degrees, without=["tiny"])
        assert route.answer == getattr(A, name)(degrees, without=["duality"])
        assert ("duality" in route.taken) == is_dual


def test_a_checkpoint_from_before_duality_is_used(tmp_path):
    expected = general_linear(4).homology(without=["duality"])
    (tmp_path / "old").mkdir()
    with mock.patch.object(Checkpoint, "predates_duality", True):
        general_linear(4).homology(checkpoint=tmp_path / "old")
    (tmp_path / "old" / "duality").unlink()
    general_linear(4).homology(checkpoint=tmp_path / "new")
    for name in "old", "new":
        route = route_of(general_linear(4).homology, checkpoint=tmp_path / name)
        assert route.answer == expected and "checkpoint" in route.taken
        assert ("duality" in route.taken) == (name == "new")
