"""The column reduction of persistent homology, over QQ and prime fields of one word."""

from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from .base cimport Cell, Control, Watch, copy_array

import numpy as np


cdef extern from "persistence.hpp" namespace "amt" nogil:
    cdef cppclass Filtered:
        Cell nrows
        const int64_t* starts
        const Cell* cells
        const int64_t* numerators
        const int64_t* denominators
        vector[Cell] rows, columns

    cdef cppclass Persistence:
        vector[Cell] rows, columns, cells, owners
        vector[int64_t] numerators, denominators
        bint fits

    Persistence persistence(int64_t p, const Filtered&, bint chains, Control&) except +


cdef int read_cells(array, Py_ssize_t size, vector[Cell]& cells) except -1:
    if len(array) and not 0 <= array.min() <= array.max() < size:
        raise IndexError("a cell lies outside the matrix")
    cdef const uint32_t[::1] view = np.ascontiguousarray(array, np.uint32)
    if len(array):
        cells.assign(&view[0], &view[0] + view.shape[0])


cdef object write_cells(vector[Cell]& cells):
    return copy_array(cells.data(), cells.size(), np.uint32).astype(np.int64)


def reduce(matrix, const int64_t[::1] denominators, rows, columns, int64_t p, bint chains, run):
    """
    Reduce the ``rows`` and ``columns``, in these orders, of nonzero ``matrix / denominators``.

    Return the rows and the columns of the pivots, and then the rows, pivots, numerators and denominators
    of the entries of their columns if ``chains``. Return ``None`` if these do not fit into words.
    """
    cdef const int64_t[::1] starts = np.ascontiguousarray(matrix.starts, np.int64)
    cdef const uint32_t[::1] cells = np.ascontiguousarray(matrix.rows, np.uint32)
    cdef const int64_t[::1] numerators = np.ascontiguousarray(matrix.values, np.int64)
    cdef Watch watch = Watch(run)
    cdef Filtered d
    cdef Persistence found
    d.nrows, d.starts, d.cells, d.numerators = matrix.nrows, &starts[0], &cells[0], &numerators[0]
    d.denominators = NULL
    if denominators is not None:
        d.denominators = &denominators[0]
    read_cells(rows, matrix.nrows, d.rows)
    read_cells(columns, matrix.ncols, d.columns)
    with nogil:
        found = persistence(p, d, chains, watch.control.get()[0])
    if not found.fits:
        return None
    return (
        write_cells(found.rows),
        write_cells(found.columns),
        write_cells(found.cells),
        write_cells(found.owners),
        copy_array(found.numerators.data(), found.numerators.size(), np.int64),
        copy_array(found.denominators.data(), found.denominators.size(), np.int64),
    )
