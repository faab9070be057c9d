from libc.stdint cimport int64_t, uint32_t
from libcpp.memory cimport shared_ptr, unique_ptr

from .base cimport Cell, Control, NativeSource, Source

cdef extern from "simplicial/faces.hpp" namespace "amt::simplicial" nogil:
    ctypedef uint32_t Vertex

    cdef struct Sets:
        Vertex order
        size_t count
        const int64_t* starts
        const Vertex* items

    void sort_vertices(Vertex* first, Vertex* last)

    cdef cppclass Faces(Source):
        void unrank_all(int k, const Cell* cells, size_t count, Vertex* faces, Control&) except +
        void rank_all(int k, const Vertex* faces, size_t count, int64_t* cells, Control&) except +

cdef extern from "simplicial/listing.hpp" namespace "amt::simplicial" nogil:
    cdef cppclass Rule:
        pass

    cdef cppclass CListing "amt::simplicial::Listing":
        CListing(unique_ptr[Rule]) except +
        bint reaches(int k)
        void grow(int k, Control&) except +
        Faces* faces(bint augmented) except +

cdef class NativeFaces(NativeSource):
    pass

cdef class Listing:
    cdef unique_ptr[CListing] listing

cdef Sets view(sets) except *
cdef Listing listing_of(Rule* rule)
cdef NativeFaces native_of(Faces* faces)
