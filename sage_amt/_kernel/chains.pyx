# cython: boundscheck=False, wraparound=False
"""
The terms of Sage's chains, and the vertex sets of its simplices.

Cells and vertices often have a hash that is written in Python. It is taken once for each, not at every use.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

import numpy as np

cdef extern from "Python.h":
    """
    #if PY_VERSION_HEX < 0x030D0000
    #define set_hashed _PyDict_SetItem_KnownHash
    #define dict_for _PyDict_NewPresized
    #else  /* no longer offered */
    #define set_hashed(terms, key, value, hash) PyDict_SetItem(terms, key, value)
    #define dict_for(count) PyDict_New()
    #endif
    """
    int set_hashed(dict terms, object key, object value, Py_hash_t hash) except -1
    dict dict_for(Py_ssize_t count)

cdef enum:
    BETWEEN_SIGNALS = 1 << 12
    SHARED = 128  # coefficients below this in size are made once


def column_dicts(columns, list keys, ring):
    """Return ``{keys[row]: value}`` for each column, with nonzero values in ``ring``; no keys: the rows."""
    cdef const int64_t[::1] starts = np.ascontiguousarray(columns.starts), words
    cdef const uint32_t[::1] rows = np.ascontiguousarray(columns.rows)
    cdef list found = [], objects = None, shared = [None] * (2 * SHARED)
    cdef vector[Py_hash_t] hashes
    cdef Py_ssize_t j, n
    cdef uint32_t row
    if columns.values.dtype == object:
        objects = columns.values.tolist()
    else:
        words = np.ascontiguousarray(columns.values, np.int64)
    if keys is not None:
        if len(keys) < columns.nrows:
            raise IndexError("every row needs a key")
        hashes.assign(len(keys), -1)  # which is no hash
    for j in range(starts.shape[0] - 1):
        terms = dict_for(starts[j + 1] - starts[j])
        for n in range(starts[j], starts[j + 1]):
            if n % BETWEEN_SIGNALS == 0:
                PyErr_CheckSignals()
            if objects is None and -SHARED < words[n] < SHARED:
                value = shared[words[n] + SHARED]
                if value is None:
                    value = shared[words[n] + SHARED] = ring(words[n]) or False
            else:
                value = ring(words[n] if objects is None else objects[n]) or False
            if value is False:
                continue
            row = rows[n]
            if keys is None:
                terms[row] = value
                continue
            if hashes[row] == -1:
                hashes[row] = hash(keys[row])
            set_hashed(terms, keys[row], value, hashes[row])
        found.append(terms)
    return found


def filled(kind, const uint32_t[:, ::1] rows, tuple vertices not None, str as_tuple, str as_set):
    """Return a new object of the class ``kind`` for each row, with its vertices in two attributes."""
    cdef list singletons = [None] * len(vertices), found = [], listed
    cdef set members = set()
    cdef Py_ssize_t i, j
    cdef uint32_t v
    for i in range(rows.shape[0]):
        if i % BETWEEN_SIGNALS == 0:
            PyErr_CheckSignals()
        listed = []
        members.clear()
        for j in range(rows.shape[1]):
            v = rows[i, j]
            if v >= len(vertices):
                raise IndexError(f"there is no vertex {v}")
            if singletons[v] is None:
                singletons[v] = {vertices[v]}
            listed.append(vertices[v])
            members |= <set>singletons[v]  # sets remember their hashes
        simplex = kind.__new__(kind)
        setattr(simplex, as_tuple, tuple(listed))
        setattr(simplex, as_set, frozenset(members))
        found.append(simplex)
    return found
