"""
The rank over QQ of the core that light pivots leave, with its proof.

An elimination modulo a prime gives a regular minor, so the rank is at least its size. It is no more if all
other rows, or all other columns, are combinations of the minor's. Neighbouring differentials show that for
most. For the rest the relations are computed: they are mostly far shorter than any bound on the minors.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import gcd

import numpy as np

from ..._matrices.columns import Columns
from ..._matrices.entries import Indices, complement, integers
from ..._reduction.light import LightPivots, Lines
from ..._run import Declined, Run, thresholds
from .minors import PROBE, probing_primes, row_relations

ATTEMPTS = 3  # primes; one fails only if it divides an elementary divisor


class Neighbours:
    """What is known of a matrix beyond its entries. Of a lone one, nothing."""

    faithful = False  # whether the prime PROBE is known to divide no elementary divisor

    def relations(self, run: Run) -> int:
        """Return a number of independent relations between the rows that are known to exist."""
        return 0

    def dependent(self, cells: Indices, are_rows: bool, run: Run, p: int = PROBE) -> Indices:
        """Return some of these rows or columns that are combinations over Z_(p) of all the others."""
        return cells[:0]

    def foresee(self, stake: float) -> None:
        """Learn that so many operations are about to be spent."""


def cancelled(numerators: Columns, denominator: int) -> Columns:
    """Return the numerators of the columns of a fraction, each in its lowest terms."""
    if denominator == 1 or not numerators.nnz:
        return numerators
    values, lengths = integers(numerators.values), np.diff(numerators.starts)
    contents = np.gcd.reduceat(values, numerators.starts[:-1][lengths > 0])
    common = np.array([gcd(int(content), denominator) for content in contents], values.dtype)
    return replace(numerators, values=integers(values // np.repeat(common, lengths[lengths > 0])))


class Core:
    """What ``light`` pivots leave, with a ``minor`` whose size is its rank modulo some prime."""

    def __init__(self, light: LightPivots, minor: Lines, run: Run) -> None:
        self.light, self.minor, self._run = light, minor, run
        self.rank = len(minor.rows)

    @cached_property
    def other_rows(self) -> Indices:
        return np.setdiff1d(self.light.live, self.minor.rows, assume_unique=True)

    @cached_property
    def other_columns(self) -> Indices:
        return complement(np.concatenate([self.light.columns, self.minor.columns]), self.light.matrix.ncols)

    def on(self, rows: Indices) -> Columns:
        """Return the columns of the minor, in these live ``rows``."""
        return self.light.core(self.light.matrix.take_columns(self.minor.columns), rows, self._run)

    def relations(self, lines: Indices, of_rows: bool) -> Columns:
        """Return as columns the combinations of the minor's lines that agree with these ``lines`` in it."""
        light, minor, run = self.light, self.minor, self._run
        basis = minor.rows if of_rows else minor.columns
        lines = np.union1d(basis, lines)
        part = (
            self.on(lines)
            if of_rows
            else light.core(light.matrix.take_columns(lines), minor.rows, run).transpose()
        )
        found = row_relations(cancelled(part, light.denominator), np.searchsorted(lines, basis), run)
        return found.spread_rows(lines, light.matrix.nrows if of_rows else light.matrix.ncols)


def is_complete(light: LightPivots, neighbours: Neighbours, run: Run) -> bool:
    """Return whether the pivots are shown to leave nothing."""
    rows = light.live
    if not light.seems_complete or not len(rows):
        return light.seems_complete
    if (known := neighbours.relations(run)) == len(rows):
        return True
    if 2 * known > len(rows):
        rows = np.setdiff1d(rows, neighbours.dependent(rows, True, run), assume_unique=True)
    is_cheap = len(rows) * light.matrix.nnz <= thresholds.CHEAP_PROOF or len(rows) <= thresholds.FEW_RELATIONS
    return (run.strategy.proof or is_cheap) and light.vanishes_in(rows, run)


class Ranking:
    """The rank of what ``light`` pivots leave, without the rows that the ``neighbours`` account for."""

    def __init__(self, light: LightPivots, neighbours: Neighbours, run: Run) -> None:
        self.light, self._neighbours, self._run = light, neighbours, run
        self._minors: dict[int, Lines] = {}

    @cached_property
    def _dropped(self) -> Lines:
        return Lines(self._neighbours.dependent(self.light.live, True, self._run))

    def likely(self, content: int) -> Iterator[tuple[int, int]]:
        """Yield some primes that do not divide ``content``, each with a lower bound on the whole rank."""
        light, run = self.light, self._run
        if light.seems_complete and not run.strategy.proof:
            yield 0, light.rank  # a guess that needs no prime, and is tested like any other
        primes = (p for p in probing_primes() if content % p)
        for p in run.on_caller(lambda: list(islice(primes, ATTEMPTS))):
            self._minors[p] = light.basis(p, 0, self._dropped, run)
            yield p, light.rank + len(self._minors[p].rows)

    def proved(self, ranks: Iterator[tuple[int, int]]) -> Core:
        """Return the core with a minor that makes up the first of ``ranks`` that is proved."""
        light, run = self.light, self._run
        for p, rank in ranks:
            minor = self._minors.get(p, Lines())
            # The lightest columns give a minor with smaller numbers.
            if rank > light.rank and (light.is_weighed or p not in self._minors):
                minor = light.basis(p, 2 * (rank - light.rank), self._dropped, run)
            core = Core(light, minor, run)
            if (self._neighbours.faithful and p == PROBE) or self._is_largest(core):
                return core
        raise Declined("no prime shows the rank")

    def _is_largest(self, core: Core) -> bool:
        lines, of_rows = np.setdiff1d(core.other_rows, self._dropped.rows, assume_unique=True), True
        columns = core.other_columns
        if len(lines) > thresholds.FEW_RELATIONS:
            dependent = self._neighbours.dependent(columns, False, self._run)
            columns = np.setdiff1d(columns, dependent, assume_unique=True)
        if len(columns) < len(lines):
            lines, of_rows = columns, False
        return not len(lines) or _by_relations(core, lines, of_rows, self._neighbours, self._run)


def _by_relations(core: Core, lines: Indices, of_rows: bool, neighbours: Neighbours, run: Run) -> bool:
    """Write each of the ``lines`` by those of the minor, and check that on the whole core."""
    light, batches = core.light, 1
    if run.strategy.proof:
        digits = 1 + min(len(lines), core.rank) / thresholds.LINES_PER_DIGIT
        neighbours.foresee(len(lines) * digits * (light.matrix.nnz + core.rank**2) / thresholds.LONG_LANES)
        batches += len(lines) * core.rank // thresholds.RELATION_ENTRIES
    why = f"{len(lines):,} {'rows' if of_rows else 'columns'} beside a minor of size {core.rank:,}"
    with run.step("relations", why):
        found = (run.on_caller(core.relations, some, of_rows) for some in np.array_split(lines, batches))
        return all(light.satisfies(relations, of_rows, run) for relations in found)
