# cython: boundscheck=False
"""A small complex with the homology of a sparse simplicial complex, from one sweep through its stars."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .base cimport Cell, Control, Watch, copy_array
from .simplicial cimport Sets, view

import numpy as np

cdef extern from "simplicial/sweep.hpp" namespace "amt::simplicial" nogil:
    cdef cppclass Differential:
        vector[int64_t] starts, values
        vector[Cell] rows

    vector[Differential] c_sweep "amt::simplicial::sweep"(Sets, size_t largest, Control&) except +


def sweep(facets, run):
    """
    Return ``(starts, rows, values)`` for the differential that leaves each degree from 0 on.

    The complex has the reduced homology of the facets. The list is empty if the sweep gave up.
    """
    cdef Watch watch = Watch(run)
    cdef Sets viewed = view(facets)
    cdef size_t k, largest = facets.largest
    cdef vector[Differential] found
    with nogil:
        found = c_sweep(viewed, largest, watch.control.get()[0])
    return [
        (
            copy_array(found[k].starts.data(), found[k].starts.size(), np.int64),
            copy_array(found[k].rows.data(), found[k].rows.size(), np.uint32),
            copy_array(found[k].values.data(), found[k].values.size(), np.int64),
        )
        for k in range(found.size())
    ]
