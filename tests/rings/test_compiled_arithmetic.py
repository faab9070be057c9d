"""The kernel's polynomials and algebraic numbers, against the generic engine and Sage's own ranks."""

import pickle
import random
from functools import partial

import pytest
from routes import route_of

import sage_amt
from benchmarks.ring_inputs import rescaled_chessboard, taylor, torus_cover
from sage_amt._matrices.columns import Columns
from sage_amt._reduction.arithmetic import product
from sage_amt._reduction.generic import contract_generic
from sage_amt._reduction.polynomials import contract_in_rounds
from sage_amt._rings.coding import coding_of
from sage_amt._run import Run
from sage_amt._sage import GF, QQ, ZZ, Zmod, matrix

# isort: split
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.homology.chain_complex import ChainComplex
from sage.rings.number_field.number_field import CyclotomicField, NumberField, QuadraticField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

u = QQ["u"].gen()
ROOT_2 = QuadraticField(2, "r")

FIELDS = {
    "GF(9)": GF(9, "a"),
    "GF(2^20)": GF(2**20, "a"),
    "GF(p^3)": GF((2**31 - 1) ** 3, "a"),
    "QQ(zeta_7)": CyclotomicField(7),
    "QQ(sqrt 5)": QuadraticField(5, "a"),
    "not monic": NumberField(2 * u**3 - u / 3 + 1, "a"),
    "degree 1": NumberField(u - 3, "a"),
    "relative": ROOT_2.extension(u**2 - 3, "s"),
}
FUNCTIONS = {
    "QQ(x,y)": QQ["x,y"].fraction_field(),
    "ZZ(t)": ZZ["t"].fraction_field(),
    "GF(2)(t)": GF(2)["t"].fraction_field(),
    "GF(4)(x,y)": GF(4, "a")["x,y"].fraction_field(),
    "QQ(sqrt 2)(t)": ROOT_2["t"].fraction_field(),
}
PRINCIPAL = {
    "QQ[t]": QQ["t"],
    "GF(5)[t, 1/t]": LaurentPolynomialRing(GF(5), "t"),
    "QQ(i)[t, 1/t]": LaurentPolynomialRing(CyclotomicField(4), "t"),
    "ZZ[sqrt 2]": ROOT_2.maximal_order(),
}
OTHERS = {
    "ZZ[t, 1/t]": LaurentPolynomialRing(ZZ, "t"),
    "ZZ[x,y]": ZZ["x,y"],
    "QQ[x,y,1/xy]": LaurentPolynomialRing(QQ, "x,y"),
    "GF(9)[x,y]": GF(9, "a")["x,y"],
    "one of many": PolynomialRing(GF(3), 1, "x"),
    "40 variables": PolynomialRing(QQ, 40, "x"),
    "20 inverses": LaurentPolynomialRing(ZZ, 20, "x"),
    "ZZ[zeta_5]": CyclotomicField(5).maximal_order(),
    "ZZ[sqrt 8]": ROOT_2.order(2 * ROOT_2.gen()),
    "ZZ[sqrt 2][t]": ROOT_2.maximal_order()["t"],
}
RINGS = FIELDS | PRINCIPAL | OTHERS


def elements(ring):
    gens = [ring(g) for g in (*ring.gens()[-2:], ring.base_ring().gens()[-1])]
    found = [ring(1), ring(-1), ring(2), *gens, *(g + 1 for g in gens), gens[0] * gens[1] - 3]
    found += [2 * g + 3 for g in gens]
    return found + [ring(x**-1) for x in found if x and x.is_unit()]


