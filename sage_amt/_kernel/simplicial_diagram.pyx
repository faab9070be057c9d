# cython: boundscheck=False, wraparound=False
"""Simplicial complexes as decision diagrams, and their vertex-by-vertex matching."""

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.memory cimport shared_ptr, unique_ptr
from libcpp.vector cimport vector

from .base cimport Control, Watch, copy_array
from .simplicial cimport Faces, Rule, Sets, Vertex, listing_of, native_of, view

import numpy as np

cdef extern from "simplicial/object.hpp" namespace "amt::simplicial":
    cdef cppclass Object:
        Object()
        Object(PyObject*)
        PyObject* get()

cdef extern from "simplicial/flow.hpp" namespace "amt::simplicial" nogil:
    const Vertex most_vertices

    cdef enum class Given:
        facets, nonfaces, edges, nonedges

    cdef enum class Map:
        lift, project, homotopy, differential

    cdef cppclass CCensus "amt::simplicial::Census":
        vector[uint64_t] sizes() except +

    cdef cppclass Counted(Faces):
        Counted(shared_ptr[CCensus], bint augmented) except +

    cdef cppclass CensusRule(Rule):
        CensusRule(shared_ptr[CCensus]) except +

    shared_ptr[CCensus] take_census(Sets, Given, uint64_t budget, Control&) except +

    cdef cppclass CMatching "amt::simplicial::Matching":
        shared_ptr[CCensus] critical

        @staticmethod
        shared_ptr[CMatching] of(
            CCensus&, Vertex order, bint augmented, uint32_t most, uint64_t budget, Control&
        ) except +

    cdef struct Checked:
        int64_t value

    cdef cppclass Chains[T]:
        size_t m
        vector[int64_t] starts
        vector[Vertex] faces
        vector[T] values

    void apply[T](CMatching&, Map, bint dual, Chains[T]&, Chains[T]&, Control&) except +

MOST_VERTICES = most_vertices


cdef class Census:
    """A family of faces; ``sizes[m]`` of them have ``m`` vertices, where 2^64 - 1 means that or more."""

    cdef shared_ptr[CCensus] census
    cdef Vertex order
    cdef readonly list sizes

    @staticmethod
    def take(sets, str given, uint64_t budget, run):
        """Return the complex with these facets, nonfaces, edges or nonedges, or ``None`` if over budget."""
        cdef Watch watch = Watch(run)
        cdef Sets viewed = view(sets)
        cdef Given kind = <Given><int>("facets", "nonfaces", "edges", "nonedges").index(given)
        cdef shared_ptr[CCensus] census
        if viewed.order > most_vertices:
            return None
        with nogil:
            census = take_census(viewed, kind, budget, watch.control.get()[0])
        return census_of(census, viewed.order) if census else None

    def native(self, bint augmented):
        return native_of(new Counted(self.census, augmented))

    def listing(self):
        return listing_of(new CensusRule(self.census))

    def matching(self, bint augmented, uint32_t most, uint64_t budget, run):
        """Return the vertex-by-vertex matching, or ``None`` if over budget or ``most`` critical faces."""
        cdef Watch watch = Watch(run)
        cdef Matching result = Matching.__new__(Matching)
        with nogil:
            result.matching = CMatching.of(
                self.census.get()[0], self.order, augmented, most, budget, watch.control.get()[0]
            )
        if not result.matching:
            return None
        result.critical = census_of(result.matching.get().critical, self.order)
        return result


cdef Census census_of(shared_ptr[CCensus] census, Vertex order):
    cdef Census result = Census.__new__(Census)
    result.census, result.order, result.sizes = census, order, census.get().sizes()
    return result


cdef class Matching:
    cdef shared_ptr[CMatching] matching
    cdef readonly Census critical

    def apply(self, str name, bint dual, starts, faces, values, size_t m, run):
        """
        Apply the map lift, project, homotopy or differential to chains, whose faces are rows of vertices.

        Return ``(starts, faces, values)``, with ``m`` vertices in a face.
        """
        cdef Map map = <Map><int>("lift", "project", "homotopy", "differential").index(name)
        cdef Watch watch = Watch(run)
        cdef Chains[Checked] words, word_images
        cdef Chains[Object] objects, object_images
        cdef const uint32_t[:, ::1] rows = faces
        cdef const Vertex* first = &rows[0, 0]
        cdef const int64_t[::1] numbers
        if values.dtype != object:
            numbers = np.ascontiguousarray(values, np.int64)
            words.m, words.starts, word_images.m = rows.shape[1], starts.tolist(), m
            words.faces.assign(first, first + rows.shape[0] * rows.shape[1])
            words.values.assign(<Checked*>&numbers[0], <Checked*>&numbers[0] + numbers.shape[0])
            try:
                with nogil:
                    apply(self.matching.get()[0], map, dual, words, word_images, watch.control.get()[0])
            except OverflowError:
                return self.apply(name, dual, starts, faces, values.astype(object), m, run)
            values = copy_array(word_images.values.data(), word_images.values.size(), np.int64)
            return packed(word_images.starts, word_images.faces, m, values)
        objects.m, objects.starts, object_images.m = rows.shape[1], starts.tolist(), m
        objects.faces.assign(first, first + rows.shape[0] * rows.shape[1])
        for value in values:
            objects.values.push_back(Object(<PyObject*>value))
        apply(self.matching.get()[0], map, dual, objects, object_images, watch.control.get()[0])
        values = np.empty(object_images.values.size(), object)
        for i in range(object_images.values.size()):
            values[i] = <object>object_images.values[i].get()
        return packed(object_images.starts, object_images.faces, m, values)


cdef tuple packed(vector[int64_t]& starts, vector[Vertex]& faces, size_t m, values):
    return (
        copy_array(starts.data(), starts.size(), np.int64),
        copy_array(faces.data(), faces.size(), np.uint32).reshape(len(values), m),
        values,
    )
