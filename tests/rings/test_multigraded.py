"""Complexes of monomials by linear algebra, against Singular."""

from itertools import combinations

import pytest
from routes import route_of

import sage_amt
from benchmarks.ring_inputs import assembled, bifiltered_torus
from sage_amt._run import thresholds
from sage_amt._sage import GF, QQ, ZZ, matrix

# isort: split
from sage.homology.chain_complex import ChainComplex
from sage.rings.number_field.number_field import QuadraticField

pytest.importorskip("sage.libs.singular.function")

RINGS = [QQ["x,y"], GF(2)["x,y,z"], GF(9, "a")["x,y,z,w"], QuadraticField(2, "r")["x,y"], GF(32003)["x,y,z"]]


@pytest.fixture(autouse=True)
def always(monkeypatch):
    monkeypatch.setattr(thresholds, "MULTIGRADED_CELLS", 0)


def filtered(ring, rng):
    """A random 2-complex whose cells are born at random after their faces, and are scaled at random."""
    cells = [list(combinations(range(6), k)) for k in (1, 2, 3)]
    cells[2] = rng.sample(cells[2], 12)
    units = [c for n in range(4) if (c := ring.base_ring().gen() * n + 1)]
    birth, scale = {}, {cell: rng.choice(units) for some in cells for cell in some}

    def faces(cell):
        return [cell[:i] + cell[i + 1 :] for i in range(len(cell))] if len(cell) > 1 else []

    for cell in scale:
        birth[cell] = [
            max(e) + rng.randrange(2) for e in zip([0] * ring.ngens(), *map(birth.get, faces(cell)))
        ]

    def boundary(cell):
        for i, face in enumerate(faces(cell)):
            exponents = tuple(a - b for a, b in zip(birth[cell], birth[face]))
            yield face, ring({exponents: (-1) ** i * scale[cell] / scale[face]})

    return assembled(ring, cells, boundary, shuffled=True)


@pytest.mark.parametrize("ring", RINGS, ids=lambda ring: f"{ring.base_ring().order()}, {ring.ngens()}")
@pytest.mark.parametrize("name", ["homology", "cohomology"])
def test_random_filtrations(rng, ring, name):
    A = sage_amt.wrap(filtered(ring, rng))
    route, expected = route_of(getattr(A, name)), getattr(A, name)(without=["multigrading"])
    assert "multigrading" in route.taken and "syzygies" not in route.taken
    for k, H in route.answer.items():
        assert H.presentation().dimensions() == expected[k].presentation().dimensions()
        assert H.graded_betti_numbers() == expected[k].graded_betti_numbers()
        assert H.annihilator() == expected[k].annihilator()


def test_the_relations_hold_between_the_generators(rng):
    A = sage_amt.wrap(C := filtered(RINGS[1], rng))
    H, cycles = A.homology(1), [z for _, z in A.homology(1, generators=True)]
    assert cycles and all(z.is_cycle() for z in cycles)
    for relation in H.presentation().columns():
        z = sum(a * z for a, z in zip(relation, cycles))
        assert C.differential(2) * A.bounding_chain(1, z).vector(2) == z.vector(1)
    assert [H(A.homology_class(1, z)) for z in cycles] == list(H.gens())


def test_scalars_that_overflow_the_tables(rng):
    ring = GF(32003)["x,y"]
    x, y = ring.gens()
    M = matrix(ring, 12, 30, lambda i, j: rng.randrange(32003) * x ** (1 + j % 5) * y ** (4 - j % 5 + i % 2))
    A = sage_amt.wrap(ChainComplex({1: M}, degree=-1))
    ours, expected = (A.homology(without=off) for off in ([], ["multigrading"]))
    assert [H.hilbert_series() for H in ours.values()] == [H.hilbert_series() for H in expected.values()]


def test_a_torus_keeps_its_ranks():
    found = bifiltered_torus(20, 10, 20).homology(algorithm="amt")
    assert found[1].ngens() > 50 and [H.rank() for H in found.values()] == [1, 2, 1]


@pytest.mark.parametrize(
    ("base", "entries"),
    [(QQ, "[[x, y], [y, x]]"), (QQ, "[[x + y, x]]"), (ZZ, "[[2 * x, y]]"), (QQ, "[[2**70 * x, y]]")],
)
def test_other_complexes_are_left_to_singular(base, entries):
    ring = base["x,y"]
    route = route_of(
        sage_amt.wrap(ChainComplex({1: matrix(eval(entries, ring.gens_dict()))}, degree=-1)).homology, 0
    )
    assert "multigrading" in route.declined and "syzygies" in route.taken
