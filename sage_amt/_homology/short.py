"""Generators over ZZ that can be read: few terms, small coefficients, and a positive first one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from .._kernel.descent import Moves
from .._matrices.columns import Columns, Ring
from .._matrices.entries import Indices, integers
from .._matrices.stacking import beside
from .._reduction.arithmetic import product
from .._reduction.composite import Composite, Renumbering
from .._run import Run, thresholds
from .._sage import ZZ, Zmod
from .._sources.contraction import Contraction
from .._sources.reordering import Renumbered, regrouped
from .._sources.source import Source
from .classes import Classes
from .contraction import contract
from .groups import Invariants
from .modular import ModularClasses, bockstein, lengths, modulo_orders
from .planner import matched

_TOO_LONG = 2**40  # for the kernel, which leaves such a column alone


def short_classes(
    source: Source,
    k: int,
    cohomology: bool,
    plain: Callable[[Run], Classes],
    group: Callable[[bool], Invariants],
    run: Run,
) -> Classes:
    """
    Return classes with short generators, where ``plain`` gives those of a reduction over ZZ.

    ``group`` gives the homology or the cohomology. Stored classes take this route again, so it depends on
    nothing but sizes, groups and reductions with maps.
    """
    cells = source.size(k)
    if sum(map(source.size, range(k - 1, k + 2))) > thresholds.MOST_SHORTENED or (
        matched(source, None, run.unrecorded()) and not group(cohomology).torsion
    ):
        run.decline("shortening", "the cells are too many to list, so only signs are fixed")
        return ShortClasses(plain(run), False)
    contraction = contractions(source, k, run)

    def has_core(dual: bool) -> bool:
        """Return whether the pivots that are no units leave a matrix on which integers would grow."""
        torsion = group(dual).torsion
        if not torsion or torsion[-1][0] > thresholds.MODULAR_EXPONENT:
            return False
        p, e = ZZ(torsion[-1][0]).factor()[0]
        rest = contraction(Zmod(p ** (2 * e))).small.boundaries(k + (not dual), None, run)
        return rest.nnz > thresholds.CORE_ENTRIES * sum(m for _, m in torsion)

    def modular(why: str, invariants: Invariants) -> Classes | None:
        work = partial(ModularClasses, source, k, cohomology, invariants, contraction, plain, run)
        return run.attempt("shortening", why, work, lambda _: "it is reduced modulo numbers")

    known = group(cohomology) if cells >= thresholds.MODULAR_CELLS else Invariants(0)
    is_due = any(known) and known.rank * cells <= thresholds.MODULAR_AREA
    if is_due and (has_core(cohomology) or has_core(not cohomology)):
        return ShortClasses(modular("torsion leaves a core", known) or plain(run))
    basis = plain(run)
    free = len(basis.orders) - basis.invariants.rank + np.arange(basis.invariants.rank)
    is_due = 0 < len(free) * cells <= thresholds.INSPECTED_AREA
    if is_due and _are_large(basis.some_generators(free, run)).any():
        return ShortClasses(modular("the coefficients are large", basis.invariants) or basis)
    return ShortClasses(basis)


def contractions(source: Source, k: int, run: Run) -> Callable[[Ring], Contraction]:
    """Return what finds the contraction over a ring, once. Well ordered vertices give shorter cycles."""

    @cache
    def better() -> Renumbered | None:
        is_few = sum(map(source.size, range(k + 2))) <= thresholds.MOST_SHORTENED
        is_due = source.offers("in_better_order") and is_few and run.allows("reordering")
        return regrouped(source, k + 1, run) if is_due else None

    @cache
    def contraction(ring: Ring) -> Contraction:
        if (renumbered := better()) is None:
            return contract(source, ring, run, range(k, k + 1))
        return Composite(Renumbering(renumbered, ZZ), contract(renumbered, ring, run, range(k, k + 1)))

    return contraction


class ShortClasses(Classes):
    """The generators of ``basis`` up to their signs, with shorter cycles if ``is_listed``."""

    def __init__(self, basis: Classes, is_listed: bool = True) -> None:
        self.basis, self.is_listed = basis, is_listed
        self.k, self.cohomology, self.ring, self.invariants = basis.k, basis.cohomology, ZZ, basis.invariants
        self._orders = basis.orders
        self._signs = np.zeros(len(self._orders), np.int8)  # 0 until the generator has been made
        self._all: Columns | None = None

    @property
    def source(self) -> Source:
        return self.basis.source

    def generators(self, run: Run) -> Columns:
        if self._all is None:
            self._all = super().generators(run)
        return self._all

    def some_generators(self, numbers: Indices, run: Run) -> Columns:
        if self._all is not None:
            return self._all.take_columns(numbers)
        cycles = self.basis.some_generators(numbers, run)
        if self.is_listed and cycles.nnz:
            with run.step("shortening", "boundaries are added") as step:
                before, cycles = cycles.nnz, self._shortened(cycles, numbers, run)
                step.gives(lambda: f"{before:,} terms -> {cycles.nnz:,} terms")
        signs = np.where(cycles.values[cycles.starts[:-1]] < 0, -1, 1)
        self._signs[numbers] = signs
        return replace(cycles, values=integers(cycles.values) * np.repeat(signs, np.diff(cycles.starts)))

    def _shortened(self, cycles: Columns, numbers: Indices, run: Run) -> Columns:
        """Each result depends on its own cycle alone, whichever others come with it."""
        d, rank = arriving(self, run), self.invariants.rank
        if not d.nnz:
            return cycles
        count = len(self._orders) - rank
        if not isinstance(self.basis, ModularClasses):
            cycles = self._tamed(cycles, numbers, d, run)
        moves = moves_of(d, 0, run)
        torsion, free = (
            cycles.take_columns(np.flatnonzero(kind)) for kind in (numbers < count, numbers >= count)
        )
        return beside(
            descended(moves, torsion, thresholds.TORSION_STEPS * d.nnz // max(count, 1), 1, run),
            descended(moves, free, thresholds.FREE_STEPS * d.nnz // max(rank, 1), 1, run),
        )

    def _tamed(self, cycles: Columns, numbers: Indices, d: Columns, run: Run) -> Columns:
        """If n z is the boundary of b, then z is homologous to the Bockstein image of b modulo n."""
        orders = integers(self._orders)[numbers] * _are_large(cycles)
        for order in map(int, np.unique(orders[orders != 0])):
            places = np.flatnonzero(orders == order)
            some = cycles.take_columns(places)
            b = self.basis.bounding(replace(some, values=integers(some.values.astype(object) * order)), run)
            other = bockstein(d, b, order, run)
            better = np.flatnonzero(lengths(other) < lengths(some))
            chosen = np.arange(cycles.ncols)
            chosen[places[better]] = cycles.ncols + better
            cycles = beside(cycles, other).take_columns(chosen)
        return cycles

    def coordinates(self, cycles: Columns, run: Run) -> Columns:
        found = self.basis.coordinates(cycles, run)
        used = np.unique(found.rows).astype(np.int64)
        if len(unknown := used[self._signs[used] == 0]):
            self.some_generators(unknown, run)
        values = integers(found.values) * self._signs[found.rows]
        return modulo_orders(replace(found, values=values), self._orders)

    def bounding(self, cycles: Columns, run: Run) -> Columns:
        return self.basis.bounding(cycles, run)


def shortened(classes: Classes, cycle: Columns, effort: int, run: Run) -> Columns:
    """Return a cycle of the same class that is no longer, over ZZ or modulo a number below 2^31."""
    ring, modulus = classes.ring, int(classes.ring.characteristic())
    coordinates = classes.coordinates(cycle, run)
    if not modulus:
        orders = integers(classes.orders)[coordinates.rows]
        least = np.where(coordinates.values > orders // 2, coordinates.values - orders, coordinates.values)
        coordinates = replace(coordinates, values=integers(least))
    # No walk gets far from a very long cycle, so one more starts from the generators.
    used = coordinates.rows.astype(np.int64)
    other = product(classes.some_generators(used, run), coordinates.take_rows(used), ring, run)
    moves = moves_of(arriving(classes, run).over(ring), modulus, run)
    both = descended(moves, beside(cycle, other).over(ring), 2**40, effort, run)
    return both.take_columns([np.argmin(np.diff(both.starts) if modulus else lengths(both))])


def arriving(classes: Classes, run: Run) -> Columns:
    """Return the differential whose columns are the boundaries, or the coboundaries."""
    d = classes.source.boundaries(classes.k + (not classes.cohomology), None, run)
    return d.transpose() if classes.cohomology else d


def _are_large(chains: Columns) -> np.ndarray:
    columns = chains.columns()[np.abs(integers(chains.values)) >= thresholds.LARGE_COEFFICIENT]
    return np.bincount(columns, minlength=chains.ncols) > 0


def _in_words(matrix: Columns) -> Columns:
    return replace(matrix, values=np.clip(matrix.values, -_TOO_LONG, _TOO_LONG).astype(np.int64))


def moves_of(d: Columns, modulus: int, run: Run) -> Moves:
    return Moves(_in_words(d), modulus, run)


def descended(moves: Moves, cycles: Columns, steps: int, effort: int, run: Run) -> Columns:
    words = _in_words(cycles)
    result = Columns(*moves.shortened(words, steps, effort, run))
    if not len(clipped := np.unique(words.columns()[np.abs(words.values) == _TOO_LONG])):
        return result
    chosen = np.arange(cycles.ncols)
    chosen[clipped] += cycles.ncols
    return beside(result, cycles).take_columns(chosen)
