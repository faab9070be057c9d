"""The faces of a simplicial complex on the vertices 0, 1, 2, ..., built as far as they are needed."""

from __future__ import annotations

from math import comb
from threading import RLock
from typing import Any

from .._kernel.simplicial import Listing, NativeFaces
from .._run import Run
from .simplicial_input import Sets


class Family:
    """The subsets of some facets."""

    def __init__(self, sets: Sets) -> None:
        self.sets = sets
        self._lock = RLock()
        self._listing: Listing | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.sets,)

    def dimension(self) -> int:
        return self.sets.largest - 1

    def size(self, k: int) -> int:
        return self.native(range(k, k + 1), True, None).size(k) if k <= self.dimension() else 0

    def native(self, degrees: range, augmented: bool, run: Run | None) -> NativeFaces:
        top = min(degrees.stop - 1, self.dimension())
        with self._lock:
            if self._listing is None:
                self._listing = Listing.of_facets(self.sets)
            if not self._listing.reaches(top):
                run = run or Run()
                if self.sets.largest > 16:
                    m = min(top + 1, self.sets.largest // 2)
                    count = comb(self.sets.largest, m)
                    run.require(4 * (m + 2) * count, f"listing {count} faces of dimension {m - 1}")
                self._listing.grow(top, run)
            return self._listing.native(augmented)
