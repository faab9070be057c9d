# cython: boundscheck=False, wraparound=False, cdivision=True
"""The inner loops between Sage's objects and compressed columns."""

from cpython.dict cimport PyDict_Next
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport strtoll
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

import gc

import numpy as np

from .base cimport copy_array

cdef extern from "Python.h":
    long long PyLong_AsLongLongAndOverflow(object number, int* overflow) except? -1

cdef extern from *:
    ctypedef long long wide "__int128"
    bint add_overflows "__builtin_add_overflow"(wide a, wide b, wide* total)
    void prefetch "__builtin_prefetch"(const void*)

cdef enum:
    BETWEEN_SIGNALS = 1 << 16
    AHEAD = 16


def uncollected(function, *arguments):
    """
    Return ``function(*arguments)``, which makes many small objects, with the garbage collector paused.

    It would walk over all of Sage again and again. In Python, Ctrl-C could strike before the ``finally``.
    """
    if not gc.isenabled():
        return function(*arguments)
    gc.disable()
    try:
        return function(*arguments)
    finally:
        gc.enable()


cdef tuple compress(vector[uint32_t]& rows, vector[uint32_t]& columns, vector[int64_t]& values, size_t ncols):
    """Return ``(starts, rows, values)`` for entries that come in any order."""
    starts_array = np.zeros(ncols + 2, np.int64)
    rows_array, values_array = np.empty(rows.size(), np.uint32), np.empty(rows.size(), np.int64)
    cdef int64_t[::1] starts = starts_array, placed_values = values_array
    cdef uint32_t[::1] placed_rows = rows_array
    cdef vector[pair[uint32_t, int64_t]] column
    cdef size_t n, j
    cdef int64_t place
    cdef bint by_rows = True  # as most sources give them, and then no column needs sorting
    for n in range(rows.size()):
        starts[columns[n] + <size_t>2] += 1
        by_rows &= not n or rows[n - 1] <= rows[n]
    for j in range(ncols):
        starts[j + 2] += starts[j + 1]
    for n in range(rows.size()):
        place = starts[columns[n] + <size_t>1]
        starts[columns[n] + <size_t>1] += 1
        placed_rows[place], placed_values[place] = rows[n], values[n]
    for j in range(0 if by_rows else ncols):
        column.resize(starts[j + 1] - starts[j])
        for n in range(column.size()):
            column[n].first, column[n].second = placed_rows[starts[j] + n], placed_values[starts[j] + n]
        sort(column.begin(), column.end())
        for n in range(column.size()):
            placed_rows[starts[j] + n], placed_values[starts[j] + n] = column[n].first, column[n].second
    return starts_array[: ncols + 1], rows_array, values_array


def read_words(entries, positions, size_t nrows, size_t ncols):
    """Return ``(starts, rows, values)`` for ``entries[position]``; ``None`` unless all are machine integers."""
    cdef vector[uint32_t] rows, columns
    cdef vector[int64_t] values
    cdef tuple position
    cdef int overflow = 0
    for position in positions:
        rows.push_back(position[0])
        columns.push_back(position[1])
        if rows.back() >= nrows or columns.back() >= ncols:
            raise IndexError(f"the position {position} is outside the matrix")
        try:
            values.push_back(PyLong_AsLongLongAndOverflow(entries[position], &overflow))
        except TypeError:  # a fraction
            return None
        if overflow:
            return None
        if rows.size() % BETWEEN_SIGNALS == 0:
            PyErr_CheckSignals()
    return compress(rows, columns, values, ncols)


# How Sage holds a row of a sparse matrix; ``_sage/layout.py`` checks that it still does.

cdef struct GmpInteger:
    int allocated, size  # the sign of the size is that of the number
    uint64_t* limbs

cdef struct GmpRow:
    GmpInteger* entries  # over QQ, each numerator is followed by its denominator
    Py_ssize_t* positions
    Py_ssize_t degree, count

cdef struct ResidueRow:
    int64_t* entries
    int modulus
    Py_ssize_t* positions
    Py_ssize_t degree, count


cdef inline bint holds(is_readable, const void* address, size_t size) except -1:
    return is_readable is None or not size or is_readable(<size_t>address, size)


