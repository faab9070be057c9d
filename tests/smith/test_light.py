"""Light pivots, against PARI, planted Smith forms and the homology of dihedral quandles."""

import warnings
from collections import Counter
from itertools import islice
from math import prod

import numpy as np
import pytest
from routes import eager, route_of  # noqa: F401

from benchmarks.hard_inputs import chessboard, dihedral, quandle_complex
from sage_amt import complexes, linalg, wrap
from sage_amt._homology.light import LightRoute
from sage_amt._matrices.columns import Columns
from sage_amt._reduction.light import LightPivots
from sage_amt._rings.subrings import primes_below
from sage_amt._run import Declined, Run, thresholds
from sage_amt._sage import GF, QQ, ZZ, matrix
from sage_amt._smith.integer.light import LightForm
from sage_amt._smith.integer.light_rank import Neighbours
from sage_amt._smith.integer.primary import divisors_modulo, modulo

# isort: split
from sage.homology.chain_complex import ChainComplex


def planted(rng, divisors, nrows, ncols, moves):
    """Return a matrix with these nonzero entries of a diagonal form, and many dependent columns."""
    table = np.zeros((nrows, ncols), np.int64)
    table[range(len(divisors)), range(len(divisors))] = divisors
    for j in range(len(divisors), ncols):
        table[:, j] = table[:, rng.randrange(len(divisors))] - table[:, rng.randrange(len(divisors))]
    for lines in [table] * moves + [table.T] * ncols:
        i, j = rng.sample(range(len(lines)), 2)
        lines[i] += rng.choice([-1, 1]) * lines[j]
    return matrix(ZZ, table[:, rng.sample(range(ncols), ncols)].tolist(), sparse=True)


def smith(divisors):
    return Counter(map(int, matrix.diagonal(divisors).dense_matrix().elementary_divisors()))


def light_diagonal(light, primes, run):
    return LightForm(light, Neighbours(), run).diagonal(primes, (), run)


@pytest.mark.parametrize("weight", [0, 4, 2**30])
@pytest.mark.parametrize(("nrows", "ncols"), [(70, 80), (70, 500), (110, 500)])
@pytest.mark.parametrize("torsion", [[], [2, 4, 4, 9], [61, 61, 6], [10007, 2**20]], ids=str)
def test_planted_forms(rng, torsion, nrows, ncols, weight):
    divisors = [1] * (70 - len(torsion)) + torsion
    M, run = planted(rng, divisors, nrows, ncols, 150), Run()
    light = LightPivots(Columns.from_sage(M), weight, run)
    assert light_diagonal(light, None, run) == smith(divisors)
    assert light_diagonal(light, [2], run) == smith([d & -d for d in divisors])
    for n in 2, 3, 49, 61, 360, 32003, 2**31 - 1, 2**70:
        expected = smith([int(ZZ(d).gcd(n)) for d in smith(divisors).elements()])
        assert Counter(d for d, m in divisors_modulo(light.modulo, 70, n, run) for _ in range(m)) == expected


def test_one_rare_column_is_not_missed(rng):
    """It is the heaviest of all, and alone gives the last row its rank and removes the torsion."""
    M = planted(rng, [1] * 39 + [5], 40, 600, 60).stack(matrix(ZZ, 1, 600))
    rare = matrix(ZZ, 41, 1, [rng.randrange(900, 999) for _ in range(40)] + [7])
    for whole in M.augment(rare), M.augment(rare).augment(matrix(ZZ, 41, 1, range(300, 341))):
        expected = Counter(int(d) for d in whole.dense_matrix().transpose().elementary_divisors() if d)
        assert light_diagonal(LightPivots(Columns.from_sage(whole), 1000, Run()), None, Run()) == expected


@pytest.mark.parametrize("hidden", [[], [61], [61 * 32749]], ids=str)
@pytest.mark.parametrize("shape", [(120, 200), (200, 120)])
def test_a_rank_with_many_relations_on_both_sides(rng, hidden, shape, monkeypatch):
    """The first primes that are tried do not see the last divisor."""
    monkeypatch.setattr(thresholds, "RELATION_ENTRIES", 300)
    divisors = [1] * 50 + [3] + hidden
    light = LightPivots(Columns.from_sage(planted(rng, divisors, *shape, 400)), 0, Run())
    assert light_diagonal(light, None, Run()) == smith(divisors)


