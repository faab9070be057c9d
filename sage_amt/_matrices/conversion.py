"""The quickest ways into and out of Sage's matrices that need no compiling against Sage."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernel.conversion import parse_words, position_dict, read_objects, read_words, uncollected
from .._sage import ZZ, layout, private

# isort: split
from sage.matrix.matrix_space import MatrixSpace

_SHORT_ROW = 64


def machine_entries(M: Any) -> tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[np.int64]] | None:
    """Return the compressed columns of a matrix over ZZ, QQ or Z/n, if machine integers hold its entries."""
    nrows, ncols = M.dimensions()
    if not (nrows and ncols):
        return read_words(M, (), nrows, ncols)
    if layout.is_laid_out(M):
        return layout.words_in_place(M)
    if M.is_dense():
        if not M.base_ring().characteristic() and hasattr(M, "height") and M.height() >= 1 << 56:
            return None
        if (text := private.decimal_entries(M)) is not None:
            return parse_words(text, nrows, ncols)
    if M.is_sparse() and private.lists_positions_quickly(M):
        return read_words(M, uncollected(M.nonzero_positions, False), nrows, ncols)
    entries = uncollected(M.dict, False)
    return read_words(entries, entries, nrows, ncols)


def object_entries(M: Any) -> tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[Any]]:
    """Return the compressed columns of a matrix over any ring."""
    return read_objects(uncollected(M.dict, False), *M.dimensions())


def sparse_matrix(
    ring: Any,
    nrows: int,
    ncols: int,
    rows: NDArray[np.uint32],
    columns: NDArray[np.int64],
    values: NDArray[Any],
) -> Any:
    """Return the sparse matrix with these entries, which come column by column."""
    space = MatrixSpace(ring, nrows, ncols, sparse=True)
    order = np.argsort(rows, kind="stable")  # Sage stores rows: append to each in order

    def fill(chosen: NDArray[Any]) -> Any:
        entries = uncollected(position_dict, rows[chosen], columns[chosen], values[chosen], ring)
        return uncollected(partial(space, entries, coerce=False))

    if ring is not ZZ or len(rows) < 16 * _SHORT_ROW:
        return fill(order)
    # Sage copies a row to append to it, but adds matrices in linear time: add up layers of short rows.
    lengths = np.bincount(rows, minlength=nrows)
    place = np.arange(len(rows)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    layers = place // _layer_width(lengths)
    parts = np.split(order[np.argsort(layers, kind="stable")], np.cumsum(np.bincount(layers))[:-1])

    def total(parts: list[NDArray[Any]]) -> Any:
        half = len(parts) // 2
        return total(parts[:half]) + total(parts[half:]) if half else fill(parts[0])

    return total(parts)


def _layer_width(lengths: NDArray[Any]) -> int:
    """Return the length of rows that balances copying them against visiting every row in every layer."""
    longest, long = int(lengths.max()), lengths[lengths > _SHORT_ROW // 4]

    def cost(width: int) -> int:
        return int(long @ np.minimum(long, width)) + 16 * len(lengths) * (-(-longest // width))

    return min((_SHORT_ROW // 4 << i for i in range(longest.bit_length())), key=cost)
