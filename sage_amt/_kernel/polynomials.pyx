"""
Matrices whose entries are polynomials or algebraic numbers.

They cross as ``(nrows, starts, rows, codes, values)``, where a code is a place in the list ``values``. A value
is a tuple of terms ``(exponents, numerator, denominator)``; the first exponent is that of the generator of the
scalars. Whatever outgrows the kernel's words is an ``OverflowError``.
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport PyObject
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from .base cimport Cell, Control, Watch, copy_array

import numpy as np

cdef extern from "Python.h":
    Py_ssize_t references "Py_REFCNT"(PyObject*)

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void*)

cdef extern from "polynomials/rounds.hpp" namespace "amt" nogil:
    cdef struct Ratio:
        int64_t top, bottom

    cdef cppclass Monomial:
        Ratio coefficient

    cdef cppclass Polynomial:
        uint32_t size()
        const Monomial& operator[](uint32_t)

    cdef cppclass Polynomials:
        Polynomials(int64_t p, vector[Ratio] lower, bint integral, unsigned variables, bint laurent) except +
        void add_term(Polynomial&, const vector[int64_t]& exponents, int64_t top, int64_t bottom) except +
        Polynomial take(Polynomial&) except +
        vector[int64_t] exponents(const Monomial&) except +

    cdef cppclass View:
        Cell nrows, ncols
        uint64_t nnz
        const uint64_t* starts
        const Cell* rows
        const int64_t* words

    cdef cppclass Exchange:
        Cell nrows
        vector[uint64_t] starts
        vector[Cell] rows
        vector[int64_t] words

    cdef cppclass Incoming:
        View codes
        vector[Polynomial] values

    cdef cppclass Outgoing:
        Exchange codes
        vector[Polynomial] values

    Outgoing multiplied(const Polynomials&, const Incoming&, const Incoming&, Control&) except +
    Exchange restricted(const Polynomials&, const Outgoing&, vector[int64_t]&, Control&) except +

    cdef enum class Map:
        lift, project, solve

    cdef cppclass NativeRounds "amt::Rounds":
        NativeRounds(const Polynomials&, bint record) except +
        void append(const Incoming&, Control&) except +
        bint round(Control&) except +
        void eliminate(double share, Control&) except +
        vector[Cell] critical(size_t k) except +
        Cell rank(size_t k) except +
        Outgoing rest(size_t k, Control&) except +
        Outgoing apply(Map, size_t k, bint dual, const Incoming&, Control&) except +

cdef extern from "polynomials/multigraded.hpp" namespace "amt" nogil:
    ctypedef vector[vector[int64_t]] Grades "std::vector<amt::Grade>"

    cdef cppclass GradedPresentation:
        Outgoing generators, relations
        vector[vector[int64_t]] generator_grades, relation_grades

    GradedPresentation graded_presentation(
        const Polynomials&, const Incoming&, const Grades&, const Incoming&, const Grades&, Control&
    ) except +

cdef dict MAPS = {"lift": <int>Map.lift, "project": <int>Map.project, "solve": <int>Map.solve}

cdef enum:
    BETWEEN_SIGNALS = 1 << 12
    MOST_ALIKE = 16  # elements with one key that another is compared with
    FEW = 256
    HEADER = 4  # words of an element, up to its parent
    AHEAD = 8  # elements lie scattered in memory, and are fetched so many before they are needed


cdef class Alike:
    """Elements with one key, by their stand-ins. Those that match often move to the front."""

    cdef list stand_ins
    cdef vector[int64_t] codes, hits

    def __cinit__(self):
        self.stand_ins = []

    cdef int64_t code(self, stand_in, int64_t fresh, size_t most) except -1:
        """Return the code of an equal element, or else ``fresh``, which is remembered among the ``most``."""
        cdef size_t i
        for i in range(self.codes.size()):
            if stand_in is None or self.stand_ins[i] == stand_in:
                self.hits[i] += 1
                while i and self.hits[i] > self.hits[i - 1]:
                    self.stand_ins[i], self.stand_ins[i - 1] = self.stand_ins[i - 1], self.stand_ins[i]
                    self.codes[i], self.codes[i - 1] = self.codes[i - 1], self.codes[i]
                    self.hits[i], self.hits[i - 1] = self.hits[i - 1], self.hits[i]
                    i -= 1
                return self.codes[i]
        if self.codes.size() < most:
            self.stand_ins.append(stand_in)
            self.codes.push_back(fresh)
            self.hits.push_back(0)
        return fresh


cdef Alike alike_at(dict by_key, key):
    alike = by_key.get(key)
    if alike is None:
        alike = by_key[key] = Alike()
    return alike


def distinct(array not None, ring, likeness, Py_ssize_t lag):
    """
    Return the place of each element in a list with few repetitions, and that list.

    ``likeness(x)`` gives a key and a stand-in for an element of ``ring``; by default it is its own key. Elements
    with the same key and equal stand-ins must be equal. Those of other rings are told apart by identity.

    A ``lag`` is for polynomials that compare in a fraction of the time of a key. Each is first compared with the
    one so many places before it, and then, while few differ, with the others of its degree.
    """
    array = np.ascontiguousarray(array, object)
    cdef PyObject** elements = <PyObject**><size_t>array.ctypes.data
    cdef Py_ssize_t count = len(array)
    cdef unordered_map[size_t, int64_t] shared  # by address
    cdef vector[int64_t] codes
    cdef dict by_key = {}, by_degree = {}
    cdef list found = []
    cdef int64_t code
    cdef Py_ssize_t i
    cdef bint is_shared
    kind = None if ring is None else type(ring.one())
    cdef Py_ssize_t word, words = 1 if kind is None else kind.__basicsize__ // sizeof(void*)
    for i in range(count):
        if i % BETWEEN_SIGNALS == 0:
            PyErr_CheckSignals()
        if i + 2 * AHEAD < count:
            for word in range(0, words, 8):
                prefetch(<void**>elements[i + 2 * AHEAD] + word)
            if type(<object>elements[i + AHEAD]) is kind:  # what it points to; any other word does no harm
                for word in range(HEADER, words):
                    prefetch((<void**>elements[i + AHEAD])[word])
        x = <object>elements[i]
        is_shared = references(<PyObject*>x) > 3  # more than a matrix, its array and this loop hold
        if is_shared and shared.count(<size_t><PyObject*>x):
            code = shared[<size_t><PyObject*>x]
        elif type(x) is kind and 0 < lag <= i and found[codes[i - lag]] == x:
            code = codes[i - lag]
        elif type(x) is kind and lag and len(found) < FEW:
            code = alike_at(by_degree, x.total_degree()).code(x, len(found), FEW)
        elif type(x) is kind and likeness is None:
            code = by_key.get(x, -1)
            if code < 0:
                code = len(found)
                if x.parent() is ring:
                    by_key[x] = code
        elif type(x) is kind and x.parent() is ring:
            key, stand_in = likeness(x)
            code = alike_at(by_key, key).code(stand_in, len(found), MOST_ALIKE)
        else:
            code = len(found)
        if code == len(found):
            found.append(x)
        if is_shared:
            shared[<size_t><PyObject*>x] = code
        codes.push_back(code)
    return copy_array(codes.data(), codes.size(), np.int64), found


cdef tuple arrays(Exchange& m):
    return (
        m.nrows,
        copy_array(m.starts.data(), m.starts.size(), np.int64),
        copy_array(m.rows.data(), m.rows.size(), np.uint32),
        copy_array(m.words.data(), m.words.size(), np.int64),
    )


cdef class Algebra:
    """
    Polynomials over ``F[a]/(f)``, or over an order in it if ``integral``. One thread at a time may use it.

    ``F`` is the prime field of characteristic ``p``; ``lower`` has the coefficients of the monic ``f`` but the last.
    """

    cdef unique_ptr[Polynomials] ring

    def __cinit__(self, int64_t p, lower, bint integral, unsigned variables, bint laurent):
        cdef vector[Ratio] coefficients
        for top, bottom in lower:
            coefficients.push_back(Ratio(-<int64_t>-top, bottom))
        if not 0 <= p < 2**31 or coefficients.empty():
            raise ValueError("the kernel has no such field")
        self.ring.reset(new Polynomials(p, coefficients, integral, variables, laurent))

    cdef object read(self, tuple matrix, Incoming* m, Watch watch):
        """Return what has to be kept for as long as ``m`` is used."""
        cdef const int64_t[::1] starts = np.ascontiguousarray(matrix[1], np.int64)
        cdef const uint32_t[::1] rows = np.ascontiguousarray(matrix[2], np.uint32)
        cdef const int64_t[::1] codes = np.ascontiguousarray(matrix[3], np.int64)
        cdef Polynomial total
        cdef View* view = &m.codes
        m.values.clear()
        if not starts[-1] == rows.shape[0] == codes.shape[0]:
            raise ValueError("every entry needs a row and a code")
        for value in matrix[4]:
            watch.control.get().poll()
            for exponents, top, bottom in value:
                self.ring.get().add_term(total, exponents, top, bottom)
            m.values.push_back(self.ring.get().take(total))
        view.nrows, view.ncols, view.nnz = matrix[0], starts.shape[0] - 1, rows.shape[0]
        view.starts = <const uint64_t*>&starts[0]
        if view.nnz:
            view.rows, view.words = &rows[0], &codes[0]
        return starts, rows, codes

    cdef tuple write(self, Outgoing m, Watch watch):
        cdef vector[Polynomial] values
        values.swap(m.values)
        cdef list found = [], terms
        cdef size_t i
        cdef uint32_t t
        for i in range(values.size()):
            watch.control.get().poll()
            terms = []
            for t in range(values[i].size()):
                exponents = tuple(self.ring.get().exponents(values[i][t]))
                terms.append((exponents, values[i][t].coefficient.top, values[i][t].coefficient.bottom))
            found.append(tuple(terms))
        return (*arrays(m.codes), found)

    def product(self, tuple left not None, tuple right not None, run):
        cdef Watch watch = Watch(run)
        cdef Incoming a, b
        cdef Outgoing result
        kept = self.read(left, &a, watch), self.read(right, &b, watch)
        with nogil:
            result = multiplied(self.ring.get()[0], a, b, watch.control.get()[0])
        return self.write(result, watch)

    def presentation(self, tuple leaving not None, cells, tuple arriving not None, above, run):
        """
        Return generators of the homology of a multigraded complex, their grades, relations, and their grades.

        The matrices have only the scalars. The arrays ``cells`` and ``above`` have the grades of their columns.
        """
        cdef Watch watch = Watch(run)
        cdef Incoming a, b
        cdef vector[vector[int64_t]] middle = cells.tolist(), upper = above.tolist()
        cdef GradedPresentation found
        kept = self.read(leaving, &a, watch), self.read(arriving, &b, watch)
        with nogil:
            found = graded_presentation(self.ring.get()[0], a, middle, b, upper, watch.control.get()[0])
        generators, relations = self.write(found.generators, watch), self.write(found.relations, watch)
        return generators, found.generator_grades, relations, found.relation_grades


cdef class Rounds:
    """
    The complex with these ``differentials``, of which number ``k`` goes from degree ``k + 1`` to ``k``.

    Maps need the ``record`` of the rounds.
    """

    cdef Algebra algebra
    cdef unique_ptr[NativeRounds] rounds

    def __cinit__(self, Algebra algebra not None, differentials, bint record, run):
        cdef Watch watch = Watch(run)
        cdef Incoming m
        self.algebra = algebra
        self.rounds.reset(new NativeRounds(algebra.ring.get()[0], record))
        for matrix in differentials:
            kept = algebra.read(matrix, &m, watch)
            self.rounds.get().append(m, watch.control.get()[0])

    def round(self, run):
        """Take a round of the generic engine, and return whether there was one. An error spoils the complex."""
        cdef Watch watch = Watch(run)
        cdef bint progress
        with nogil:
            progress = self.rounds.get().round(watch.control.get()[0])
        return progress

    def eliminate(self, double share, run):
        """Cancel units in any order, while a round of Markowitz pivots matches that ``share`` of a side."""
        cdef Watch watch = Watch(run)
        with nogil:
            self.rounds.get().eliminate(share, watch.control.get()[0])

    def critical(self, size_t k):
        cdef vector[Cell] cells = self.rounds.get().critical(k)
        return copy_array(cells.data(), cells.size(), np.uint32)

    def rank(self, size_t k):
        return self.rounds.get().rank(k)

    def rest(self, size_t k, run):
        """Return a differential of the small complex."""
        cdef Watch watch = Watch(run)
        return self.algebra.write(self.rounds.get().rest(k, watch.control.get()[0]), watch)

    def restricted(self, size_t k, run):
        """Return the same over the prime field, with numerators and denominators for codes and values."""
        cdef Watch watch = Watch(run)
        cdef vector[int64_t] denominators
        cdef Outgoing rest = self.rounds.get().rest(k, watch.control.get()[0])
        cdef Exchange m = restricted(self.algebra.ring.get()[0], rest, denominators, watch.control.get()[0])
        return (*arrays(m), copy_array(denominators.data(), denominators.size(), np.int64) if denominators.size() else None)

    def apply(self, str name, size_t k, bint dual, tuple chains not None, run):
        cdef Watch watch = Watch(run)
        cdef Map which = <Map><int>MAPS[name]
        cdef Incoming given
        cdef Outgoing images
        kept = self.algebra.read(chains, &given, watch)
        with nogil:
            images = self.rounds.get().apply(which, k, dual, given, watch.control.get()[0])
        return self.algebra.write(images, watch)
