# cython: boundscheck=False, wraparound=False
"""Short relations between the columns of a matrix; ``neighbours.hpp`` has the method."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .base cimport Cell, Control, Term, Watch, copy_array

import numpy as np

cdef extern from "neighbours.hpp" namespace "amt" nogil:
    cdef cppclass Lines:
        Cell count
        const int64_t* starts
        const Cell* places
        const int64_t* values

    vector[vector[Term]] relations_from "amt::short_relations"(Lines&, Lines&, Cell, Cell, Control&) except +


cdef object lend(matrix, Lines* lines):
    """Return what has to be kept for as long as ``lines`` are used."""
    cdef const int64_t[::1] starts = np.ascontiguousarray(matrix.starts, np.int64)
    cdef const Cell[::1] places = np.ascontiguousarray(matrix.rows, np.uint32)
    cdef const int64_t[::1] values = np.ascontiguousarray(matrix.values, np.int64)
    lines.count, lines.starts, lines.places, lines.values = matrix.ncols, &starts[0], &places[0], &values[0]
    return starts, places, values


def short_relations(matrix, transpose, Cell first, Cell last, run):
    """Return as columns those that start in a range of the columns. The entries must lie below 2^31."""
    if not first <= last <= matrix.ncols == transpose.nrows or matrix.nrows != transpose.ncols:
        raise ValueError("the shapes of the matrices do not fit")
    cdef Watch watch = Watch(run)
    cdef Lines columns, rows
    cdef vector[vector[Term]] found
    cdef vector[int64_t] starts = [0], values
    cdef vector[Cell] cells
    cdef size_t j
    kept = lend(matrix, &columns), lend(transpose, &rows)
    with nogil:
        found = relations_from(columns, rows, first, last, watch.control.get()[0])
    for j in range(found.size()):
        for term in found[j]:
            cells.push_back(term.cell)
            values.push_back(term.coefficient)
        starts.push_back(cells.size())
    return (
        matrix.ncols,
        copy_array(starts.data(), starts.size(), np.int64),
        copy_array(cells.data(), cells.size(), np.uint32),
        copy_array(values.data(), values.size(), np.int64),
    )