def random_complex(ring, seed, size=7, extra=()):
    """A sum of complexes of length 0 and 1 in the degrees 0 to 3, in another basis."""
    rng, values = random.Random(seed), [*elements(ring), *extra]
    d = {k: matrix(ring, size, size) for k in (1, 2, 3)}
    for k in d:
        for i in range(size // 2):
            d[k][i, size - 1 - i] = rng.choice([0, 1, *values])
    for _ in range(5 * size):
        k, (i, j), c = rng.randrange(4), rng.sample(range(size), 2), rng.choice([1, -1] * 4 + values)
        if k in d:
            d[k].add_multiple_of_column(j, i, c)
        if k + 1 in d:
            d[k + 1].add_multiple_of_row(i, j, -c)
    return ChainComplex(d, degree=-1, base_ring=ring)


def assert_same_contraction(C, scalar=1):
    ring, source = C.base_ring(), sage_amt.wrap(C)._source
    with Run() as run:
        ours, oracle = contract_in_rounds(source, ring, run), contract_generic(source, ring, run)
        ours = pickle.loads(pickle.dumps(ours))

        def same(first, second):
            assert first.nrows == second.nrows and list(first.chains(ring)) == list(second.chains(ring))

        for k in source.degrees():
            assert ours.critical(k).tolist() == oracle.critical(k).tolist()
            same(ours.small.boundaries(k, None, run), oracle.small.boundaries(k, None, run))
            small, large, above = oracle.small.size(k), source.size(k), source.size(k + 1)
            for name, sizes in {"f": (small, large), "g": (large, small), "h": (large, above)}.items():
                for dual, n in enumerate(sizes):
                    chains = Columns.from_chains(n, ({i: ring(scalar)} for i in range(n)), ring)
                    same(*(getattr(each, name)(k, chains, run, bool(dual)) for each in (ours, oracle)))


@pytest.mark.parametrize("name", RINGS)
def test_the_rounds_are_those_of_the_generic_engine(name):
    for seed in range(2):
        C = random_complex(RINGS[name], seed)
        assert_same_contraction(C)
    assert "arithmetic" in route_of(sage_amt.wrap(C).reduction).taken or name == "20 inverses"


@pytest.mark.parametrize("name", ["QQ(sqrt 5)", "ZZ[t, 1/t]", "ZZ[x,y]", "40 variables", "20 inverses"])
def test_what_outgrows_the_kernel_is_redone(name):
    ring = RINGS[name]
    x = ring.gens()[-1]
    for seed, large in enumerate([2**20 + x, 2**40, 2**63 - 1, -(2**63), 2**64, x**3, x**14]):
        assert_same_contraction(random_complex(ring, seed, 5, [ring(large)] * 3), large)


def test_overflow_in_a_later_round():
    ring = ZZ["x,y"]
    d = matrix(ring, [[1, 2**40, 0, 0], [2**40, 0, 1, 0], [0, 1, ring.gen(), 0], [0, 0, 0, 1]])
    C = ChainComplex({1: d}, degree=-1)
    assert any("outgrow" in line for line in route_of(sage_amt.wrap(C).reduction).lines)
    assert_same_contraction(C)
    t = LaurentPolynomialRing(QQ, 16, "t").gen(15)  # a byte for each exponent
    for e in 42, 43, 63, 64, -43, -44, -64, -65:
        assert_same_contraction(ChainComplex({1: matrix([[1 + 0 * t, t**e], [t ** (e // 2), t]])}, degree=-1))


@pytest.mark.parametrize("name", FIELDS | FUNCTIONS)
def test_ranks(name):
    field = (FIELDS | FUNCTIONS)[name]
    for seed in range(3):
        C = random_complex(field.ring() if seed and name in FUNCTIONS else field, seed, 5)
        ranks = {k: d.change_ring(field).rank() for k, d in C.differential().items()}
        expected = {k: 5 - ranks[k] - ranks[k + 1] for k in range(4)}
        for off in set(), {"arithmetic"}, {"restriction", "evaluation"}:
            route = route_of(sage_amt.wrap(C).betti, base_ring=field, without=off)
            assert route.answer == expected and not route.taken & off
            assert off or ("restriction" if name in FIELDS else "arithmetic") in route.taken
        assert [sage_amt.wrap(C).betti(k, field) for k in range(4)] == list(expected.values())


@pytest.mark.parametrize("p", [2, 7, 2**31 - 1, 2**61 - 1])
def test_ranks_over_polynomials_with_residues_for_coefficients(p):
    x, y = Zmod(p)["x,y"].gens()
    assert sage_amt.linalg.rank(matrix([[x + 1, y + 1], [x + 2, x * y + 3]])) == 2
    assert sage_amt.linalg.rank(matrix([[x + 1, y + 1], [x * y + y, y * y + y]])) == 1


@pytest.mark.parametrize("base", [QQ, GF(3)], ids=str)
def test_monomials_that_do_not_cancel_are_refused(base):
    x, y = base["x,y"].gens()
    for column, is_complex in (
        ([y, -x, 0], True),
        ([y, x, 0], False),
        ([y, -y, 0], False),
        ([y, x, y], base != QQ),
    ):
        matrices = {
            1: matrix([[x, y, x]]),
            2: matrix([[0, y, 0], [0, -x, 0], [0, 0, 0]]).augment(matrix(column).T),
        }
        A = sage_amt.wrap(ChainComplex(matrices, degree=-1, check=False))
        if is_complex:
            assert A.reduction().verify()
        else:
            with pytest.raises(ValueError, match=r"is not zero, it has .* in row 0, column 3"):
                A.reduction()


def test_a_point_at_which_the_rank_falls():
    x, y = QQ["x,y"].gens()
    for f in (2**31 - 1) * (x + y), (x + y) / (2**31 - 1):
        assert sage_amt.linalg.rank(matrix([[f, f * f], [f * f, f]])) == 2
    C = ChainComplex({1: matrix([[x + 1, y + 1]]), 2: matrix([[y + 1], [-x - 1]])}, degree=-1)
    route = route_of(sage_amt.wrap(C).betti)
    assert route.answer == {0: 0, 1: 0, 2: 0} and "evaluation: 0 ranks are open" in map(
        str.strip, route.lines
    )


@pytest.mark.parametrize("name", PRINCIPAL)
def test_invariants(name):
    for seed in range(3):
        homology = partial(random_complex(PRINCIPAL[name], seed, 6).homology, algorithm="amt")
        assert homology() == homology(without="arithmetic")


@pytest.mark.parametrize("name", RINGS)
def test_products_and_the_check_of_a_complex(name):
    ring, rng = RINGS[name], random.Random(0)
    values = elements(ring)
    A, B = (matrix(ring, 9, 9, [rng.choice(values) for _ in range(81)]) for _ in range(2))
    with Run() as run:
        assert product(*map(Columns.from_sage, (A, B)), ring, run).to_sage(ring) == A * B
    x = values[-1]
    d = {1: matrix(ring, [[0, 0], [x, 1]]), 2: matrix(ring, [[1, 0, 1], [-x, 0, 1 - x]])}
    with pytest.raises(ValueError, match="it has 1 in row 1, column 2"):
        ChainComplex(d, degree=-1, check=False).homology(algorithm="amt")


def test_rings_that_only_look_alike():
    t = Zmod(4)["t"].gen()
    for ring in t.parent(), QQ["t"].quotient(u**2), GF(2**61 - 1)["t"], QQ["s"]["t"], QQ[["t"]]:
        assert coding_of(ring) is None


@pytest.mark.parametrize("shuffled", [False, True])
def test_larger_complexes(shuffled):
    for field, rank in (GF(9, "a"), 1), (GF(3**7, "a"), 1), (CyclotomicField(3), 0):
        C = rescaled_chessboard(5, 5, [field.gen(), field.gen() + 1, field(-1)], shuffled)
        assert sage_amt.wrap(C).betti(threads=3) == {0: 1, 1: 0, 2: rank, 3: 56 + rank, 4: 0}
    H = torus_cover(9, QQ, shuffled).homology(algorithm="amt")
    assert [list(map(str, M.invariants())) for M in H.values()] == [["-1 + t"] * n for n in (1, 2, 1, 0)]
    assert sage_amt.wrap(torus_cover(9, ZZ, shuffled)).reduction(threads=3).verify()
    C = taylor(8, 4, 3, shuffled)
    ideal = C.base_ring().ideal(C.differential(1).list())
    assert sum(sage_amt.wrap(C).reduction().sizes().values()) == sum(sage_amt.betti_table(ideal).values())


def test_ctrl_c():
    field, rng = GF(101**8, "a"), random.Random(0)
    values = [field.random_element() for _ in range(8)]
    C = ChainComplex({1: matrix(field, 300, 300, [rng.choice(values) for _ in range(300**2)])})
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(0.4)
            sage_amt.wrap(C).reduction()
    finally:
        cancel_alarm()
    assert str(torus_cover(2).homology(0, algorithm="amt")) == "QQ[t, 1/t]/(-1 + t)"


def assert_same_small_complex(C):
    ring, source, run = C.base_ring(), sage_amt.wrap(C)._source, Run(threads=3)
    ours, generic = (contract(source, ring, run).small for contract in (contract_in_rounds, contract_generic))
    for k in source.degrees():
        assert list(ours.boundaries(k, None, run).chains(ring)) == list(
            generic.boundaries(k, None, run).chains(ring)
        )


@pytest.mark.parametrize("name", ["GF(9)", "QQ(zeta_7)", "GF(5)[t, 1/t]", "ZZ[zeta_5]"])
def test_tables_of_sums_and_products(name):
    """The complex is large enough for them."""
    ring = RINGS[name]
    a = next(x for x in ring.gens() if x != 1)
    C = rescaled_chessboard(4, 8, [ring(a**e) for e in range(-5, 6)])
    assert_same_small_complex(C)
    assert sage_amt.wrap(C).betti(3) == sage_amt.complexes.chessboard(4, 8).betti(3)
    d = C.differential(3).__copy__()
    d[d.nonzero_positions()[-1]] *= a
    broken = ChainComplex({2: C.differential(2), 3: d}, degree=-1, check=False)
    with pytest.raises(ValueError, match="not a chain complex"):
        broken.homology(2, algorithm="amt")


def test_tables_that_overflow(rng):
    """Along the paths of a graph, a few weights have thousands of products."""
    ring = RINGS["QQ[x,y,1/xy]"]
    x, y = ring.gens()
    weights = [c * x**i * y**j for c in (2, -3, 5) for i in (-2, 1, 3) for j in (-1, 0, 4)]
    entries = {(i, j): rng.choice(weights) for j in range(2100) for i in rng.sample(range(700), 2)}
    assert_same_small_complex(ChainComplex({1: matrix(ring, 700, 2100, entries, sparse=True)}, degree=-1))
