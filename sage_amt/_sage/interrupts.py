"""
Ctrl-C inside a library that cannot be entered twice.

cysignals keeps its last exception, with the frames of the traceback, until it makes the next one in its
signal handler. Their polynomials are then freed inside the interrupted call of Singular. Freeing a number
raises a deferred signal once more; the handler blocks it, so a thread of BLAS takes it, and the process dies.
"""

from __future__ import annotations

import ctypes
import gc
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache


@contextmanager
def nothing_to_free() -> Iterator[None]:
    """See to it that the handler of an interrupt in this block runs no destructor."""
    try:
        _raiser()(signal.SIGFPE, None)
    except FloatingPointError as placeholder:  # which cysignals now keeps instead
        placeholder.__traceback__ = placeholder.__context__ = None
    collecting = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if collecting:
            gc.enable()


@cache
def _raiser() -> Callable[[int, None], object]:
    """Return the function of the C interface that makes the exception of a signal; no signal is sent."""
    from cysignals import signals

    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    try:
        address = pointer(signals.__pyx_capi__["sig_raise_exception"], b"int (int, char const *)")
    except (AttributeError, KeyError, ValueError):  # the name of the capsule is its signature
        return lambda *_: None
    return ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_int, ctypes.c_char_p)(address)
