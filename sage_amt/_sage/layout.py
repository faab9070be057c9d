"""
Where Sage's sparse matrices over ZZ, QQ and Z/n hold their entries.

Python would make several objects for each entry, which costs more than most reductions. So the kernel reads
the rows where they lie. That is done only for a class whose layout has passed a test in this process: a
matrix that is known is read back, with each pointer checked by the operating system before it is followed.
"""

from __future__ import annotations

import ctypes
import os
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from .._kernel.conversion import read_rows
from . import QQ, ZZ, Zmod, matrix

if TYPE_CHECKING:
    from .._kernel.conversion import Words

# For each class, a ring that has it, and the number of GMP's integers in an entry.
_CLASSES = {
    "Matrix_integer_sparse": (ZZ, 1),
    "Matrix_rational_sparse": (QQ, 2),
    "Matrix_modn_sparse": (Zmod(101), 0),
}
_KNOWN = [[0, 7, 0, 0, -2], [0, 0, 0, 0, 0], [2**40, 5, 0, -1, 3]]


def is_laid_out(M: Any) -> bool:
    """Return whether ``words_in_place`` can read a matrix."""
    cls: Any = type(M)
    return cls.__name__ in _CLASSES and _passes(cls)


def words_in_place(M: Any, is_readable: Any = None) -> Words | None:
    """Return the compressed columns of such a matrix, if machine integers hold its entries."""
    # The pointer to the rows is the first field that the class adds to its base.
    return read_rows(M, type(M).__mro__[1].__basicsize__, _CLASSES[type(M).__name__][1], is_readable)


@cache
def _passes(cls: Any) -> bool:
    M = matrix(_CLASSES[cls.__name__][0], _KNOWN, sparse=True)
    own_bytes = cls.__basicsize__ - cls.__mro__[1].__basicsize__
    if M.__class__ is not cls or own_bytes < ctypes.sizeof(ctypes.c_void_p):
        return False
    columns = [[(i, int(x)) for i, x in enumerate(column) if x] for column in M.columns()]
    if (found := words_in_place(M, _is_readable)) is None:
        return False
    starts, rows, values = (array.tolist() for array in found)
    return [list(zip(rows[a:b], values[a:b])) for a, b in pairwise(starts)] == columns


def _is_readable(address: int, size: int) -> bool:
    """A write to a pipe fails where reading would crash."""
    with suppress(OSError):
        source, sink = os.pipe()
        try:
            return os.write(sink, (ctypes.c_char * size).from_address(address)) == size
        finally:
            os.close(source)
            os.close(sink)
    return False
