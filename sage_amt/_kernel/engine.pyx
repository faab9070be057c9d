"""The reduction engine. Matrices cross as ``(nrows, starts, rows, numerators, denominators or None)``."""

from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdint cimport int8_t, int64_t, uint32_t, uint64_t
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
        vector[int64_t] words
        vector[Integer] numerators, denominators

    cdef cppclass View:
        Cell nrows, ncols
        uint64_t nnz
        const uint64_t* starts
        const Cell* rows
        const int8_t* bytes
        const int64_t* words
        const Integer* numerators
        const Integer* denominators

    cdef enum class Goal:
        ranks, complex, maps

    cdef enum class Map:
        lift, project, solve

    ctypedef int (*Alarm "amt::Plan::Alarm")(void*, int, double) except -1 nogil

    cdef cppclass Plan:
        Goal goal
        bint left_looking, cascade, rounds, panels
        Alarm alarm
        void* context
        double alarm_from

    cdef cppclass Milestone:
        const char* step
        Cell rank, nrows, ncols
        uint64_t nnz
        double seconds

    cdef cppclass LightElimination:
        void advance(double limit, Control&) except +
        bint is_exhausted()
        Integer denominator()
        bint vanishes_in(const vector[Cell]& rows, Control&) except +
        double core_bits(Control&) except +
        vector[int64_t] contents() except +

    LightElimination* light_elimination(const View&, int largest, Control&) except +
    void light_pivots(const LightElimination&, vector[Cell]& rows, vector[Cell]& columns) except +
    Exchange reduced_columns(const LightElimination&, const View& columns, const vector[Cell]& rows, Control&) except +
    bint vanishes_under(const LightElimination&, const View& functionals, Control&) except +
    bint relations_hold(const LightElimination&, const View& relations, bint of_rows, uint32_t p, Control&) except +

    cdef cppclass Task:
        const Source* source
        ordered_map[int, View] stored
        int first, last
        bint use_previous
        Plan plan

    cdef cppclass Reduction:
        void reduce(const Task&, Control&) except +
        void reduce_after(
            const LightElimination&, const vector[Cell]&, const vector[Cell]&, size_t, const Plan&, Control&
        ) except +
        Exchange product(const View&, const View&, Control&) except +
        vector[Cell] critical(int k) except +
        Cell rank(int k) except +
        vector[int64_t] pivot_numbers(int k) except +
        vector[Milestone] milestones(int k) except +
        Exchange rest(int k, vector[Cell]& rows, vector[Cell]& columns) except +
        Exchange apply(Map, int k, bint dual, const View&, Control&) except +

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


cdef const void* address(array) except? NULL:
    cdef const unsigned char[::1] memory = array.view(np.uint8)
    return &memory[0] if memory.shape[0] else NULL


cdef class Lent:
    """A matrix for the kernel to read in place."""

    cdef View view
    cdef object starts, rows, values
    cdef vector[Integer] numerators, denominators

    def __cinit__(self, tuple matrix not None):
        self.view.nrows, starts, rows, numerators, denominators = matrix
        self.starts, self.rows = np.ascontiguousarray(starts, np.int64), np.ascontiguousarray(rows, np.uint32)
        if not self.starts[-1] == len(rows) == len(numerators):
            raise ValueError("the rows of a compressed column must increase and lie within the matrix")
        self.view.ncols, self.view.nnz = len(starts) - 1, len(rows)
        self.view.starts, self.view.rows = <const uint64_t*>address(self.starts), <const Cell*>address(self.rows)
        if denominators is not None:
            read_integers(denominators, self.denominators)
            self.view.denominators = self.denominators.data()
        if denominators is not None or numerators.dtype == object:
            read_integers(numerators, self.numerators)
            self.view.numerators = self.numerators.data()
        elif numerators.dtype == np.int8:
            self.values = np.ascontiguousarray(numerators)
            self.view.bytes = <const int8_t*>address(self.values)
        else:
            self.values = np.ascontiguousarray(numerators, np.int64)
            self.view.words = <const int64_t*>address(self.values)


cdef class Memory:
    """A buffer that lives as long as its ``owner``."""

    cdef object owner
    cdef void* data
    cdef size_t size

    def __getbuffer__(self, Py_buffer* buffer, int flags):
        PyBuffer_FillInfo(buffer, self, self.data, self.size, False, flags)


