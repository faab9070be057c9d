"""Orders of the cells, and the entries that they make steep."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import Columns, Ring
from .._reduction.units import proved_inverse
from .._torsion.subrings import is_field

Indices = NDArray[np.int64]


def are_units(values: NDArray[Any], ring: Ring) -> NDArray[np.bool_]:
    """Return which of some nonzero ``values`` are provably units."""
    if is_field(ring):
        return np.ones(len(values), bool)
    distinct, where = (
        (values, slice(None)) if values.dtype == object else np.unique(values, return_inverse=True)
    )
    return np.array([proved_inverse(ring(x), ring) is not None for x in distinct.tolist()], bool)[where]


def places_in(order: Indices | None, size: int) -> Indices:
    """Return the place of each cell in ``order``, which lists the cells."""
    return np.arange(size) if order is None else np.argsort(order)


def _last_in_columns(matrix: Columns, places: Indices) -> tuple[Indices, NDArray[np.bool_]]:
    """Return the place of the last row of each column, or -1, and which entries lie there."""
    heights, lengths = places[matrix.rows], np.diff(matrix.starts)
    last = np.full(matrix.ncols, -1)
    if matrix.nnz:
        last[lengths > 0] = np.maximum.reduceat(heights, matrix.starts[:-1][lengths > 0])
    return last, heights == np.repeat(last, lengths)


def _first_in_rows(matrix: Columns, places: Indices) -> tuple[Indices, NDArray[np.bool_]]:
    """Return the place of the first column of each row, or one past the last, and which entries lie there."""
    offsets = np.repeat(places, np.diff(matrix.starts))
    first = np.full(matrix.nrows, matrix.ncols)
    np.minimum.at(first, matrix.rows, offsets)
    return first, offsets == first[matrix.rows]


def steep_entries(
    matrix: Columns, ring: Ring, row_order: Indices | None = None, column_order: Indices | None = None
) -> tuple[Indices, Indices]:
    """Return the rows and columns of the units that have, in these orders, only zeros left and below."""
    lowest = _last_in_columns(matrix, places_in(row_order, matrix.nrows))[1]
    leftmost = _first_in_rows(matrix, places_in(column_order, matrix.ncols))[1]
    entries = np.flatnonzero(lowest & leftmost)
    entries = entries[are_units(matrix.values[entries], ring)]
    return matrix.rows[entries].astype(np.int64), np.searchsorted(matrix.starts, entries, "right") - 1


@dataclass(frozen=True)
class Ordering:
    r"""
    The paper's heuristic for an order with a large steepness matching and little fill-in.

    First the columns of `\partial_1, \ldots, \partial_N` are sorted in turn, then the rows of
    `\partial_{N-a}, \partial_{N-a-b}, \ldots`. Each sort compares some of these keys, in the given
    sequence, and keeps the order of ties:

    === ====================================== ======================================
    key of a column                            of a row
    === ====================================== ======================================
    0   0 if it has a unit entry, else 1       1 if it has a unit entry, else 0
    1   the position of its last entry         the position of its first entry
    2   the number of its entries              minus the number of its entries
    3   0 if its last entry is a unit, else 1  1 if its first entry is a unit, else 0
    === ====================================== ======================================

    INPUT:

    - ``columns``, ``rows`` -- the keys (default: ``(0, 1, 3, 2)``, which aims at a large matching).
      ``(0, 1, 2, 3)`` aims at sparse results, ``(1, 2)`` is enough over a field, and ``()`` skips a step.
    - ``a`` -- 0 (default) or 1
    - ``b`` -- 1 or 2 (default)

    EXAMPLES::

        sage: from sage_amt import morse
        sage: M = matrix(ZZ, [[1, 0, 0], [1, 0, 0], [1, 1, 1]])
        sage: len(morse.steepness_matching(M))
        1
        sage: len(morse.steepness_matching(M, morse.Ordering(columns=(1, 2), rows=(1, 2))))
        2
    """

    columns: tuple[int, ...] = (0, 1, 3, 2)
    rows: tuple[int, ...] = (0, 1, 3, 2)
    a: int = 0
    b: int = 2

    def __post_init__(self) -> None:
        for name in ("columns", "rows"):
            keys = tuple(getattr(self, name))
            if len(set(keys)) != len(keys) or not set(keys) <= {0, 1, 2, 3}:
                raise ValueError(f"the keys of the {name} must be distinct numbers from 0 to 3, not {keys}")
            object.__setattr__(self, name, tuple(map(int, keys)))
        if self.a not in (0, 1) or self.b not in (1, 2):
            raise ValueError(f"a must be 0 or 1 and b must be 1 or 2, not {self.a} and {self.b}")

    def _sort(self, matrices: Mapping[int, Columns], ring: Ring) -> dict[int, Indices]:
        """Return the cells of each degree in order; ``matrices`` leave consecutive degrees."""
        orders = {}
        for k, d in matrices.items():
            orders[k - 1], orders[k] = np.arange(d.nrows), np.arange(d.ncols)
        units = {k: are_units(d.values, ring) for k, d in matrices.items()}
        for k in sorted(matrices) if self.columns else ():
            d = matrices[k]
            last, corners = _last_in_columns(d, np.argsort(orders[k - 1]))
            has_unit, ends_in_unit = (
                _meets(d.columns(), mask, d.ncols) for mask in (units[k], units[k] & corners)
            )
            orders[k] = _sorted(orders[k], [~has_unit, last, np.diff(d.starts), ~ends_in_unit], self.columns)
        for k in sorted(matrices, reverse=True)[int(self.a) :: int(self.b)] if self.rows else ():
            d = matrices[k]
            first, corners = _first_in_rows(d, np.argsort(orders[k]))
            has_unit, starts_in_unit = (
                _meets(d.rows, mask, d.nrows) for mask in (units[k], units[k] & corners)
            )
            lengths = np.bincount(d.rows, minlength=d.nrows)
            orders[k - 1] = _sorted(orders[k - 1], [has_unit, first, -lengths, starts_in_unit], self.rows)
        return orders


def _meets(lines: NDArray[Any], entries: NDArray[np.bool_], size: int) -> NDArray[np.bool_]:
    """Return which rows or columns hold one of the ``entries``."""
    met = np.zeros(size, bool)
    met[lines[entries]] = True
    return met


def _sorted(order: Indices, keys: list[NDArray[Any]], chosen: tuple[int, ...]) -> Indices:
    return order[np.lexsort([keys[i][order] for i in reversed(chosen)])]


def lexicographic(vertices: Iterable[Any]) -> Callable[[Any], list[Any]]:
    """
    Return the key that sorts simplices or wedge products lexicographically, for this order of ``vertices``.

    EXAMPLES::

        sage: from sage_amt import morse
        sage: K = simplicial_complexes.Sphere(1)
        sage: morse.steepness_matching(K, morse.lexicographic([2, 0, 1])).critical_cells()
        {0: [(2,)], 1: [(0, 1)]}
    """
    places = {vertex: place for place, vertex in enumerate(vertices)}

    def key(cell: Any) -> list[Any]:
        try:
            return sorted(places[vertex] for vertex in cell)
        except KeyError as error:
            raise ValueError(f"the order does not list the vertex {error.args[0]!r}") from None

    return key
