"""
The kernel's rounds on a complex of polynomials or algebraic numbers.

Where chains are wanted they match the very cells that the generic engine would. So that engine can take over
at any round, when an entry outgrows the kernel's words, and no result depends on who did the work.
"""

from __future__ import annotations

from math import inf
from typing import Any

from .._kernel.polynomials import Rounds
from .._matrices.columns import Cells, Columns, Ring
from .._rings.coding import Coded, Coding, coding_of
from .._run import Declined, Run
from .._sources.contraction import Contraction
from .._sources.reordering import Renumbered, inverse, moved
from .._sources.source import Source, StoredSource
from .compiled import ByDifferentials, Leftover, from_kernel
from .composite import Composite
from .generic import contract_generic


def _coded(source: Source, coding: Coding, k: int, run: Run) -> Coded:
    if not isinstance(source, Renumbered):
        return coding.encode(source.boundaries(k, None, run))
    whole = _coded(source.whole, coding, k, run)  # read before, to check it
    if not len(whole[2]):  # the orders are found only if they are needed
        return whole
    return moved_coded(whole, inverse(source.order(k - 1, run)), source.order(k, run), run)


def moved_coded(matrix: Coded, places: Cells, columns: Cells | None, run: Run) -> Coded:
    """Return what ``moved`` does, for a matrix of codes."""
    d = Columns(*matrix[:4])
    d = moved(d, places, run, columns) if d.nnz else d
    return d.nrows, d.starts, d.rows, d.values, matrix[4]


class Shrunk:
    """Some ``differentials`` of a source in the kernel, after at most the ``most`` rounds."""

    def __init__(
        self, source: Source, coding: Coding, differentials: range, most: float, record: bool, run: Run
    ) -> None:
        self.source, self.coding, self.differentials = source, coding, differentials
        matrices = [_coded(source, coding, k, run) for k in differentials]
        self.is_stuck = False
        while True:
            self.kernel, self.rounds = Rounds(coding.algebra(), matrices, record, run), 0
            try:
                while self.rounds < most and self.kernel.round(run):
                    self.rounds += 1
                return
            except OverflowError:  # that round is half done, so the others are taken again
                most, self.is_stuck = self.rounds, True

    def critical(self, k: int) -> Cells:
        return self.kernel.critical(k - self.differentials.start + 1)

    def rank(self, k: int) -> int:
        """Return the number of units that a differential has lost."""
        return self.kernel.rank(k - self.differentials.start)

    def rest(self, k: int, run: Run) -> Columns:
        return self.coding.decode(self.kernel.rest(k - self.differentials.start, run))

    def leftover(self, k: int, run: Run) -> Leftover:
        return Leftover(self.rank(k), self.rest(k, run))

    def restricted(self, run: Run) -> StoredSource:
        """Return what is left of a complex over a field as a complex over the prime field."""
        field, first = self.coding.scalars.prime_field, self.differentials.start
        matrices = {k: from_kernel(self.kernel.restricted(k - first, run), field) for k in self.differentials}
        return stored(field, matrices)

    def summary(self) -> str:
        degrees = range(self.differentials.start - 1, self.differentials.stop)
        before, after = sum(map(self.source.size, degrees)), sum(len(self.critical(k)) for k in degrees)
        return f"{before:,} cells -> {after:,}" + ", where entries outgrow the kernel" * self.is_stuck


def stored(ring: Ring, matrices: dict[int, Columns]) -> StoredSource:
    """Return the complex with these consecutive differentials."""
    sizes = {k - 1: d.nrows for k, d in matrices.items()} | {k: d.ncols for k, d in matrices.items()}
    return StoredSource(ring, dict(sorted(sizes.items())), matrices)


def _attempt(
    source: Source, ring: Ring, differentials: range, share: float | None, run: Run
) -> Shrunk | None:
    coding = coding_of(ring)
    if coding is None or not any(source.size(k) and source.size(k - 1) for k in differentials):
        return None

    def work() -> Shrunk:
        try:
            rounds = inf if share is None else 2 if share == inf else 1
            shrunk = Shrunk(source, coding, differentials, rounds, False, run)
        except OverflowError:
            raise Declined("the entries are too large for the kernel") from None
        if share is not None and share < inf:
            shrunk.kernel.eliminate(share, run)
        return shrunk

    return run.attempt("arithmetic", "", work, Shrunk.summary)


def shrink(source: Source, ring: Ring, differentials: range, share: float, run: Run) -> Shrunk | None:
    """
    Cancel units for the sake of ranks alone, if the kernel can.

    For ``share`` see ``Rounds.eliminate``. If it is infinite, two rounds are all that is taken.
    """
    return _attempt(source, ring, differentials, share, run)


def contract_in_rounds(source: Source, ring: Ring, run: Run) -> Contraction:
    """Return the contraction of the generic engine; the kernel finds it as far as it can."""
    differentials = source.degrees()[1:]
    is_zero = not any(source.boundaries(k, None, run).nnz for k in differentials)
    if is_zero or (shrunk := _attempt(source, ring, differentials, None, run)) is None:
        return contract_generic(source, ring, run)
    first = RoundsContraction(shrunk, run)
    return Composite(first, contract_generic(first.small, ring, run)) if shrunk.is_stuck else first


class RoundsContraction(ByDifferentials):
    """Homology needs no map, so the rounds are taken again, and recorded, when the first is applied."""

    def __init__(self, shrunk: Shrunk, run: Run) -> None:
        self.source, self.ring, self._differentials = shrunk.source, shrunk.coding.ring, shrunk.differentials
        self._rounds = shrunk.rounds
        self._critical = {k: shrunk.critical(k) for k in self.source.degrees()}
        self.small = stored(self.ring, {k: shrunk.rest(k, run) for k in self._differentials})
        self._recorded: Shrunk | None = None
        self._generic: Contraction | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_recorded": None, "_generic": None}

    def critical(self, k: int) -> Cells:
        return self._critical.get(k, Columns.zero(0, 0).rows)

    def _apply(self, name: str, k: int, chains: Columns, dual: bool, run: Run) -> Columns:
        if self._recorded is None:
            coding = coding_of(self.ring)
            assert coding is not None
            self._recorded = Shrunk(self.source, coding, self._differentials, self._rounds, True, run)
        if self._recorded.is_stuck:
            raise OverflowError
        kernel, coding = self._recorded.kernel, self._recorded.coding
        return coding.decode(
            kernel.apply(name, k - self._differentials.start, dual, coding.encode(chains), run)
        )

    def _exactly(self, name: str, k: int, chains: Columns, run: Run, dual: bool) -> Columns:
        try:
            return getattr(super(), name)(k, chains, run, dual)
        except OverflowError:
            self._generic = self._generic or contract_generic(self.source, self.ring, run, self._rounds)
            return getattr(self._generic, name)(k, chains, run, dual)

    def f(self, k: int, chains: Columns, run: Run, dual: bool = False) -> Columns:
        return self._exactly("f", k, chains, run, dual)

    def g(self, k: int, chains: Columns, run: Run, dual: bool = False) -> Columns:
        return self._exactly("g", k, chains, run, dual)

    def h(self, k: int, chains: Columns, run: Run, dual: bool = False) -> Columns:
        return self._exactly("h", k, chains, run, dual)
