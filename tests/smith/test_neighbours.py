"""The differentials that are found beside a lone matrix."""

import numpy as np
import pytest
from routes import eager, route_of  # noqa: F401

from benchmarks.hard_inputs import chessboard, shuffled, simplicial_differential
from sage_amt import complexes
from sage_amt._homology.light import LightRoute
from sage_amt._kernel.neighbours import short_relations
from sage_amt._matrices.columns import Columns
from sage_amt._reduction.reduce import lone
from sage_amt._run import Run
from sage_amt._sage import GF, ZZ, matrix


def relations(d, **options):
    return Columns(*short_relations(d, d.transpose(), 0, d.ncols, Run(**options)))


def differential(m, n, k):
    nrows, ncols, rows, columns, values = shuffled(simplicial_differential(chessboard(m, n), k))
    signs = np.random.default_rng(0).choice([-1, 1], ncols)
    return Columns.from_entries(nrows, ncols, rows, columns, values * signs[columns])


def test_the_cells_above_and_below_are_found_once_each():
    d = differential(5, 6, 3)
    for lines, cells, length in (d, 720, 5), (d.transpose(), 300, 12):
        found = relations(lines)
        assert found.ncols == cells and set(np.diff(found.starts)) == {length}
        assert (lines.to_sage(ZZ) * found.to_sage(ZZ)).is_zero()
        assert relations(lines, threads=1).to_sage(ZZ) == found.to_sage(ZZ)


def test_the_cubes_of_a_grid():
    d = complexes.cubical(np.ones((3, 4, 2), bool)).chain_complex().differential(2)
    assert (
        relations(Columns.from_sage(d)).to_sage(GF(5)).rank() == d.ncols() - d.change_ring(GF(5)).rank() > 0
    )


def test_every_relation_of_any_matrix_is_exact(rng):
    count, values = 0, [0, 0, 0, 0, 0, 1, -1, 1, 2, -2, 2**31 - 1]
    for _ in range(30):
        M = matrix(ZZ, rng.randint(1, 5), rng.randint(1, 40), lambda i, j: rng.choice(values), sparse=True)
        found = relations(Columns.from_sage(M)).to_sage(ZZ)
        assert (M * found).is_zero()
        count += found.ncols()
    assert count > 100


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("n, transposed, expected", [(5, True, {1: 423, 3: 1}), (6, False, {1: 929})])
def test_they_prove_a_rank(n, transposed, expected):
    d = differential(5, n, 3)

    def diagonal(**options):
        route = LightRoute(lone(d.transpose() if transposed else d, ZZ), ZZ, False, lambda _: None)
        route.cores(1, "", run := Run(**options))
        return route.diagonal(1, None, (), run)

    usual, other = route_of(diagonal), route_of(diagonal, without=["neighbours"])
    assert "neighbours" in usual.taken - other.taken and usual.answer == other.answer == expected
