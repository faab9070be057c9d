# cython: boundscheck=False, wraparound=False
"""
The tables of finite monoids, and resolutions over the integers for these and for algebras.

A table is the bytes of a square array of ``int32``: making an array would be most of the work on a small one.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libcpp.deque cimport deque
from libcpp.memory cimport unique_ptr
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .base cimport Control, Watch, copy_array

from sage.rings.integer import Integer as SageInteger

cdef extern from "Python.h":
    Py_ssize_t PyNumber_AsSsize_t(object, PyObject*) except? -1

cdef extern from "resolutions/sparse.hpp" namespace "amt::resolutions" nogil:
    cdef enum class Outcome:
        done, costly, too_large

    cdef cppclass Matrix[Number]:
        vector[int64_t] starts
        vector[Number] values
        vector[uint32_t] rows
        uint64_t height

cdef extern from "engine/integer.hpp" namespace "amt" nogil:
    cdef cppclass Large "amt::Integer::Large":
        bint negative
        vector[uint32_t] digits

    cdef cppclass Integer:
        bint is_small()
        int64_t small()
        Large large() except +

cdef extern from "resolutions/monoid.hpp" namespace "amt::resolutions" nogil:
    cdef cppclass Block:
        Matrix[Integer] matrix
        vector[pair[size_t, vector[uint32_t]]] parts

    cdef cppclass MonoidResolution:
        deque[Block] blocks
        size_t depth
        MonoidResolution(const int32_t*, uint32_t) except +
        Outcome reach(size_t, uint64_t, Control&) except +

ctypedef const uint16_t* Flags

cdef extern from "resolutions/anick.hpp" namespace "amt::resolutions" nogil:
    ctypedef struct Term:
        uint64_t place
        int64_t value

    cdef cppclass Algebra:
        uint32_t words, rank
        int64_t modulus
        vector[vector[Term]] products, left, right
        vector[vector[pair[uint32_t, uint32_t]]] tails
        vector[pair[int32_t, uint32_t]] starts

    cdef cppclass Anick:
        vector[Matrix[int64_t]] differentials
        Outcome reach(const Algebra&, size_t, const vector[Flags]&, uint64_t, Control&) except +


cdef bytes _bytes(const vector[int32_t]& table):
    return (<const char*> table.data())[: sizeof(int32_t) * table.size()]


cdef const int32_t* _entries(bytes table) noexcept:
    return <const int32_t*> <const char*> table


cdef Py_ssize_t _order(bytes table) noexcept:
    return <Py_ssize_t> sqrt(len(table) // sizeof(int32_t))


def square(bytes table):
    """Return a table as an array."""
    return np.frombuffer(table, np.int32).reshape(_order(table), _order(table))


def plain_table(rows):
    """Return a square list of lists of the numbers of its rows as a table, and ``None`` for anything else."""
    if type(rows) is not list or not rows:
        return None
    cdef Py_ssize_t n = len(rows)
    for row in rows:
        if type(row) is not list or len(row) != n:
            return None
    cdef vector[int32_t] table
    cdef Py_ssize_t number
    for row in rows:
        for entry in <list> row:
            if type(entry) is not int and type(entry) is not SageInteger:
                return None
            number = PyNumber_AsSsize_t(entry, NULL)  # which clips
            if not 0 <= number < n:
                return None
            table.push_back(number)
    return _bytes(table)


def nonassociative(bytes given):
    """Return the first triple with ``(x y) z != x (y z)``, if there is one."""
    cdef Py_ssize_t x, y, z, n = _order(given)
    cdef const int32_t* table = _entries(given)
    for x in range(n):
        PyErr_CheckSignals()
        for y in range(n):
            for z in range(n):
                if table[table[x * n + y] * n + z] != table[x * n + table[y * n + z]]:
                    return x, y, z
    return None


def with_identity(bytes given):
    """Return the identity in a list, or none; and the table with an identity that comes last."""
    cdef Py_ssize_t x, y, e = 0, n = _order(given)
    cdef const int32_t* table = _entries(given)
    while e < n:
        x = 0
        while x < n and table[e * n + x] == x and table[x * n + e] == x:
            x += 1
        if x == n:
            break
        e += 1
    cdef Py_ssize_t last = n - (e < n)
    cdef vector[int32_t] moved
    cdef int32_t z
    for x in range(last + 1):
        for y in range(last + 1):
            if x == last or y == last:
                moved.push_back(x + y - last)
            else:
                z = table[(x + (x >= e)) * n + y + (y >= e)]
                moved.push_back(last if z == e else z - (z > e))
    return [e] * (e < n), _bytes(moved)


def corner(bytes given):
    """
    Return the table of a monoid e M e, as small as is found, with the same homology for trivial coefficients.

    If e M = e M e or M e = e M e for an idempotent e, then x -> e x e is a homomorphism, and e is a natural
    transformation between it and the identity. So the two classifying spaces are homotopy equivalent.
    """
    cdef const int32_t* table = _entries(given)
    cdef size_t n = _order(given), e, x, y
    cdef vector[int32_t] kept, best, places, smaller
    cdef bint left, right
    for e in range(n):
        left = right = <size_t> table[e * n + e] == e
        kept.clear()
        for x in range(n if left else 0):
            y = table[table[e * n + x] * n + e]
            left &= y == <size_t> table[e * n + x]
            right &= y == <size_t> table[x * n + e]
            if y == x:
                kept.push_back(x)
        if (left or right) and kept.size() < (best.size() if best.size() else n):
            best = kept
    if best.empty():
        return given
    places.resize(n)
    for x in range(best.size()):
        places[best[x]] = x
    for x in range(best.size()):
        for y in range(best.size()):
            smaller.push_back(places[table[best[x] * n + best[y]]])
    return corner(_bytes(smaller))


ctypedef fused AnyMatrix:
    Matrix[int64_t]
    Matrix[Integer]


cdef tuple _columns(AnyMatrix* matrix, values):
    starts = copy_array(matrix.starts.data(), matrix.starts.size(), np.int64)
    return matrix.height, starts, copy_array(matrix.rows.data(), matrix.rows.size(), np.uint32), values


cdef object _number(Integer& number):
    if number.is_small():
        return number.small()
    cdef Large large = number.large()
    return (-1 if large.negative else 1) * sum([digit << 32 * i for i, digit in enumerate(list(large.digits))])


cdef class Kernels:
    """The resolution of a monoid."""

    cdef unique_ptr[MonoidResolution] resolution

    def __init__(self, bytes table):
        self.resolution.reset(new MonoidResolution(_entries(table), _order(table)))

    def reach(self, size_t top, uint64_t allowed, run):
        """Go on towards the degree ``top`` for so many operations, and return the degree that is reached."""
        cdef Watch watch = Watch(run)
        with nogil:
            self.resolution.get().reach(top, allowed, watch.control.get()[0])
        return self.resolution.get().depth

    def block(self, size_t i):
        """Return the matrix of a block, and the blocks that follow it with the columns that they belong to."""
        cdef Block* block = &self.resolution.get().blocks[i]
        values = [_number(block.matrix.values[j]) for j in range(block.matrix.values.size())]
        return _columns(&block.matrix, values), block.parts


cdef vector[vector[Term]] _vectors(rows) except *:
    cdef vector[vector[Term]] vectors
    vectors.resize(len(rows))
    for i, row in enumerate(rows):
        for place, value in row:
            vectors[i].push_back(Term(place, value))
    return vectors


def anick(products, left, right, tails, starts, int64_t modulus, size_t top, wanted, uint64_t allowed, run):
    """
    Return the differentials up to the degree ``top``; the arguments are the tables of ``anick.hpp``.

    The result is ``None`` past the budget. An ``OverflowError`` says that machine words do not suffice.
    """
    cdef Watch watch = Watch(run)
    cdef Algebra algebra
    cdef Anick resolution
    cdef Outcome outcome
    algebra.words, algebra.modulus = len(starts) // len(tails), modulus
    algebra.rank = len(left) // algebra.words
    algebra.products, algebra.left, algebra.right = _vectors(products), _vectors(left), _vectors(right)
    algebra.tails, algebra.starts = tails, starts
    cdef vector[Flags] flags
    cdef const uint16_t[::1] of_degree
    for of_degree in wanted or ():
        flags.push_back(&of_degree[0])
    with nogil:
        outcome = resolution.reach(algebra, top, flags, allowed, watch.control.get()[0])
    if outcome == Outcome.too_large:
        raise OverflowError("a number or a path is too long for the kernel")
    if outcome == Outcome.costly:
        return None
    cdef Matrix[int64_t]* matrix
    differentials = []
    for k in range(top):
        matrix = &resolution.differentials[k]
        differentials.append(_columns(matrix, copy_array(matrix.values.data(), matrix.values.size(), np.int64)))
    return differentials
