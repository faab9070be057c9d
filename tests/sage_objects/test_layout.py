"""Sparse matrices that are read where they lie, against what Sage itself says of them."""

import pytest

from sage_amt._matrices.columns import Columns
from sage_amt._sage import GF, QQ, ZZ, Zmod, layout, matrix

RINGS = [ZZ, QQ, GF(3), Zmod(360)]


def entries(M):
    found = Columns.from_sage(M)
    return dict(zip(zip(found.rows.tolist(), found.columns().tolist()), found.values.tolist()))


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_matrices_that_sage_has_made(rng, ring):
    A, B = (matrix(ring, 9, 9, [rng.choice([0, 0, 1, -1, 6]) for _ in range(81)], sparse=True) for _ in "AB")
    changed = A.transpose()
    changed[0, 0], changed[1, 1] = 0, 2
    changed.swap_rows(0, 5)
    changed.rescale_row(2, 0)
    changed.add_multiple_of_row(3, 4, 60)
    for M in A, A - A, A + B, A * B, 60 * A, -A, A.augment(B), A[2:5, ::2], A[:0], A[:, :0], changed:
        assert layout.is_laid_out(M)
        assert entries(M) == {place: x for place, x in M.dense_matrix().dict().items() if x}


@pytest.mark.parametrize(
    "x", [2**63 - 1, 1 - 2**63, 2**63, -(2**63), 2**64, 2**64 + 5, QQ("1/2"), 1 / ZZ(2**64 + 1)]
)
def test_entries_at_the_end_of_a_word(x):
    for ring in {QQ, ZZ if x in ZZ else QQ}:
        assert entries(matrix(ring, [[0, x], [3, 0]], sparse=True)) == {(0, 1): x, (1, 0): 3}


def test_another_layout_is_noticed(monkeypatch):
    M = matrix(ZZ, [[0, 4], [3, 0]], sparse=True)
    for integers in 0, 2:
        monkeypatch.setitem(layout._CLASSES, type(M).__name__, (ZZ, integers))
        layout._passes.cache_clear()
        assert not layout.is_laid_out(M) and entries(M) == {(0, 1): 4, (1, 0): 3}
    layout._passes.cache_clear()
    assert not layout._is_readable(8, 8)
