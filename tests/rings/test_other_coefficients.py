"""Polynomials over coefficients that Singular lacks, against Singular over others."""

import random

import pytest
from test_any_ring import koszul, t
from test_any_ring import test_classes_and_maps as check_classes_and_maps

import sage_amt
from sage_amt._homology import buchberger
from sage_amt._sage import GF, QQ, ZZ, matrix, singular

# isort: split
from sage.homology.chain_complex import ChainComplex
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.qqbar import QQbar

a = QQ["a"].gen()
LOCAL = sage_amt.LocalIntegers(2)


def polynomial(ring, rng, scalars=(1, -1, 2, 3, 4, 6)):
    return sum(rng.choice(scalars) * ring.prod(rng.choices([*ring.gens(), 1], k=2)) for _ in range(2))


@pytest.mark.parametrize("seed", range(6))
def test_submodules(seed):
    rng, ring = random.Random(seed), (QQ, GF(5))[seed % 2]["x,y,z"]
    vectors = [{i: f for i in range(2) if (f := polynomial(ring, rng))} for _ in range(4)]
    ours, theirs = buchberger.Submodule(ring, vectors), singular.Submodule(ring, 2, vectors)

    def same_span(rank, A, B):
        return not any(any(singular.Submodule(ring, rank, X).remainders(Y)) for X, Y in ((A, B), (B, A)))

    assert same_span(4, ours.syzygies(), theirs.syzygies())
    assert same_span(2, ours.groebner_basis(), vectors)
    members = theirs.groebner_basis()
    assert not any(ours.remainders(members))
    for v, c in zip(members, ours.combinations(members)):
        assert all(sum(f * vectors[j].get(i, 0) for j, f in c.items()) == v.get(i, 0) for i in range(2))


@pytest.mark.parametrize(
    "c",
    [QQbar(-2).sqrt(), NumberField([a**2 - 2, a**2 - 3], "b,c").gen(), a.parent().quotient(a**2 + 2).gen()],
    ids=["QQbar", "relative", "quotient"],
)
def test_fields(c):
    ring = c.parent()["x,y"]
    x, y = ring.gens()
    H = koszul(ring, [x**2 - c**2 * y**2, (x - c * y) * y]).homology(algorithm="amt")
    assert [*H[1].annihilator().gens()] == [x - c * y] and H[1].rank() == 0 and H[2].is_zero()
    assert H[1].hilbert_series() == t**3 / (1 - t)
    assert H[0].graded_betti_numbers() == {(0, 0): 1, (1, 2): 2, (2, 3): 1}
    check_classes_and_maps(ring, x - c * y, x + y)


def test_modules_that_vanish_at_a_prime():
    for ring in LOCAL["s"], LaurentPolynomialRing(LOCAL, "s"):
        s = ring.gen()
        assert all(H.is_zero() for H in koszul(ring, [s + 1, s + 4]).homology(algorithm="amt").values())
        H = koszul(ring, [s + 1, s + 13]).homology(0, algorithm="amt")  # the integers modulo 4
        assert 2 * H.gen() and not 4 * H.gen() and H([s / LOCAL(3)]) == H.gen()
        check_classes_and_maps(ring, s + 1, 6)


@pytest.mark.parametrize("seed", range(4))
def test_localization_is_exact(seed):
    rng, ring = random.Random(seed), ZZ["s,u"]
    C = ChainComplex({0: matrix(ring, 2, 3, lambda *_: polynomial(ring, rng))})
    whole, local = (C.homology(base_ring=R, algorithm="amt") for R in (ring, LOCAL["s,u"]))
    for k, i in (0, 1), (1, 0), (1, 1):
        expected = whole[k].fitting_ideal(i)
        found = [QQ["s,u"](f) for f in local[k].fitting_ideal(i).gens()]
        assert QQ["s,u"].ideal(found) == expected.change_ring(QQ["s,u"])
        assert ring.ideal([ring(f * f.denominator()) for f in found] + [64]) == expected + ring.ideal(64)


def test_the_algebra_of_an_abelian_group():
    R = pytest.importorskip("sage.groups.perm_gps.permgroup_named").CyclicPermutationGroup(3).algebra(ZZ)
    H = ChainComplex({0: matrix([[2], [0]])}).homology(1, base_ring=R, algorithm="amt")
    assert H.invariants() == (R(2), R(0))


def test_a_quotient_in_which_sage_cannot_see_zero():
    x = ZZ["x"].gen()
    with pytest.raises(NotImplementedError, match=r"cannot tell which elements of .* are zero"):
        ChainComplex({0: matrix([[2]])}).homology(base_ring=x.parent().quotient([4, x**2]), algorithm="amt")
