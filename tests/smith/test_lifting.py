"""The dense kernel and p-adic lifting, against numpy, FLINT and matrices with a planted Smith form."""

from math import gcd

import numpy as np
import pytest
from sage.matrix.constructor import matrix

from sage_amt._kernel.dense import add_product, eliminate_modulo
from sage_amt._matrices.columns import Columns
from sage_amt._rings.subrings import primes_below
from sage_amt._run import Run
from sage_amt._sage import ZZ
from sage_amt._smith.integer import minors, square
from sage_amt._smith.integer.lifting import Lifting
from sage_amt._smith.integer.square import Square
from sage_amt._smith.integer.volume import determinant_bits, volume_bits

P = 1000003


@pytest.fixture
def numbers(rng):
    return np.random.default_rng(rng.getrandbits(32))


@pytest.fixture(params=["portable", "avx2", "best"])
def every_vector_path(request, monkeypatch):
    monkeypatch.setenv("SAGE_AMT_VECTOR", request.param)


def to_sage(table):
    return matrix(ZZ, table.astype(np.int64).tolist())


def scrambled(numbers, diagonal, nrows, ncols, steps):
    """Return a matrix that is equivalent to a diagonal one."""
    M = np.zeros((nrows, ncols), np.int64)
    M[range(len(diagonal)), range(len(diagonal))] = diagonal
    for _ in range(2 * steps):
        i, j = numbers.choice(len(M), 2, replace=False)
        M[i] += numbers.choice([-1, 1]) * M[j]
        M = M.T
    return M


@pytest.mark.parametrize("shape", [(1, 1, 1), (7, 0, 5), (13, 200, 1), (300, 193, 130), (5, 3, 1030)])
def test_products(numbers, every_vector_path, shape):
    m, k, n = shape
    A, B, C = (numbers.integers(-P, P, size) for size in ((m, k), (k, n), (m, n + 2)))
    table = C.astype(float)
    add_product(table[:, 1:-1], A.astype(float), B.astype(float), Run(threads=3))
    C[:, 1:-1] += A @ B
    assert np.array_equal(table, C)


@pytest.mark.parametrize("n", [1, 63, 65, 150])
def test_inverses_and_determinants_modulo_a_prime(numbers, every_vector_path, n):
    A = (numbers.integers(-9, 10, (n, n)) * (numbers.random((n, n)) < 0.1) + 20 * np.eye(n, dtype=int))[::-1]
    expected = to_sage(A).determinant(algorithm="flint") % P
    assert eliminate_modulo(A.astype(float), P, False, Run()) % P == expected
    inverse = A.astype(float)
    assert eliminate_modulo(inverse, P, True, Run()) % P == expected
    assert np.array_equal(A @ inverse.astype(np.int64) % P, np.eye(n))
    A[-1] = P * A[0]
    assert eliminate_modulo(A.astype(float), P, True, Run()) == 0


@pytest.mark.parametrize("steps", [0, 200, 700])
def test_the_volume_is_a_bound_however_bad_the_condition(numbers, steps):
    M = scrambled(numbers, range(1, 71), 80, 70, steps)
    square = (to_sage(M).transpose() * to_sage(M)).determinant(algorithm="flint")
    bits = volume_bits(M.astype(float), Run())
    assert square <= 4**bits
    assert steps > 200 or 4**bits <= 32 * square


@pytest.mark.parametrize("steps", [0, 3000, 9000])
def test_the_volume_of_large_entries(rng, steps, monkeypatch):
    """The entries reach 2^70 and 2^200, and the determinant stays 60!."""
    A = matrix.diagonal(range(1, 61)).dense_matrix()
    for _ in range(steps):
        A.add_multiple_of_row(*rng.sample(range(60), 2), rng.choice([-1, 1]))
        A = A.transpose()
    columns, determinant = Columns.from_sage(A), ZZ(60).factorial()
    bound = 2 ** determinant_bits(columns, Run())
    assert determinant <= bound and (steps > 3000 or bound <= 2**130 * determinant)
    monkeypatch.setattr(square.thresholds, "LEAST_ORTHOGONALIZED", 0)
    assert Square(columns, Run()).determinant(False) == determinant