def read_rows(M, size_t offset, int integers, is_readable=None):
    """
    Return ``(starts, rows, values)`` for a sparse matrix, from its memory; ``None`` unless all are machine integers.

    The pointer to its rows is at ``offset``, and an entry is so many ``integers`` of GMP's, or with 0 a residue.
    With ``is_readable(address, size)``, no pointer is trusted.
    """
    cdef Py_ssize_t nrows = M.nrows(), ncols = M.ncols(), i, n, count, degree
    cdef char* table = (<char**>(<char*><void*>M + offset))[0]
    cdef GmpRow* row
    cdef ResidueRow* residues
    cdef GmpInteger* number
    cdef Py_ssize_t* positions
    cdef vector[uint32_t] rows, columns
    cdef vector[int64_t] values
    cdef int64_t value
    if not holds(is_readable, table, nrows * (sizeof(GmpRow) if integers else sizeof(ResidueRow))):
        return None
    for i in range(nrows):
        if integers:
            row = <GmpRow*>table + i
            positions, degree, count = row.positions, row.degree, row.count
        else:
            residues = <ResidueRow*>table + i
            positions, degree, count = residues.positions, residues.degree, residues.count
        if degree != ncols or not 0 <= count <= ncols or not holds(is_readable, positions, count * sizeof(Py_ssize_t)):
            return None
        if not (holds(is_readable, row.entries, count * integers * sizeof(GmpInteger)) if integers
                else holds(is_readable, residues.entries, count * sizeof(int64_t))):
            return None
        for n in range(count):
            if integers:
                number = row.entries + integers * n
                if not is_word(number, is_readable):
                    return None
                if integers == 2 and not (is_word(number + 1, is_readable) and word(number + 1) == 1):
                    return None
                value = word(number)
            else:
                value = residues.entries[n]
            if not 0 <= positions[n] < ncols:
                return None
            if value:
                rows.push_back(i)
                columns.push_back(positions[n])
                values.push_back(value)
    return compress(rows, columns, values, ncols)


cdef inline bint is_word(GmpInteger* number, is_readable) except -1:
    return not number.size or abs(number.size) == 1 and holds(is_readable, number.limbs, 8) and not number.limbs[0] >> 63


cdef inline int64_t word(GmpInteger* number) noexcept:
    return number.size * <int64_t>number.limbs[0] if number.size else 0


def read_objects(dict entries not None, size_t nrows, size_t ncols):
    """Return ``(starts, rows, values)`` for entries by their positions, which stay the objects that they are."""
    cdef vector[uint32_t] rows, columns
    cdef vector[int64_t] places
    cdef vector[PyObject*] keys, found
    cdef PyObject* key
    cdef PyObject* value
    cdef Py_ssize_t n = 0, count = len(entries)
    cdef tuple position
    # The objects lie scattered in memory, so each is visited once, and is fetched ahead of that.
    while PyDict_Next(entries, &n, &key, &value):
        keys.push_back(key)
        found.push_back(value)
    for n in range(count):
        prefetch(keys[min(n + AHEAD, count - 1)])
        position = <tuple?><object>keys[n]
        places.push_back(n)
        rows.push_back(position[0])
        columns.push_back(position[1])
        if rows.back() >= nrows or columns.back() >= ncols:
            raise IndexError(f"the position {position} is outside the matrix")
    starts, sorted_rows, by_columns = compress(rows, columns, places, ncols)
    values = np.empty(count, object)
    cdef const int64_t[::1] order = by_columns
    cdef object[::1] placed = values
    for n in range(count):
        prefetch(found[order[min(n + AHEAD, count - 1)]])
        placed[n] = <object>found[order[n]]
    return starts, sorted_rows, values


def parse_words(bytes text not None, size_t nrows, size_t ncols):
    """Return the same for the decimal entries of a dense matrix, row by row with a space between."""
    cdef vector[uint32_t] rows, columns
    cdef vector[int64_t] values
    cdef char* place = text
    cdef char* end
    cdef size_t i, j
    cdef int64_t value
    for i in range(nrows):
        PyErr_CheckSignals()
        for j in range(ncols):
            if place[0] == c"0" and place[1] == c" ":
                place += 2
                continue
            value = strtoll(place, &end, 10)
            if end == place or end - place > 18 or end[0] not in (c" ", 0):
                return None
            place = end + (end[0] != 0)
            if value:
                rows.push_back(i)
                columns.push_back(j)
                values.push_back(value)
    return compress(rows, columns, values, ncols)


