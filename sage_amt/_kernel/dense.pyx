# cython: boundscheck=False
"""Dense matrices of doubles, whose rows are contiguous. Unlike BLAS, this obeys a run."""

from libc.stdint cimport int64_t

from .base cimport Control, Watch

cdef extern from "dense.hpp" namespace "amt::dense" nogil:
    cdef struct Table:
        double* data
        size_t nrows, ncols, stride

    void c_add_product "amt::dense::add_product"(Table c, Table a, Table b, Control&) except +

    cdef cppclass Inversion:
        Inversion(Table, int64_t p)
        int64_t run(bint only_determinant, Control&) except +


cdef Table table(double[:, :] m) except *:
    if m.shape[1] > 1 and m.shape[0] and m.strides[1] != sizeof(double):
        raise ValueError("the rows of a dense matrix must be contiguous")
    return Table(&m[0, 0], m.shape[0], m.shape[1], m.strides[0] // sizeof(double))


def add_product(C, A, B, run):
    """Add ``A B`` to ``C``, and return that."""
    cdef Watch watch = Watch(run)
    cdef Table c = table(C), a = table(A), b = table(B)
    if (c.nrows, c.ncols, a.ncols) != (a.nrows, b.ncols, b.nrows):
        raise ValueError("the shapes of the matrices do not fit")
    with nogil:
        c_add_product(c, a, b, watch.control.get()[0])
    return C


def eliminate_modulo(M, int64_t p, bint invert, run):
    """Return the determinant modulo ``p`` of a square matrix, which is spoilt or, if asked, inverted."""
    cdef Watch watch = Watch(run)
    cdef Table m = table(M)
    cdef int64_t determinant
    with nogil:
        determinant = Inversion(m, p).run(not invert, watch.control.get()[0])
    return determinant