def test_a_unimodular_matrix_with_an_inverse_past_all_doubles():
    A = np.eye(200) - 1000 * np.eye(200, k=1)
    x, d = Lifting(A, Run()).solve([0] * 199 + [1], False)
    assert (x.tolist(), d) == ([1000**i for i in range(199, -1, -1)], 1)
    assert Square(Columns.from_sage(to_sage(A)), Run()).determinant(False) == 1


def test_solutions_and_determinants(numbers):
    A = numbers.integers(-50, 50, (70, 70))
    A[0] = A[0].clip(-1, 1) * next(primes_below(70))  # the first prime is unlucky
    b, lifted = numbers.integers(-999, 999, 70).tolist(), Lifting(A.astype(float), Run())
    for transposed in False, True:
        x, d = lifted.solve(b, transposed)
        assert ((A.T if transposed else A).astype(object) @ x).tolist() == [d * entry for entry in b]
        assert gcd(d, *x) == 1
        assert Square(Columns.from_sage(to_sage(A)), Run()).determinant(transposed) == abs(
            to_sage(A).determinant(algorithm="flint")
        )


@pytest.mark.parametrize("bits", [30, 45, 62, 63, 130])
def test_systems_with_large_entries(rng, bits):
    A, X = (
        [[rng.randrange(-(2**b), 2**b) for _ in range(n)] for _ in range(50)]
        for b, n in ((bits, 50), (9, 30))
    )
    A = np.array(A, object) * np.array([1] * 47 + [37, 41, 43], object)
    B = np.hstack([A // np.array([1] * 47 + [37, 41, 43], object) @ np.array(X, object), A[::-1, :2]])
    lifted = Lifting(A, Run(), np.abs(B).max())
    for width in 30, 32:  # the last two solutions are as long as can be
        found, d = lifted.solve_all(B[:, :width])
        assert np.array_equal(A @ found, d * B[:, :width]) and (width > 30 or d == 37 * 41 * 43)
    x, d = lifted.solve(list(range(50)), True)
    assert (A.T @ x).tolist() == [d * i for i in range(50)]


def test_a_rank_that_only_holds_modulo_powers_of_the_prime():
    p = next(primes_below(50))
    M = np.vstack([np.eye(50) - p * np.eye(50, k=-1), -p * np.eye(1, 50, 49)])
    assert Lifting(M, Run()).spans(M[:, :3] + M[:, 3:6])
    assert not Lifting(M, Run()).spans(np.eye(51, 1))  # the Schur complement is p^50


@pytest.mark.parametrize("denominator", [1, 37 * 41, 2**9])
def test_many_combinations_at_once(numbers, denominator):
    basis = numbers.integers(-9, 10, (90, 50))
    M, others = basis * np.resize([1, denominator], 50), basis @ numbers.integers(-3, 4, (50, 100))
    lifted = Lifting(M.astype(float), Run())
    assert lifted.spans(others.astype(float))
    others[-1, -1] += lifted.p
    assert not lifted.spans(others.astype(float))


@pytest.mark.parametrize("shape", [(60, 60), (75, 60), (70, 90)])
@pytest.mark.parametrize("last", [[1], [2, 6, 6 * 61], [3] * 20 + [3 * 1009] * 2])
def test_planted_smith_forms(numbers, monkeypatch, shape, last):
    monkeypatch.setattr(square, "absolute_determinant", None)  # so that FLINT cannot stand in
    diagonal = [1] * (60 - len(last)) + last
    M = Columns.from_sage(to_sage(scrambled(numbers, diagonal, *shape, 150)))
    assert [d for d, m in minors.dense_divisors(M, Run()) for _ in range(m)] == diagonal