cdef class Made:
    """A matrix that the kernel has made, and that numpy's arrays keep alive."""

    cdef Exchange m

    cdef object array(self, void* data, size_t count, dtype):
        if count < 4096:
            return copy_array(data, count, dtype)
        cdef Memory memory = Memory()
        memory.owner, memory.data, memory.size = self, data, count * np.dtype(dtype).itemsize
        return np.frombuffer(memory, dtype)

    cdef tuple matrix(self):
        cdef Exchange* m = &self.m
        return (
            m.nrows,
            self.array(m.starts.data(), m.starts.size(), np.int64),
            self.array(m.rows.data(), m.rows.size(), np.uint32),
            write_integers(m.numerators) if m.numerators.size() else self.array(m.words.data(), m.words.size(), np.int64),
            write_integers(m.denominators) if m.denominators.size() else None,
        )


cdef class Light:
    """Light pivots, up to the ``largest``, of an integer matrix. An entry of 2^31 or more is an ``OverflowError``."""

    cdef unique_ptr[LightElimination] light
    cdef Cell nrows

    def __cinit__(self, tuple matrix not None, int largest, run):
        cdef Lent lent = Lent(matrix)
        cdef Watch watch = Watch(run)
        self.nrows = lent.view.nrows
        with nogil:
            self.light.reset(light_elimination(lent.view, largest, watch.control.get()[0]))

    def advance(self, double limit, run):
        """Take pivots while their columns have a squared norm of at most ``limit``."""
        cdef Watch watch = Watch(run)
        with nogil:
            self.light.get().advance(limit, watch.control.get()[0])

    def pivots(self):
        """Return their rows and columns."""
        cdef vector[Cell] rows, columns
        light_pivots(self.light.get()[0], rows, columns)
        return copy_array(rows.data(), rows.size(), np.uint32), copy_array(columns.data(), columns.size(), np.uint32)

    def is_exhausted(self):
        """Return whether they seem to leave nothing."""
        return self.light.get().is_exhausted()

    def vanishes_in(self, rows, run):
        """Return whether they are shown to leave nothing in these ``rows``, which increase and have no pivot."""
        if len(rows) and rows[-1] >= self.nrows:
            raise IndexError(f"there is no row {rows[-1]}")
        cdef vector[Cell] asked = rows.tolist()
        cdef Watch watch = Watch(run)
        cdef bint result
        with nogil:
            result = self.light.get().vanishes_in(asked, watch.control.get()[0])
        return result

    def vanishes_under(self, tuple functionals, run):
        """Return whether what they leave is shown to be orthogonal to small ``functionals`` on the live rows."""
        cdef Lent lent = Lent(functionals)
        cdef Watch watch = Watch(run)
        cdef bint result
        with nogil:
            result = vanishes_under(self.light.get()[0], lent.view, watch.control.get()[0])
        return result

    def contents(self):
        """Return the numbers by which the columns of the pivots were divided, in their order."""
        cdef vector[int64_t] contents = self.light.get().contents()
        return copy_array(contents.data(), contents.size(), np.int64)

    def denominator(self):
        """Return one for what they leave, by which ``reduced`` has multiplied that."""
        cdef Integer number = self.light.get().denominator()
        return from_integer(number)

    def reduced(self, tuple columns, rows, run):
        """Return what the pivots leave of a matrix of ``columns``, with the entries in some ``rows`` only."""
        if columns[0] != self.nrows:
            raise ValueError("the shapes of the matrices do not fit")
        cdef Lent lent = Lent(columns)
        cdef vector[Cell] wanted = rows.tolist()
        cdef Made made = Made()
        cdef Watch watch = Watch(run)
        with nogil:
            made.m = reduced_columns(self.light.get()[0], lent.view, wanted, watch.control.get()[0])
        return made.matrix()

    def core_bits(self, run):
        """Return a bound on the logarithms of the entries of what they leave."""
        cdef Watch watch = Watch(run)
        cdef double bits
        with nogil:
            bits = self.light.get().core_bits(watch.control.get()[0])
        return bits

    def satisfies(self, tuple relations, bint of_rows, primes, run):
        """Return whether the rows or columns of what they leave satisfy ``relations`` modulo all ``primes``."""
        cdef Lent lent = Lent(relations)
        cdef Watch watch = Watch(run)
        cdef bint hold
        cdef uint32_t p
        for p in primes:
            with nogil:
                hold = relations_hold(self.light.get()[0], lent.view, of_rows, p, watch.control.get()[0])
            if not hold:
                return False
        return True


