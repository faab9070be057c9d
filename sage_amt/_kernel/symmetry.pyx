# cython: boundscheck=False
"""Symmetries of a simplicial complex, the orbits of its faces, and its chains twisted by a character."""

from libc.stdint cimport uint8_t, uint32_t
from libcpp.memory cimport shared_ptr, unique_ptr
from libcpp.vector cimport vector

from .base cimport Control, NativeSource, Source, Watch, copy_array
from .simplicial cimport Sets, Vertex, view

import numpy as np

cdef extern from "symmetry/automorphisms.hpp" namespace "amt::symmetry" nogil:
    void count_pairs(Sets, uint32_t* counts, Control&) except +
    vector[Vertex] automorphisms(Vertex order, const uint32_t* arcs, size_t tries, Control&) except +
    void power_of_order(unsigned p, Vertex order, const Vertex* permutation, Vertex* power) except +

    cdef cppclass CSetTable "amt::symmetry::SetTable":
        CSetTable(Sets, Control&) except +
        bint is_preserved(const Vertex* image, Control&) except +

cdef extern from "symmetry/orbits.hpp" namespace "amt::symmetry" nogil:
    cdef cppclass COrbits "amt::symmetry::Orbits":
        COrbits(size_t order, size_t vertices, const Vertex* images) except +
        void add_facets(Sets, Control&) except +
        void add_cliques(const uint8_t* adjacent, size_t most, Control&) except +
        void close(Control&) except +

    cdef cppclass Eigenspace(Source):
        Eigenspace(shared_ptr[COrbits], unsigned p, vector[uint8_t] exponents, bint augmented) except +


def pair_counts(sets, run):
    """Return the matrix of the numbers of ``sets`` that hold two vertices."""
    cdef Watch watch = Watch(run)
    result = np.zeros((sets.order, sets.order), np.uint32)
    cdef uint32_t[:, ::1] counts = result
    count_pairs(view(sets), &counts[0, 0], watch.control.get()[0])
    return result


def random_automorphisms(const uint32_t[:, ::1] colours, size_t tries, run):
    """Return, as rows, at most ``tries`` permutations that preserve a square matrix; always the same ones."""
    cdef Watch watch = Watch(run)
    cdef vector[Vertex] images = automorphisms(colours.shape[0], &colours[0, 0], tries, watch.control.get()[0])
    return copy_array(images.data(), images.size(), np.uint32).reshape(-1, colours.shape[0])


def powers_of_order(unsigned p, const Vertex[:, ::1] permutations):
    """Return for each permutation a power of order ``p``, which is 2 or 3, or else the identity."""
    result = np.empty_like(permutations)
    cdef Vertex[:, ::1] powers = result
    cdef Py_ssize_t i
    for i in range(powers.shape[0]):
        power_of_order(p, powers.shape[1], &permutations[i, 0], &powers[i, 0])
    return result


cdef class SetTable:
    """Sets of vertices, ready to be tested for symmetries."""

    cdef object sets
    cdef unique_ptr[CSetTable] table

    def __cinit__(self, sets, run):
        cdef Watch watch = Watch(run)
        self.sets = sets
        self.table.reset(new CSetTable(view(sets), watch.control.get()[0]))

    def is_preserved(self, const Vertex[::1] permutation, run):
        """Return whether ``permutation`` maps the sets onto themselves."""
        cdef Watch watch = Watch(run)
        cdef bint result
        with nogil:
            result = self.table.get().is_preserved(&permutation[0], watch.control.get()[0])
        return result


cdef class Orbits:
    """The orbits of faces under a ``group`` of symmetries, whose first row is the identity."""

    cdef shared_ptr[COrbits] orbits

    def __cinit__(self, const Vertex[:, ::1] group):
        self.orbits.reset(new COrbits(group.shape[0], group.shape[1], &group[0, 0]))

    @staticmethod
    def of_facets(group, facets, run):
        cdef Orbits result = Orbits(group)
        cdef Watch watch = Watch(run)
        cdef Sets given = view(facets)
        with nogil:
            result.orbits.get().add_facets(given, watch.control.get()[0])
            result.orbits.get().close(watch.control.get()[0])
        return result

    @staticmethod
    def of_cliques(group, const uint8_t[:, ::1] adjacent, int top, run):
        """Return those of the cliques of a graph, up to the degree ``top``."""
        cdef Orbits result = Orbits(group)
        cdef Watch watch = Watch(run)
        with nogil:
            result.orbits.get().add_cliques(&adjacent[0, 0], top + 1, watch.control.get()[0])
            result.orbits.get().close(watch.control.get()[0])
        return result

    def eigenspace(self, unsigned p, bytes exponents, bint augmented):
        """Return the chains twisted by the character that has these ``exponents`` modulo ``p``."""
        cdef NativeSource result = NativeSource.__new__(NativeSource)
        result.source.reset(<Source*>new Eigenspace(self.orbits, p, list(exponents), augmented))
        return result
