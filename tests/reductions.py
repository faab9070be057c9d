"""Random complexes over every kind of ring, and a check of a reduction with Sage's dense matrices."""

from functools import cache

from sage_amt._sage import GF, QQ, ZZ, Zmod, matrix

# isort: split
from sage.homology.chain_complex import ChainComplex
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

import sage_amt


def _gaussian():
    return NumberField(QQ["x"].gen() ** 2 + 1, "i")


def _quotient(ring, *relations):
    return ring.quotient([ring(relation) for relation in relations])


# Each name has the ring and a function that gives some of its elements: units and others.
RINGS = {
    "ZZ": (lambda: ZZ, lambda R: [2, 3, 2**31 + 1, 2**63 - 1]),
    "QQ": (lambda: QQ, lambda R: [2, R(2) / 3, R(2**64) / 5]),
    "GF(2)": (lambda: GF(2), lambda R: []),
    "GF(3)": (lambda: GF(3), lambda R: []),
    "GF(2^31-1)": (lambda: GF(2**31 - 1), lambda R: [2**30, 12345]),
    "GF(2^89-1)": (lambda: GF(2**89 - 1), lambda R: [2**70, 12345]),
    "GF(9)": (lambda: GF(9, "a"), lambda R: [R.gen(), R.gen() + 1]),
    "Zmod(12)": (lambda: Zmod(12), lambda R: [2, 3, 5, 6]),
    "Zmod(2^70)": (lambda: Zmod(2**70), lambda R: [2, 3, 2**69]),
    "Z[1/6]": (lambda: ZZ.localization((2, 3)), lambda R: [2, 5, ~R(3), 10]),
    "Z_(3)": (lambda: sage_amt.LocalIntegers(3), lambda R: [2, 3, R(QQ(9) / 2)]),
    "Q(i)": (_gaussian, lambda R: [R.gen(), R.gen() + 2]),
    "Z[i]": (lambda: _gaussian().maximal_order(), lambda R: [R.number_field().gen() + a for a in (0, 1, 2)]),
    "Z[sqrt -5]": (
        lambda: NumberField(QQ["x"].gen() ** 2 + 5, "s").maximal_order(),
        lambda R: [2, R.number_field().gen() + 1],
    ),
    "GF(5)[t]": (lambda: GF(5)["t"], lambda R: [2, R.gen(), R.gen() + 1]),
    "Z[t]": (lambda: ZZ["t"], lambda R: [2, R.gen()]),
    "Q[x,y]": (lambda: PolynomialRing(QQ, "x,y"), lambda R: [2, *R.gens()]),
    "Q[t,1/t]": (lambda: LaurentPolynomialRing(QQ, "t"), lambda R: [R.gen(), 2 * ~R.gen(), R.gen() - 1]),
    "Z[s,t,1/st]": (lambda: LaurentPolynomialRing(ZZ, "s,t"), lambda R: [2, *R.gens(), sum(R.gens())]),
    "GF(3)[t]/t^3": (lambda: _quotient(GF(3)["t"], "t^3"), lambda R: [R.gen(), R.gen() + 1]),
    "Z[t]/(t^3-1)": (lambda: _quotient(ZZ["t"], "t^3 - 1"), lambda R: [2, R.gen(), R.gen() - 1]),
    "Q[x,y]/(xy)": (lambda: _quotient(PolynomialRing(QQ, "x,y"), "x*y"), lambda R: [2, *R.gens()]),
}
WITHOUT_INVARIANTS = ["Z[sqrt -5]", "Z[t]", "Q[x,y]", "Z[s,t,1/st]", "Z[t]/(t^3-1)", "Q[x,y]/(xy)"]
PRINCIPAL = [name for name in RINGS if name not in WITHOUT_INVARIANTS]


@cache
def ring_and_elements(name):
    """Return the ring and some nonzero elements; skip the test if this Sage lacks the ring."""
    import pytest

    make, elements = RINGS[name]
    try:
        ring = make()
        return ring, [ring(x) for x in (1, -1, *elements(ring))]
    except ImportError as error:
        pytest.skip(f"{name} needs {error.name}")


def random_complex(rng, name, top=3, pieces=3):
    """Return a sum of free modules and of 1 x 1 complexes, in bases mixed by random transvections."""
    ring, elements = ring_and_elements(name)
    arrows = {k: [rng.choice(elements) for _ in range(rng.randint(1, pieces))] for k in range(1, top + 1)}
    sizes = [len(arrows.get(k, ())) + len(arrows.get(k + 1, ())) + rng.randint(0, 1) for k in range(top + 1)]
    d = {k: matrix(ring, sizes[k - 1], sizes[k]) for k in arrows}
    for k, weights in arrows.items():
        for i, weight in enumerate(weights):
            d[k][sizes[k - 1] - 1 - i, i] = weight
    for k, size in enumerate(sizes):
        for _ in range(size if size > 1 else 0):
            (i, j), factor = rng.sample(range(size), 2), rng.choice(elements)
            if k in d:
                d[k].add_multiple_of_column(j, i, factor)
            if k + 1 in d:
                d[k + 1].add_multiple_of_row(i, j, -factor)
    return ChainComplex(d, base_ring=ring, degree=-1)


def check_with_sage(R):
    """Assert the identities on the Sage objects of ``R``, in Sage's own arithmetic."""
    C, small, step = R.source(), R.complex(), R.degree_of_differential()

    def dense(function):
        return lambda n: function(n).dense_matrix()

    def differential(D):
        shape = D.free_module_rank
        return lambda n: matrix(
            R.base_ring(), shape(n + step), shape(n), D.differential(n).dict(), sparse=False
        )

    f, g, h = (dense(phi.in_degree) for phi in (R.f(), R.g(), R.h()))
    d, e = differential(C), differential(small)
    for n in C.nonzero_degrees():
        assert (e(n + step) * e(n)).is_zero()
        assert d(n) * f(n) == f(n + step) * e(n)
        assert g(n + step) * d(n) == e(n) * g(n)
        assert (g(n) * f(n)).is_one()
        assert (f(n) * g(n) + d(n - step) * h(n) + h(n + step) * d(n)).is_one()
        assert (h(n) * f(n)).is_zero() and (g(n - step) * h(n)).is_zero() and (h(n - step) * h(n)).is_zero()


def entries(C):
    return [x for d in C.differential().values() for x in d.dict().values()]
