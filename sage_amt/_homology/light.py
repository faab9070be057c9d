"""The differentials of a complex by light pivots. Each is read with its shorter side for the rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, partial
from threading import RLock

import numpy as np

from .._kernel.neighbours import short_relations
from .._matrices.columns import Columns, Ring, characteristic, is_integral
from .._matrices.entries import Indices, blocks, complement, integers
from .._matrices.stacking import beside
from .._reduction.light import LightPivots
from .._reduction.reduce import eliminate_lone
from .._rings.kinds import WORD, kernel_ring
from .._rings.subrings import clear_denominators
from .._run import Declined, Run, thresholds
from .._smith.integer.ladder import Primes
from .._smith.integer.light import LightForm
from .._smith.integer.light_rank import Neighbours
from .._smith.integer.minors import PROBE
from .._sources.source import Source, StoredSource

Side = Callable[[], Columns]  # a matrix whose columns stand for some rows or columns, and satisfy relations


class LightRoute:
    """For a source over a subring of QQ that the kernel knows. ``foresee`` is told of great costs."""

    def __init__(self, source: Source, ring: Ring, faithful: bool, foresee: Callable[[float], None]) -> None:
        self._source, self._neighbours = source, partial(_Relations, faithful, foresee)
        self.applies = kernel_ring(source.ring) is not None and characteristic(ring) == 0
        self._tried: dict[int, list[LightForm] | None] = {}
        self._has_served = False
        self._turn = RLock()  # the differentials may be on different threads

    def cost(self, k: int, is_last: bool, run: Run) -> int:
        """Return what must be at stake before the pivots of a differential are worth trying."""
        # They follow no order, so the next differential loses the rows that they would have cleared.
        shorter, longer = sorted(map(self._source.size, (k - 1, k)))
        is_likely = (is_last and longer >= thresholds.WIDE * shorter) or self._has_served
        if is_likely:
            return shorter * thresholds.LIKELY_ROW_COST
        is_stored = isinstance(self._source, StoredSource)  # a rule seldom gives long columns
        entries = self._source.boundaries(k, None, run).nnz if is_stored else 0
        return max(shorter * thresholds.LIGHT_ROW_COST, entries * thresholds.LIGHT_ENTRY_COST)

    def cores(self, k: int, why: str, run: Run) -> list[int] | None:
        """Take the pivots of a differential. Return the ranks of its cores, unless it declines."""

        def outcome(forms: list[LightForm]) -> str:
            rank, cells = sum(form.rank for form in forms), map(self._source.size, (k - 1, k))
            left = f"rank {rank:,}" + f" in {len(forms):,} blocks" * (len(forms) > 1) if rank else "nothing"
            return "{:,} x {:,} -> {}".format(*cells, left)

        with self._turn:
            if k not in self._tried:
                self._tried[k] = run.attempt("light", f"d{k}, {why}", lambda: self._forms(k, run), outcome)
        return None if (forms := self._tried[k]) is None else [form.rank for form in forms]

    def diagonal(self, k: int, primes: Primes, units: Sequence[int], run: Run) -> Counter[int] | None:
        """Return the nonzero entries of a diagonal form, up to powers of ``units``, after ``cores``."""
        forms, self._tried[k] = self._tried[k], None  # they hold copies of the matrix
        assert forms is not None
        self._has_served = True
        inner = run if len(forms) == 1 else run.unrecorded()
        try:
            with run.step("light", f"the divisors of d{k}", heading=True):
                return sum((form.diagonal(primes, units, inner) for form in forms), Counter())
        except Declined:
            return None

    def _forms(self, k: int, run: Run) -> list[LightForm]:
        flipped = self._source.size(k - 1) > self._source.size(k)
        matrix = self._integral(k, flipped, run)
        if matrix.nnz > thresholds.FULL * matrix.nrows * matrix.ncols:
            raise Declined("the matrix is full")
        steps = (1, -1) if flipped else (-1, 1)
        given = [cache(partial(self._neighbour, k, step, run)) for step in steps]
        sought = [cache(partial(_completed, given[i], matrix, not i, run)) for i in (0, 1)]

        def form(light: LightPivots, rows: Indices, columns: Indices) -> LightForm:
            sides = sought if len(light.live) >= thresholds.ROWS_WORTH_NEIGHBOURS else given
            return LightForm(light, self._neighbours(sides, (rows, columns)), run)

        weight, light = thresholds.MOST_WEIGHT, None
        if matrix.ncols >= thresholds.WIDE * matrix.nrows:  # to find its blocks would cost as much
            light = LightPivots(matrix, weight, run)
        # Dense work on a core must not be spent on the zeros between its blocks.
        parts = [] if light and light.seems_complete else list(blocks(matrix, thresholds.LEAST_BLOCK))
        if len(parts) > 1:
            return [form(LightPivots(block, weight, run), rows, columns) for rows, columns, block in parts]
        light = light or LightPivots(matrix, weight, run)
        return [form(light, np.arange(matrix.nrows), np.arange(matrix.ncols))]

    def _neighbour(self, k: int, step: int, run: Run) -> Columns:
        """Return that of a differential, with their common cells for its columns, unless it is far larger."""
        near, far = (k - 1, k - 2) if step < 0 else (k, k + 1)
        if not 0 < self._source.size(far) <= thresholds.WIDE * self._source.size(near):
            return Columns.zero(0, self._source.size(near))
        return self._integral(k + step, step > 0, run)

    def _integral(self, k: int, flipped: bool, run: Run) -> Columns:
        """Return a differential or its transpose, with integer entries, up to a unit."""
        matrix, ring = self._source.boundaries(k, None, run), self._source.ring
        if not is_integral(ring):
            matrix = run.on_caller(clear_denominators, matrix, ring)[1]
        return matrix.transpose() if flipped else matrix


def _completed(given: Side, matrix: Columns, of_rows: bool, run: Run) -> Columns:
    """Return a side, or in place of a missing one the short relations between the rows or the columns."""

    def found() -> Columns:
        lines, across = (matrix.transpose(), matrix) if of_rows else (matrix, matrix.transpose())
        sample = min(lines.ncols, thresholds.SAMPLED_SEEDS)
        first = Columns(*short_relations(lines, across, 0, sample, run))
        if first.ncols * thresholds.SEEDS_PER_RELATION < sample:
            raise Declined("few lines lie in a short relation")
        return beside(first, Columns(*short_relations(lines, across, sample, lines.ncols, run))).transpose()

    if given().nnz or np.abs(integers(matrix.values)).max() >= WORD:
        return given()
    why = f"no differential relates the {'rows' if of_rows else 'columns'}"
    return run.attempt("neighbours", why, found, lambda side: f"{side.nrows:,} relations") or given()


class _Relations(Neighbours):
    """By dd = 0 the rows of the two ``sides`` are relations between the rows and columns, some ``cells``."""

    def __init__(
        self,
        faithful: bool,
        foresee: Callable[[float], None],
        sides: Sequence[Side],
        cells: tuple[Indices, Indices],
    ) -> None:
        self.faithful, self._foresee, self._sides, self._cells = faithful, foresee, sides, cells
        self._relations: int | None = None

    def relations(self, run: Run) -> int:
        if self._relations is None:
            self._relations = len(self.dependent(np.arange(len(self._cells[0])), True, run))
        return self._relations

    def dependent(self, cells: Indices, are_rows: bool, run: Run, p: int = PROBE) -> Indices:
        side, chosen = self._sides[not are_rows](), self._cells[not are_rows][cells]
        engine = eliminate_lone(
            side if len(chosen) == side.ncols else side.take_columns(chosen), p, "ranks", run
        )
        return cells[complement(engine.critical(1), len(cells))]

    def foresee(self, stake: float) -> None:
        self._foresee(stake)
