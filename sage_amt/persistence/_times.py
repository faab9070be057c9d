"""Machine numbers that compare exactly as the values of a filtration do."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernel.persistence import doubles

Times = NDArray[np.float64]
Objects = NDArray[np.object_]


def plain_times(values: Mapping[int, Objects]) -> dict[int, Times] | None:
    """Return the values of each degree as doubles, if they are Python's numbers and none is rounded."""
    plain = {k: times for k, row in values.items() if (times := doubles(row)) is not None}
    return plain if len(plain) == len(values) else None


def stand_ins(values: Mapping[int, Objects]) -> dict[int, Times]:
    """Return finite times for any values."""
    times = _comparable(list(chain.from_iterable(values.values())))
    return dict(zip(values, np.split(times, np.cumsum([len(row) for row in values.values()]))))


def _comparable(listed: list[Any]) -> Times:
    if (times := _as_doubles(listed)) is not None:
        return times
    try:
        distinct = sorted(set(listed))
        rises = [bool(a < b) for a, b in pairwise(distinct)]
    except TypeError as error:
        raise TypeError(f"the values of a filtration must be comparable: {error}") from None
    for a, b, rise in zip(distinct, [*distinct[1:], *distinct[-1:]], [*rises, False]):
        if not rise and not a == b:
            raise ValueError(f"the values of a filtration must be ordered, but {a} and {b} are not")
    place = dict(zip(distinct, np.cumsum([0, *rises]).tolist()))
    return np.fromiter(map(place.__getitem__, listed), np.float64, len(listed))


def _as_doubles(values: list[Any]) -> Times | None:
    """Return ``values`` as doubles, if no rounding can have happened."""
    from sage.rings.integer import Integer
    from sage.rings.real_double import RealDoubleElement
    from sage.rings.real_mpfr import RealLiteral, RealNumber

    others = set(map(type, values)) - {int, float, np.float64, np.int64, Integer, RealDoubleElement}
    if not others <= {RealNumber, RealLiteral}:
        return None
    try:
        times = np.fromiter(values, np.float64, len(values))
    except OverflowError:
        return None
    if others and (
        any(x.prec() > 53 for x in values if type(x) in others)
        or any(values[i] for i in np.flatnonzero(np.abs(times) < 1e-300))
    ):
        return None
    return times if (np.abs(times) < 2**53).all() else None
