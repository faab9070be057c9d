from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef enum:
    BOUND = 0x7FFFFFFF  # of entries, so that a - q b cannot overflow
    MOST_ENTRIES = 1 << 14  # of a dense matrix

cdef object diagonalize(vector[int64_t]& matrix, size_t nrows, size_t ncols, int64_t p)
