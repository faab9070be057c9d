"""The reduction engine. Matrices cross as ``(nrows, starts, rows, numerators, denominators or None)``."""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.map cimport map as ordered_map
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from .base cimport Cell, Control, NativeSource, Source, Watch, copy_array

import numpy as np


cdef extern from "engine/reduction.hpp" namespace "amt" nogil:
    cdef cppclass Large "amt::Integer::Large":
        bint negative
        vector[uint32_t] digits

    cdef cppclass Integer:
        Integer()
        Integer(int64_t)
        Integer(Large)
        bint is_small()
        int64_t small()
        Large large() except +

    cdef cppclass Exchange:
        Cell nrows
        vector[uint64_t] starts
        vector[Cell] rows
        vector[Integer] numerators, denominators

    cdef enum class Goal:
        ranks, complex, maps

    cdef enum class Map:
        lift, project, solve

    cdef cppclass Task:
        const Source* source
        ordered_map[int, Exchange] stored
        int first, last
        bint use_previous
        Goal goal

    cdef cppclass Reduction:
        void reduce(const Task&, Control&) except +
        Exchange product(const Exchange&, const Exchange&, Control&) except +
        vector[Cell] critical(int k) except +
        Cell rank(int k) except +
        vector[int64_t] pivot_numbers(int k) except +
        Exchange rest(int k, vector[Cell]& rows, vector[Cell]& columns) except +
        Exchange apply(Map, int k, bint dual, const Exchange&, Control&) except +

    Reduction* over_integers() except +
    Reduction* over_residues(const Integer& n, bint prime) except +
    Reduction* over_rationals(const vector[Integer]& primes, bint inverted) except +


cdef dict GOALS = {"ranks": <int>Goal.ranks, "complex": <int>Goal.complex, "maps": <int>Goal.maps}
cdef dict MAPS = {"lift": <int>Map.lift, "project": <int>Map.project, "solve": <int>Map.solve}