def position_dict(const uint32_t[::1] rows, const int64_t[::1] columns, values, ring):
    """Return ``{(row, column): value}``, with nonzero values in ``ring``."""
    cdef list images = in_ring(values, ring)
    cdef dict entries = {}
    cdef Py_ssize_t n
    if not rows.shape[0] == columns.shape[0] == len(images):
        raise ValueError("every entry needs a row, a column and a value")
    for n in range(rows.shape[0]):
        if images[n] is not None:
            entries[rows[n], columns[n]] = images[n]
        if n % BETWEEN_SIGNALS == 0:
            PyErr_CheckSignals()
    return entries


def column_dicts(columns, list keys, ring):
    """Return ``{keys[row]: value}`` for each column, with nonzero values in ``ring``; no keys: the rows."""
    cdef const int64_t[::1] starts = np.ascontiguousarray(columns.starts)
    cdef const uint32_t[::1] rows = np.ascontiguousarray(columns.rows)
    cdef list values = in_ring(columns.values, ring), found = []
    cdef dict chain
    cdef Py_ssize_t j, n
    if keys is not None and len(keys) < columns.nrows:
        raise IndexError("every row needs a key")
    for j in range(starts.shape[0] - 1):
        chain = {}
        for n in range(starts[j], starts[j + 1]):
            if values[n] is not None:
                chain[rows[n] if keys is None else keys[rows[n]]] = values[n]
            if n % BETWEEN_SIGNALS == 0:
                PyErr_CheckSignals()
        found.append(chain)
    return found


cdef list in_ring(values, ring):
    """Return the images in ``ring``, with ``None`` for zero; equal machine integers share theirs."""
    cdef dict images = {}
    cdef list found = values.tolist()
    cdef Py_ssize_t n
    cdef bint shared = values.dtype != object
    for n in range(len(found)):
        image = images.get(found[n], images) if shared else images
        if image is images:
            image = ring(found[n]) or None
            if shared:
                images[found[n]] = image
        found[n] = image
        if n % BETWEEN_SIGNALS == 0:
            PyErr_CheckSignals()
    return found


def alternating_sums(const int64_t[:, ::1] faces, int64_t nrows):
    """Return ``(starts, rows, values)`` for the alternating sums of the lines of ``faces``, where -1 is 0."""
    cdef vector[int64_t] starts = vector[int64_t](1), values
    cdef vector[uint32_t] rows
    cdef vector[pair[int64_t, int64_t]] terms
    cdef pair[int64_t, int64_t] term
    cdef Py_ssize_t cell, i
    cdef int64_t total = 0
    for cell in range(faces.shape[0]):
        terms.clear()
        for i in range(faces.shape[1]):
            if faces[cell, i] >= nrows:
                raise IndexError(f"there is no face {faces[cell, i]}")
            if faces[cell, i] >= 0:
                term.first, term.second = faces[cell, i], -1 if i % 2 else 1
                terms.push_back(term)
        sort(terms.begin(), terms.end())
        for i in range(<Py_ssize_t>terms.size()):
            total += terms[i].second
            if total and (i + 1 == <Py_ssize_t>terms.size() or terms[i + 1].first != terms[i].first):
                rows.push_back(terms[i].first)
                values.push_back(total)
                total = 0
        starts.push_back(rows.size())
    return (
        copy_array(starts.data(), starts.size(), np.int64),
        copy_array(rows.data(), rows.size(), np.uint32),
        copy_array(values.data(), values.size(), np.int64),
    )