@pytest.mark.parametrize("lines", [(0, 0), (5, 60), (40, 60)])
def test_pivots_that_are_no_units(rng, lines, monkeypatch):
    """A chain of pivots 2 and 3, a few more columns, and so many dependent rows and columns."""
    monkeypatch.setattr(thresholds, "SMALL_CORE", 0)
    table = np.zeros((60, 66), np.int64)
    for j in range(66):
        table[rng.sample(range(min(j + 2, 60)), 2), j] = rng.choices([-1, 1, 5], k=2)
        table[min(j + 2, 59), j] = rng.choice([2, 2, -3])
    for more in lines:
        sums = [table[rng.randrange(60)] - table[rng.randrange(60)] for _ in range(more)]
        table = np.vstack([table, *sums]).T
    M = matrix(ZZ, table.tolist())
    plain = LightPivots(Columns.from_sage(M), None, Run(), 3)
    assert plain.denominator > 1 and plain.rank > 30
    expected = Counter(int(d) for d in M.elementary_divisors() if d)
    assert light_diagonal(plain, None, Run()) == expected
    assert light_diagonal(LightPivots(plain.matrix, 0, Run()), None, Run()) == expected


@pytest.mark.parametrize("of_rows", [True, False])
def test_a_relation_that_holds_only_modulo_the_first_primes(of_rows):
    light = LightPivots(Columns.from_sage(matrix([[7, 7, 0], [7, 7, 0], [2, 3, 1]])), None, Run())
    assert light.live.tolist() == [0, 1] and light.columns.tolist() == [2]
    for error in 0, 1, 2**32, prod(islice(primes_below(2**31), 5)):
        relation = Columns.from_sage(matrix([1, error - 1, 0]).transpose())
        assert light.satisfies(relation, of_rows, Run()) == (error == 0)


def test_a_sum_that_wraps_around_is_not_taken_for_zero():
    """The pivots make the third row 2^32 times the first, and the last column is twice that."""
    columns = [[1, 0, 0, 1]] * 3 + [[2**16, 1, 0, 0], [0, 2**16, 1, 0], [0, 0, 2, 0]]
    light = LightPivots(Columns.from_sage(matrix(columns).transpose()), 2**30, Run())
    assert light.seems_complete and not light.vanishes_in(light.live, Run())
    assert light_diagonal(light, None, Run()) == {1: 3, 2**33: 1}


def test_the_entries_of_a_core_may_be_long():
    n = 60
    M = matrix(
        ZZ, n, n + 1, {**{(i, i): 2 if i == n - 1 else 5 for i in range(n)}, (n - 1, n): 6}, sparse=True
    )
    M += matrix(ZZ, n, n + 1, {(i + 1, i): 1 for i in range(n - 1)})
    assert light_diagonal(LightPivots(Columns.from_sage(M), 0, Run()), None, Run()) == {
        1: n - 1,
        2 * 5 ** (n - 1): 1,
    }


@pytest.mark.parametrize("weight", [0, 2**30])
@pytest.mark.parametrize("least", [1, 2000])
def test_neighbours_and_blocks(rng, weight, least, monkeypatch):
    """Both neighbours of the differentials have homology, in a disjoint union."""
    monkeypatch.setattr(thresholds, "MOST_WEIGHT", weight)
    monkeypatch.setattr(thresholds, "LEAST_BLOCK", least)
    monkeypatch.setattr(thresholds, "MANY_LIVE_ROWS", least)
    left, right = [[f"a{v}" for v in F] for F in chessboard(6)], list(complexes.matching(9).facets())
    source = complexes.from_facets(left + [[f"b{v}" for v in F] for F in right])._source
    route = LightRoute(source, ZZ, False, lambda stake: None)
    for k, threes in (3, 8), (4, 10), (5, 0):
        assert route.cores(k, "", Run()) is not None
        rank = modulo(source.boundaries(k, None, Run()), 7, Run(without=["cascade"])).rank
        assert route.diagonal(k, None, (), Run()) == +Counter({1: rank - threes, 3: threes})


