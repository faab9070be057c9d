"""Reductions over ZZ to the minimal model, whose maps are short."""

import pickle

import pytest
from known import known_complex
from reductions import check_with_sage
from routes import route_of

import sage_amt
from benchmarks.hard_inputs import dihedral, quandle_complex
from sage_amt import complexes, wrap
from sage_amt._run import thresholds
from sage_amt._sage import GF, QQ, matrix, vector

# isort: split
from sage.groups.additive_abelian.additive_abelian_group import AdditiveAbelianGroup
from sage.homology.chain_complex import ChainComplex
from sage.topology import simplicial_complex_examples as examples
from sage.topology.cubical_complex import cubical_complexes
from sage.topology.delta_complex import delta_complexes
from sage.topology.simplicial_complex import SimplicialComplex

MIXED = (1, 1, 1, 1, 2, 3, 4, 6, 8, 9, 12, 49, 2**31 - 1, 2**40)


def height(M):
    return max(map(abs, M.dict().values()), default=0)


def klein_bottle(labels, **options):
    """Sage shares chains between equal complexes, whatever their orientation, so each test has its labels."""
    return SimplicialComplex([[labels[v] for v in f] for f in examples.KleinBottle().facets()], **options)


@pytest.mark.parametrize("cells", [0, 1000], ids=["modular", "as planned"])
@pytest.mark.parametrize("bits, step", [(0, -1), (4, 1), (70, -2)])
def test_scrambled_complexes_get_their_smith_form(cells, bits, step, rng, monkeypatch):
    monkeypatch.setattr(thresholds, "MODULAR_CELLS", cells)
    monkeypatch.setattr(thresholds, "CORE_ENTRIES", 0)
    for _ in range(6):
        known = known_complex(rng, cells=9, bits=bits, torsion=MIXED if bits == 4 else None, step=step)
        R = wrap(known.complex).reduction(short=True)
        assert R.verify()
        check_with_sage(R)
        for n, size in R.sizes().items():
            orders = known.torsion.get(n + step, ())
            assert size == len(known.invariants(n)) + len(orders)
            diagonal = {(i, size - len(orders) + i): d for i, d in enumerate(orders)}
            assert R.complex().differential(n).dict() == diagonal
            cycles = R.f().in_degree(n).columns()[: size - len(orders)]
            assert all(z[z.support()[0]] > 0 for z in cycles)


def test_torsion_of_several_primes_and_powers_is_found_modulo_its_orders():
    moore = [examples.MooreSpace(q) for q in (2, 4, 6, 9)]
    R = wrap(moore[0].wedge(moore[1]).wedge(moore[2]).wedge(moore[3])).reduction(short=True)
    route = route_of(R.verify)
    assert route.answer and "shortening" in route.taken and "shortening" not in route.declined
    assert R.complex().differential(2) == matrix.diagonal([2, 6, 36])


@pytest.mark.parametrize("entries", [[[2, 3], [7, 13]], [[10, 4], [3, 17]], [[2**70 + 1, 2], [4, 6]]])
def test_cycles_that_are_no_direct_summand_and_huge_orders(entries):
    R = wrap(ChainComplex({1: matrix(entries)}, degree=-1)).reduction(short=True)
    check_with_sage(R)
    assert R.complex().differential(1).det() == abs(matrix(entries).det())


@pytest.mark.parametrize(
    "make",
    [
        examples.KleinBottle,
        lambda: klein_bottle("abcdefgh", sort_facets={v: -ord(v) for v in "abcdefgh"}),
        lambda: examples.RealProjectivePlane().suspension(),
        lambda: SimplicialComplex([]),
        cubical_complexes.RealProjectivePlane,
        delta_complexes.KleinBottle,
        lambda: complexes.bar([[(a + b) % 4 for a in range(4)] for b in range(4)], 3),
    ],
)
@pytest.mark.parametrize("options", [{}, {"reduced": True}, {"without": ["shortening"]}], ids=str)
def test_complexes_with_cells(make, options):
    A = wrap(make())
    if options.get("reduced") and not A._reduced:
        options = {}
    R = A.reduction(short=True, **options)
    assert R.verify() and R.homology() == A.reduction(**options).homology()
    check_with_sage(R)


def test_single_chains_and_cochains_follow_the_matrices(rng):
    R = wrap(klein_bottle("stuvwxyz")).reduction(short=True, subcomplex=SimplicialComplex([["s"]]))
    assert R.critical_cells() == {0: [], 1: [0, 1], 2: [0]}
    assert R.lift(2, {0: 1}).boundary() == R.lift(1, [2, 0])
    R = wrap(examples.KleinBottle().chain_complex()).reduction(short=True)
    f, g, h = R.f().in_degree(1), R.g().in_degree(1), R.h().in_degree(0)
    x = vector([rng.randint(-9, 9) for _ in range(f.nrows())])
    assert R.project(1, x) == g * x and R.project(1, x, cohomology=True) == x * f
    assert R.homotopy(1, x, cohomology=True).vector(0) == x * h
    assert R.lift(1, [3, 5], cohomology=True).vector(1) == vector([3, 5]) * g


@pytest.mark.parametrize(
    "make, k",
    [(lambda: complexes.chessboard(6, 6), 3), (lambda: wrap(quandle_complex(dihedral(7), 5)), 4)],
)
def test_the_maps_are_short(make, k):
    A = make()
    R, d = A.reduction(short=True), A.chain_complex().differential(k + 1)
    f, g = R.f().in_degree(k), R.g().in_degree(k)
    assert height(f) < 10 and height(g) < 50 < height(A.reduction().g().in_degree(k))
    assert (g * f).is_one()
    assert A.chain_complex().differential(k) * f == R.f().in_degree(k - 1) * R.complex().differential(k)
    order, last = R.complex().differential(k + 1).dict().popitem()[1], R.sizes()[k + 1] - 1
    b = R.lift(k + 1, {last: 1}).vector(k + 1)
    assert height(matrix(b)) < 10 and R.project(k, d * b).dict().popitem()[1] == order


def test_it_is_kept_and_read_again(tmp_path):
    R = complexes.chessboard(4, 5).reduction(short=True)
    sage_amt.write(R, tmp_path / "short.amt")
    for other in pickle.loads(pickle.dumps(R)), sage_amt.read(tmp_path / "short.amt"):
        assert other.critical_cells() == R.critical_cells() and other.complex() == R.complex()
        assert all(other.f().in_degree(k) == R.f().in_degree(k) for k in range(4))


def test_other_rings_and_gradings_are_refused():
    for ring in QQ, GF(2):
        with pytest.raises(ValueError, match="needs the ring ZZ"):
            wrap(examples.KleinBottle()).reduction(ring, short=True)
    G = AdditiveAbelianGroup([2])
    matrices = dict.fromkeys(G, matrix([[0, 2], [0, 0]]))
    C = ChainComplex(matrices, grading_group=G, degree=G.gen(0))
    with pytest.raises(ValueError, match="run in a circle"):
        wrap(C).reduction(short=True)