cdef Integer to_integer(number) except *:
    cdef Large large
    if number.bit_length() < 63:
        return Integer(<int64_t>number)
    large.negative = number < 0
    digits = abs(number).to_bytes((number.bit_length() + 31) // 32 * 4, "little")
    large.digits = np.frombuffer(digits, "<u4").tolist()
    return Integer(large)


cdef object from_integer(Integer& number):
    if number.is_small():
        return number.small()
    cdef Large large = number.large()
    size = int.from_bytes(copy_array(large.digits.data(), large.digits.size(), np.uint32).astype("<u4"), "little")
    return -size if large.negative else size


cdef int read_integers(array, vector[Integer]& numbers) except -1:
    cdef const int64_t[::1] words
    cdef Py_ssize_t i
    numbers.resize(len(array))
    if array.dtype == object:
        for i, number in enumerate(array.tolist()):
            numbers[i] = to_integer(int(number))
    else:
        words = np.ascontiguousarray(array, np.int64)
        for i in range(words.shape[0]):
            numbers[i] = Integer(words[i])


cdef object write_integers(vector[Integer]& numbers):
    array = np.empty(numbers.size(), np.int64)
    cdef int64_t[::1] words = array
    cdef size_t i
    for i in range(numbers.size()):
        if not numbers[i].is_small():
            return np.array([from_integer(numbers[i]) for i in range(numbers.size())], dtype=object)
        words[i] = numbers[i].small()
    return array


cdef int read_matrix(tuple matrix, Exchange& m) except -1:
    nrows, starts, rows, numerators, denominators = matrix
    cdef const int64_t[::1] offsets = np.ascontiguousarray(starts, np.int64)
    cdef const uint32_t[::1] cells = np.ascontiguousarray(rows, np.uint32)
    cdef Py_ssize_t i, j
    cdef bint valid = offsets[0] == 0 and offsets[offsets.shape[0] - 1] == cells.shape[0] == len(numerators)
    m.nrows = nrows
    m.starts.resize(offsets.shape[0])
    m.rows.resize(cells.shape[0])
    for j in range(1, offsets.shape[0]):
        m.starts[j] = offsets[j]
        for i in range(offsets[j - 1], offsets[j]):
            m.rows[i] = cells[i]
            valid &= cells[i] < m.nrows and (i == offsets[j - 1] or cells[i - 1] < cells[i])
    if not valid:
        raise ValueError("the rows of a compressed column must increase and lie within the matrix")
    read_integers(numerators, m.numerators)
    if denominators is not None:
        read_integers(denominators, m.denominators)


cdef tuple write_matrix(Exchange& m):
    return (
        m.nrows,
        copy_array(m.starts.data(), m.starts.size(), np.int64),
        copy_array(m.rows.data(), m.rows.size(), np.uint32),
        write_integers(m.numerators),
        write_integers(m.denominators) if m.denominators.size() else None,
    )


cdef class Engine:
    """
    A reduction over ``("integers",)``, ``("residues", n, is_prime)`` or
    ``("rationals", primes, inverted)``. One thread at a time may use it.
    """

    cdef unique_ptr[Reduction] reduction

    def __cinit__(self, tuple ring not None):
        cdef vector[Integer] primes
        if ring[0] == "integers":
            self.reduction.reset(over_integers())
        elif ring[0] == "residues":
            self.reduction.reset(over_residues(to_integer(ring[1]), ring[2]))
        else:
            for p in ring[1]:
                primes.push_back(to_integer(p))
            self.reduction.reset(over_rationals(primes, ring[2]))

    def reduce(self, source, int first, int last, bint use_previous, str goal, run):
        """Reduce the differentials ``first..last`` of a native source, or of a dictionary of matrices."""
        cdef Task task
        cdef Watch watch = Watch(run)
        task.first, task.last, task.use_previous, task.goal = first, last, use_previous, <Goal><int>GOALS[goal]
        if isinstance(source, NativeSource):
            task.source = (<NativeSource>source).source.get()
        else:
            for k in range(first - use_previous, last + 1):
                if k - 1 in source and source[k][0] != len(source[k - 1][1]) - 1:
                    raise ValueError(f"the differentials that leave degrees {k} and {k - 1} do not fit")
                read_matrix(source[k], task.stored[k])
        with nogil:
            self.reduction.get().reduce(task, watch.control.get()[0])

    def rank(self, int k):
        return self.reduction.get().rank(k)

    def pivot_numbers(self, int k):
        return self.reduction.get().pivot_numbers(k)

    def critical(self, int k):
        cdef vector[Cell] cells = self.reduction.get().critical(k)
        return copy_array(cells.data(), cells.size(), np.uint32)

    def rest(self, int k):
        """Return the nonzero part of what is left of a differential, with its rows' and columns' cells."""
        cdef vector[Cell] rows, columns
        cdef Exchange m = self.reduction.get().rest(k, rows, columns)
        if m.rows.empty():
            return None
        return (
            write_matrix(m),
            copy_array(rows.data(), rows.size(), np.uint32),
            copy_array(columns.data(), columns.size(), np.uint32),
        )

    def apply(self, str name, int k, bint dual, tuple chains, run):
        cdef Exchange m
        cdef Map which = <Map><int>MAPS[name]
        cdef Watch watch = Watch(run)
        read_matrix(chains, m)
        with nogil:
            m = self.reduction.get().apply(which, k, dual, m, watch.control.get()[0])
        return write_matrix(m)

    def product(self, tuple left, tuple right, run):
        cdef Exchange a, b
        cdef Watch watch = Watch(run)
        read_matrix(left, a)
        read_matrix(right, b)
        if a.starts.size() != <size_t>b.nrows + 1:
            raise ValueError("the shapes of the matrices do not fit")
        with nogil:
            a = self.reduction.get().product(a, b, watch.control.get()[0])
        return write_matrix(a)
