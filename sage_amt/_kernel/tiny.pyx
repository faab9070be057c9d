# cython: boundscheck=False, wraparound=False, cdivision=True
"""
Dense diagonal forms, for complexes so small that setting up a reduction would be most of the work.

Each function returns ``None`` when its input, or a number on the way, is not small after all.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport llabs
from libcpp.algorithm cimport lower_bound, sort, swap_ranges, unique
from libcpp.vector cimport vector

cdef extern from *:
    int popcount "__builtin_popcountll"(uint64_t)

cdef int64_t BOUND = 2**31  # of entries, so that a - q b cannot overflow
cdef size_t MOST_ENTRIES = 2**14  # of a dense matrix
cdef size_t MOST_SUBSETS = 2**11  # of all facets together


cdef object diagonalize(vector[int64_t]& matrix, size_t nrows, size_t ncols, int64_t p):
    """Return the rank, and the diagonal entries that are no units, over ZZ or, if ``p`` is not 0, GF(p)."""
    cdef size_t i, j, k, row, rank = 0
    cdef int64_t pivot, quotient
    cdef int64_t* column
    cdef int64_t* other
    cdef bint done
    cdef list divisors = []
    for j in range(ncols):
        column = matrix.data() + j * nrows
        done = False
        while not done:  # Euclid's algorithm: each turn that does not finish has a smaller pivot
            pivot = row = 0
            for i in range(nrows):
                if column[i] and (pivot == 0 or llabs(column[i]) <= llabs(pivot)):
                    pivot, row = column[i], i
            if pivot == 0:
                break
            done = True
            for k in range(j + 1, ncols):
                other = matrix.data() + k * nrows
                if other[row] == 0:
                    continue
                quotient = other[row] // pivot
                for i in range(nrows):
                    if column[i]:
                        other[i] -= quotient * column[i]
                        if p:
                            other[i] %= p
                        elif llabs(other[i]) >= BOUND:
                            return None
                if other[row]:
                    swap_ranges(column, column + nrows, other)
                    done = False
                    break
            if done and not p and llabs(pivot) > 1:
                for i in range(nrows):
                    if i != row:
                        column[i] %= pivot
                        done &= column[i] == 0
                if done:
                    divisors.append(llabs(pivot))
            rank += done
    return rank, tuple(divisors)


def diagonal(columns, int64_t p):
    """Return ``(rank, divisors)`` for ``Columns``, over ZZ or, if ``p`` is not 0, GF(p)."""
    cdef size_t nrows = columns.nrows, ncols = len(columns.starts) - 1, j
    if nrows * ncols > MOST_ENTRIES or p >= BOUND or columns.values.dtype.hasobject:
        return None
    cdef const int64_t[:] starts = columns.starts, values = columns.values
    cdef const uint32_t[:] rows = columns.rows
    cdef vector[int64_t] matrix = vector[int64_t](nrows * ncols)
    cdef int64_t n
    for j in range(ncols):
        for n in range(starts[j], starts[j + 1]):
            if not p and not -BOUND < values[n] < BOUND:
                return None
            matrix[j * nrows + rows[n]] = values[n] % p if p else values[n]
    return diagonalize(matrix, nrows, ncols, p)


def simplicial_homology(facets, dict places not None):
    """Return, for each dimension of a Sage complex, the rank of homology and the orders of its torsion."""
    cdef vector[vector[uint64_t]] faces  # as sets of vertices, by dimension
    cdef vector[int64_t] matrix
    cdef uint64_t facet, face, rest, lowest
    cdef size_t j, k, row, nrows, subsets = 0
    cdef int64_t sign
    cdef long place
    if len(facets) > <Py_ssize_t>MOST_SUBSETS // 2:
        return None
    for simplex in facets:
        facet = 0
        for vertex in simplex.tuple():
            place = places[vertex]
            if not 0 <= place < 64:
                return None
            facet |= <uint64_t>1 << place
        k = popcount(facet)
        subsets += <size_t>1 << (k if k < 32 else 32)
        if subsets > MOST_SUBSETS:
            return None
        if k > faces.size():
            faces.resize(k)
        face = facet
        while face:
            faces[popcount(face) - 1].push_back(face)
            face = (face - 1) & facet
    for k in range(faces.size()):
        sort(faces[k].begin(), faces[k].end())
        faces[k].erase(unique(faces[k].begin(), faces[k].end()), faces[k].end())
        if k and faces[k - 1].size() * faces[k].size() > MOST_ENTRIES:
            return None
    cdef list homology = []
    cdef size_t leaving = 0
    for k in range(1, faces.size()):
        nrows = faces[k - 1].size()
        matrix.assign(nrows * faces[k].size(), 0)
        for j in range(faces[k].size()):
            face = rest = faces[k][j]
            sign = 1
            while rest:
                lowest = rest & (~rest + 1)
                row = lower_bound(faces[k - 1].begin(), faces[k - 1].end(), face ^ lowest) - faces[k - 1].begin()
                matrix[j * nrows + row] = sign
                rest, sign = rest ^ lowest, -sign
        found = diagonalize(matrix, nrows, faces[k].size(), 0)
        if found is None:
            return None
        homology.append((nrows - leaving - <size_t>found[0], found[1]))
        leaving = found[0]
    return (*homology, (faces.back().size() - leaving, ())) if faces.size() else None
