"""Whether a call that names no algorithm comes to us."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class _State(threading.local):
    enabled = False  # set on the class, so for all threads
    options: dict[str, Any] | None = None  # those of a call with "amt" that is running Sage's code
    is_sages = False  # within a call that has been left to Sage


STATE = _State()


class _Switch:
    """A change of the default that has been made; as a context it is undone at the end."""

    def __init__(self, enabled: bool) -> None:
        self._before, _State.enabled = _State.enabled, enabled

    def __enter__(self) -> None:
        return None

    def __exit__(self, *details: object) -> None:
        _State.enabled = self._before

    def __repr__(self) -> str:
        return "The default algorithm is " + ("'amt'" if _State.enabled else "Sage's")


def enable() -> _Switch:
    r"""
    Make ``"amt"`` the default of Sage's methods, until :func:`disable` or the end of a ``with`` block.

    An algorithm that a call names is respected, and what the package cannot do is left to Sage.
    The setting holds for all threads.

    EXAMPLES::

        sage: import sage_amt
        sage: K = simplicial_complexes.RealProjectiveSpace(3)
        sage: with sage_amt.enable():
        ....:     K.homology()
        {0: 0, 1: C2, 2: 0, 3: Z}
    """
    return _Switch(True)


def disable() -> _Switch:
    r"""
    Give Sage's methods their own defaults back, until :func:`enable` or the end of a ``with`` block.

    EXAMPLES::

        sage: import sage_amt
        sage: sage_amt.enable()
        The default algorithm is 'amt'
        sage: sage_amt.disable()
        The default algorithm is Sage's
    """
    return _Switch(False)


@contextmanager
def inner_calls(options: dict[str, Any] | None) -> Iterator[None]:
    """Bring to us, with these options, the calls that Sage's code makes on this thread."""
    before, STATE.options = STATE.options, options
    try:
        yield
    finally:
        STATE.options = before


@contextmanager
def left_to_sage() -> Iterator[None]:
    """Leave to Sage the calls that its code makes on this thread: it may count on their errors."""
    before, STATE.is_sages = STATE.is_sages, True
    try:
        yield
    finally:
        STATE.is_sages = before
