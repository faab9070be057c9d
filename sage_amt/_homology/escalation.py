"""
Going back for a dearer method when a core turns out hard.

While it works, the engine tells an ``Alarm`` how many operations are at stake. A method is tried once the
stake has passed its own cost, so one that fails has at most doubled the work, and nothing is done twice.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import inf

from .._run import Declined, Run, thresholds
from .._sources.source import Pieces, Source
from .planner import described


class Split(Exception):
    """The work so far is given up for the ``pieces`` into which symmetries of the order ``p`` split it."""

    def __init__(self, p: int, pieces: Pieces) -> None:
        self.p, self.pieces = p, pieces


class Symmetry:
    """The search for symmetries of a complex, of one of some prime ``orders``, and what it would cost."""

    def __init__(self, source: Source, orders: Sequence[int], top: int, run: Run) -> None:
        self._source, self._orders, self._top, self._run = source, orders, top, run
        self.cost = inf
        if orders and source.offers("symmetry_cost") and run.allows("symmetry"):
            try:
                self.cost = source.symmetry_cost(top, run)
            except Declined as reason:
                run.decline("symmetry", str(reason))

    def consider_listing(self) -> None:
        """Search at once if that costs less than listing the cells would."""
        if self.cost < inf:
            self.consider(thresholds.FACE_COST * self._source.estimate(self._top))
        if self.cost < inf:
            self._run.decline("symmetry", f"unless {self.cost:.0e} operations come to be at stake")

    def consider(self, stake: float) -> None:
        """Raise ``Split`` if the search is due and finds enough. It is made only once."""
        if self.cost == inf or stake < self.cost:
            return
        self.cost, source, run = inf, self._source, self._run
        why = "a core is hard" if stake == inf else f"{stake:.0e} operations are at stake"
        for p in self._orders:
            search = partial(source.eigenspaces, p, self._top, run)
            if pieces := run.attempt("symmetry", f"{why}, order {p}", search, partial(described, source)):
                raise Split(p, pieces)


class Alarm:
    """What the engine calls. ``rescue`` may finish a differential in another way, and says if it has."""

    def __init__(
        self, symmetry: Symmetry, rescue: Callable[[int, float], bool] | None = None, least: float = inf
    ) -> None:
        self._symmetry, self._rescue = symmetry, rescue
        self.least = min(symmetry.cost, least)

    def __call__(self, k: int, stake: float) -> bool:
        self._symmetry.consider(stake)
        return self._rescue is not None and self._rescue(k, stake)
