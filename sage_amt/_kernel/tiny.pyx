# cython: boundscheck=False, wraparound=False, cdivision=True
"""
Dense diagonal forms, for complexes so small that setting up a reduction would be most of the work.

Each function returns ``None`` when its input, or a number on the way, is not small after all.
"""

from libc.stdint cimport uint32_t
from libc.stdlib cimport llabs
from libcpp.algorithm cimport swap_ranges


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
    if nrows * ncols > MOST_ENTRIES or p > BOUND or columns.values.dtype.hasobject:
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