def nonzero_of_product(A, B, modulus, ring, run):
    """
    Return the position of an entry of ``A B`` that is not zero, or ``None``.

    Without a ``ring`` the entries are integers, modulo ``modulus`` unless that is 0. A column is
    first summed in machine integers; one that overflows or is not seen to vanish is redone exactly.
    """
    if A.ncols != B.nrows:
        raise ValueError(f"{A.ncols} columns cannot be multiplied by {B.nrows} rows")
    cdef const int64_t[::1] a_starts = np.ascontiguousarray(A.starts), b_starts = np.ascontiguousarray(B.starts)
    cdef const uint32_t[::1] a_rows = np.ascontiguousarray(A.rows), b_rows = np.ascontiguousarray(B.rows)
    cdef const int64_t[::1] a_words, b_words
    cdef bint words = A.values.dtype != object and B.values.dtype != object, suspect = True
    cdef int64_t word_modulus = modulus if modulus < 2**63 else 0
    cdef vector[wide] sums
    cdef list a_values = None, b_values = None
    cdef dict exact
    cdef Py_ssize_t j, m, n, work = 0
    if words:
        a_words, b_words = np.ascontiguousarray(A.values), np.ascontiguousarray(B.values)
        sums.resize(A.nrows)
    for j in range(b_starts.shape[0] - 1):
        if words:
            suspect = False
            for m in range(b_starts[j], b_starts[j + 1]):
                work += a_starts[b_rows[m] + 1] - a_starts[b_rows[m]]
                for n in range(a_starts[b_rows[m]], a_starts[b_rows[m] + 1]):
                    suspect |= add_overflows(sums[a_rows[n]], <wide>a_words[n] * b_words[m], &sums[a_rows[n]])
            for m in range(b_starts[j], b_starts[j + 1]):
                for n in range(a_starts[b_rows[m]], a_starts[b_rows[m] + 1]):
                    if sums[a_rows[n]] != 0:
                        suspect |= word_modulus == 0 or sums[a_rows[n]] % word_modulus != 0
                        sums[a_rows[n]] = 0
        if suspect:
            if a_values is None:
                a_values, b_values = A.values.tolist(), B.values.tolist()
            exact = {}
            for m in range(b_starts[j], b_starts[j + 1]):
                PyErr_CheckSignals()
                for n in range(a_starts[b_rows[m]], a_starts[b_rows[m] + 1]):
                    exact[a_rows[n]] = exact.get(a_rows[n], 0) + a_values[n] * b_values[m]
                    work += 64
            for row, value in exact.items():
                if ring(value) != 0 if ring is not None else value % modulus if modulus else value:
                    return row, j
        if work > 64 * BETWEEN_SIGNALS:
            work = 0
            PyErr_CheckSignals()
            run.tick("checking the differentials", b_starts.shape[0] - j)
    return None


def potentials(size_t size, const int64_t[::1] tails, const int64_t[::1] heads, const int64_t[::1] rises):
    """
    Return a height for each vertex, so that each edge rises by as much as it says; ``None`` if there are none.

    In each component of the graph the least height is 0.
    """
    cdef vector[int64_t] parent = vector[int64_t](size), least = vector[int64_t](size)
    cdef vector[int64_t] height = vector[int64_t](size)  # above the parent
    cdef int64_t tail, head, gap
    cdef Py_ssize_t i
    if not tails.shape[0] == heads.shape[0] == rises.shape[0]:
        raise ValueError("every edge needs two ends and a rise")
    for i in range(size):
        parent[i] = i
    for i in range(tails.shape[0]):
        if <size_t>tails[i] >= size or <size_t>heads[i] >= size:
            raise IndexError("an edge ends at no vertex")
        gap = rises[i]
        tail = root(parent, height, tails[i], &gap)
        gap = -gap
        head = root(parent, height, heads[i], &gap)  # now `gap` is how far the first root is above the second
        if tail != head:
            parent[tail], height[tail] = head, gap
        elif gap:
            return None
    for i in range(size):
        gap = 0
        head = root(parent, height, i, &gap)
        parent[i], height[i], least[head] = head, gap, min(least[head], gap)
    for i in range(size):
        height[i] -= least[parent[i]]
    return copy_array(height.data(), size, np.int64)


cdef int64_t root(vector[int64_t]& parent, vector[int64_t]& height, int64_t vertex, int64_t* total) noexcept:
    """Add the height of a vertex above its root to ``total``, and halve the path."""
    while parent[vertex] != vertex:
        height[vertex] += height[parent[vertex]]
        parent[vertex] = parent[parent[vertex]]
        total[0] += height[vertex]
        vertex = parent[vertex]
    return vertex
