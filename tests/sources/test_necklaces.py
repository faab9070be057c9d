"""Hochschild homology that is counted, against that of the listed complex and of the whole resolution."""

from itertools import combinations

import pytest
from routes import route_of

from benchmarks.tables import exterior_sphere
from sage_amt._run import thresholds
from sage_amt._sage import GF, QQ, ZZ, Zmod
from sage_amt.complexes import hochschild


def face_algebra(facets, q=-1, equal=None):
    """The algebra with x y = q y x and x^2 = 0 on the faces; two facets may be ``equal`` up to a factor."""
    faces = {face for facet in facets for k in range(len(facet) + 1) for face in combinations(facet, k)}
    gone, kept, factor = equal or (None, None, 1)
    basis, table = sorted(faces - {gone}, key=lambda face: (len(face), face)), {}
    for a in basis:
        for b in basis:
            if (c := tuple(sorted(a + b))) in faces:
                sign = q ** sum(i > j for i in a for j in b)
                table[a, b] = {kept: factor * sign} if c == gone else {c: sign}
    return table


HOLLOW = ["ab", "ac", "bc"]
ALGEBRAS = {
    "exterior": (exterior_sphere(3), ZZ, 11),
    "four generators": (exterior_sphere(4), ZZ, 9),
    "commutative": (face_algebra(HOLLOW, 1), ZZ, 10),
    "quantum": (face_algebra(HOLLOW, 2), GF(5), 10),
    "modulo 4": (face_algebra(HOLLOW), Zmod(4), 9),
    "two relations": (face_algebra([*HOLLOW, "bd", "cd"]), ZZ, 8),
    "a higher top degree": (face_algebra([*HOLLOW, "bcd"]), ZZ, 8),
    "a binomial": (face_algebra(["abc", "bcd"], equal=(tuple("bcd"), tuple("abc"), -1)), ZZ, 7),
}


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(thresholds, "WORTH_RESOLVING", 0)
    monkeypatch.setattr(thresholds, "HOCHSCHILD_CELLS_PER_TERM", 1e-6)


@pytest.mark.parametrize("name", ALGEBRAS)
def test_it_agrees_with_the_resolution_and_the_listing(name):
    table, ring, top = ALGEBRAS[name]
    A = hochschild(table, top, base_ring=ring)
    route = route_of(A.homology)
    assert "necklaces" in route.taken and route.answer == A.homology(without=["necklaces"])
    for k in range(4):  # each alone, since the top degree bears on what is counted
        assert hochschild(table, k, base_ring=ring).homology(k) == A.homology(k, without=["resolution"])


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(3), Zmod(8), QQ["t"], ZZ["t"]], ids=str)
def test_other_rings_and_cohomology(ring, monkeypatch):
    monkeypatch.setattr(thresholds, "WORTH_SPLITTING", 0)
    A = hochschild(exterior_sphere(3), 8)
    for method in A.homology, A.cohomology:
        route = route_of(method, [3, 6, 7, 8], ring)
        assert "necklaces" in route.taken and route.answer == method(
            [3, 6, 7, 8], ring, without=["necklaces"]
        )


@pytest.mark.parametrize(
    "table, why",
    [
        (face_algebra(["abd", "acd", "bcd"]), "of a socle"),
        (face_algebra(["abc"]), "are quadratic"),
        (face_algebra([*HOLLOW, "def", "deg", "dfg", "efg"]), "of a socle"),
        (ZZ["x"].quotient(ZZ["x"].gen() ** 4), "of a socle"),
        (ZZ["x"].quotient(ZZ["x"].gen() ** 4 - ZZ["x"].gen() ** 3), "not homogeneous"),
        (ZZ["x"].quotient(ZZ["x"].gen() ** 4 - 1), "not seen to be graded"),
    ],
)
def test_other_algebras_are_declined(table, why):
    route = route_of(hochschild(table, 1).homology, without=["tiny"])
    assert "necklaces" in route.declined and any(why in line for line in route.lines)


def test_degree_20_of_the_exterior_algebra():
    """Degree 5 is a known value. No other method reaches 20, which is only held against change."""
    H = hochschild(exterior_sphere(3), 20).homology()
    assert str(H[5]) == "Z^92 x C2^31" and str(H[20]) == "Z^3416028 x C2^318"