def test_very_large_torsion(rng):
    """Its part at the primes of the contents does not come from the core."""
    divisors = [1] * 30 + [2, 6]
    large = matrix(ZZ, 8, 8, [rng.randrange(-999, 999) for _ in range(64)])
    M = matrix.block_diagonal([planted(rng, divisors, 32, 200, 60), large], sparse=True)
    light = LightPivots(Columns.from_sage(M), 100, Run())
    assert light.content > 1 and abs(large.determinant()) > 2**70
    assert light_diagonal(light, None, Run()) == smith(divisors + large.elementary_divisors())


def test_large_entries_are_left_to_other_methods():
    with pytest.raises(Declined):
        LightPivots(Columns.from_sage(matrix([[1, 2**31]])), 1000, Run())


@pytest.mark.parametrize("threads", [1, 3])
def test_the_pivots_do_not_depend_on_threads_or_vectors(threads, monkeypatch):
    d = Columns.from_sage(quandle_complex(dihedral(5), 5).differential(5))
    usual = LightPivots(d, 1000, Run(threads=2)).columns.tolist()
    monkeypatch.setenv("SAGE_AMT_VECTOR", "portable")
    assert LightPivots(d, 1000, Run(threads=threads)).columns.tolist() == usual


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize(("p", "top"), [(3, 9), (5, 6), (7, 4)])
def test_dihedral_quandles(p, top):
    """The homology in the degrees 2, 3, ... is elementary abelian, of the ranks of Clauwens and Nosaka."""
    C, ranks = quandle_complex(dihedral(p), top), dict(zip(range(2, top), [0, 1, 1, 1, 2, 3, 4]))
    assert {k: H.invariants() for k, H in wrap(C).homology(list(ranks)).items()} == {
        k: (p,) * rank for k, rank in ranks.items()
    }
    dual = ChainComplex({k - 1: d.transpose() for k, d in C.differential().items()}, check=False)
    assert wrap(dual).homology(top - 1).invariants() == (p,) * ranks[top - 2]
    assert wrap(C).homology(top - 1, GF(p)).dimension() == ranks[top - 1] + ranks[top - 2]
    assert wrap(C).homology(top - 1, QQ).dimension() == 0


def test_the_usual_route_of_a_wide_core():
    route = route_of(wrap(quandle_complex(dihedral(5), 7)).homology, 6)
    assert str(route.answer) == "C5 x C5" and "light" in route.taken


@pytest.mark.parametrize("n", [67, 121, 32003, 2**15 - 1, 2**15 + 3])
@pytest.mark.parametrize("vectors", ["portable", "best"])
def test_lanes_of_two_bytes(rng, n, vectors, monkeypatch):
    monkeypatch.setenv("SAGE_AMT_VECTOR", vectors)
    A, B = (matrix(ZZ, r, c, [rng.randrange(n) for _ in range(r * c)]) for r, c in ((70, 50), (50, 90)))
    A[:50], B[:, :50] = matrix.identity(50), matrix.identity(50)
    shuffled = (A * B)[rng.sample(range(70), 70), rng.sample(range(90), 90)]
    left = modulo(Columns.from_sage(shuffled), n, Run())
    assert (left.rank, left.matrix.nnz) == (50, 0)


def test_a_long_modulus(rng):
    P, Q = ZZ(2**200).next_prime(), ZZ(2**150).next_prime()
    divisors = [1] * 10 + [P, P, P * Q, P * P * Q, P * P * Q]
    U, V = (matrix(ZZ, 15, 15, lambda i, j: int(i == j) or (i < j) * rng.randrange(9)) for _ in range(2))
    assert linalg.elementary_divisors(U.transpose() * matrix.diagonal(divisors) * V) == divisors


def test_an_unproved_rank_says_so_and_is_forgotten(rng, tmp_path):
    A, B = (matrix(ZZ, r, c, [rng.getrandbits(40) for _ in range(r * c)]) for r, c in ((30, 14), (14, 40)))
    W = wrap(ChainComplex({1: A * B}, degree=-1))
    for options in {}, {}, {"checkpoint": tmp_path}, {"checkpoint": tmp_path}:
        with pytest.warns(RuntimeWarning, match="not proved.*2\\^-40"):
            assert W.betti(0, proof=False, **options) == 16
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        proved = route_of(W.betti, 0, checkpoint=tmp_path)
        assert proved.answer == 16 and "minors" in proved.taken and "proof" not in proved.declined
        assert linalg.rank(A, proof=False) == 14  # nothing is left to chance here