cdef int sound(void* alarm, int degree, double stake) except -1 with gil:
    # As with a pulse, an exception stays set while the kernel unwinds.
    return bool((<object>alarm)(degree, stake))


cdef Plan plan_of(str goal, run) except *:
    cdef Plan plan
    without = run.strategy.without
    plan.goal = <Goal><int>GOALS[goal]
    plan.left_looking = "left-looking" not in without
    plan.cascade = "cascade" not in without
    plan.rounds = "rounds" not in without
    plan.panels = "panels" not in without
    return plan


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

    def reduce(self, source, int first, int last, bint use_previous, str goal, run, alarm=None):
        """
        Reduce the differentials ``first..last`` of a native source, or of a dictionary of matrices.

        From ``alarm.least`` operations on, ``alarm(degree, operations)`` is told what a differential looks
        like costing. It returns whether that one is to be dropped.
        """
        cdef Task task
        cdef Watch watch = Watch(run)
        task.first, task.last, task.use_previous, task.plan = first, last, use_previous, plan_of(goal, run)
        if alarm is not None:
            task.plan.alarm, task.plan.context, task.plan.alarm_from = sound, <void*>alarm, alarm.least
        if isinstance(source, NativeSource):
            task.source = (<NativeSource>source).source.get()
        else:
            lent = {k: Lent(source[k]) for k in range(first - use_previous, last + 1)}
            for k in lent:
                if k - 1 in source and source[k][0] != len(source[k - 1][1]) - 1:
                    raise ValueError(f"the differentials that leave degrees {k} and {k - 1} do not fit")
                task.stored[k] = (<Lent>lent[k]).view
        with nogil:
            self.reduction.get().reduce(task, watch.control.get()[0])

    def reduce_after(self, Light light not None, rows, columns, size_t lightest, run):
        """
        Reduce the matrix of ``light``, from its pivots on, as the differential that leaves degree 1.

        Some ``rows`` and ``columns`` are dropped, and so many of the ``lightest`` are the first to give pivots.
        """
        cdef Plan plan = plan_of("ranks", run)
        cdef vector[Cell] dropped_rows = rows.tolist(), dropped_columns = columns.tolist()
        cdef Watch watch = Watch(run)
        with nogil:
            self.reduction.get().reduce_after(
                light.light.get()[0], dropped_rows, dropped_columns, lightest, plan, watch.control.get()[0]
            )

    def milestones(self, int k):
        """Return ``(step, rank, rows, columns, entries, seconds)`` at the start and after each step."""
        cdef vector[Milestone] found = self.reduction.get().milestones(k)
        return [
            (found[i].step.decode(), found[i].rank, found[i].nrows, found[i].ncols, found[i].nnz, found[i].seconds)
            for i in range(found.size())
        ]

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
        cdef Made made = Made()
        made.m = self.reduction.get().rest(k, rows, columns)
        if made.m.rows.empty():
            return None
        return (
            made.matrix(),
            copy_array(rows.data(), rows.size(), np.uint32),
            copy_array(columns.data(), columns.size(), np.uint32),
        )

    def apply(self, str name, int k, bint dual, tuple chains, run):
        cdef Lent lent = Lent(chains)
        cdef Made made = Made()
        cdef Map which = <Map><int>MAPS[name]
        cdef Watch watch = Watch(run)
        with nogil:
            made.m = self.reduction.get().apply(which, k, dual, lent.view, watch.control.get()[0])
        return made.matrix()

    def product(self, tuple left, tuple right, run):
        cdef Lent a = Lent(left), b = Lent(right)
        cdef Made made = Made()
        cdef Watch watch = Watch(run)
        if a.view.ncols != b.view.nrows:
            raise ValueError("the shapes of the matrices do not fit")
        with nogil:
            made.m = self.reduction.get().product(a.view, b.view, watch.control.get()[0])
        return made.matrix()
