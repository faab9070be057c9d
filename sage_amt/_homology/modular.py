"""
Classes over ZZ from reductions modulo numbers, in which no integer can grow.

**Torsion.** Let q be the exponent of its part at a prime p. Modulo q^2 the differential that arrives has the
elementary divisors that it has over ZZ, and each is found with a chain b whose boundary it divides. Write b
with the least residues modulo that divisor d. Then boundary(b) / d is an integer cycle of order d, the image
of b under the Bockstein map. These cycles generate the part at p, which embeds in the cokernel modulo q^2.

**The free part.** Dual bases of cycles and cocycles modulo a large prime are read as fractions, and checked
over ZZ. The cycles then span a subgroup of finite index, whose primes divide the values of the cocycles on
them. If a combination of the generators so far is boundary(b) modulo such a prime p, it is replaced by
(itself - boundary(b)) / p. When there is none, the index is prime to p.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from math import lcm
from typing import Any

import numpy as np

from .._matrices.columns import Columns, Ring
from .._matrices.entries import Indices, balanced, complement, integers, residues, support
from .._matrices.stacking import beside, diagonal_matrix, stacked
from .._reduction.arithmetic import add, difference, product
from .._run import Declined, Run, thresholds
from .._sage import GF, ZZ, Zmod
from .._smith.transforms.steps import Elimination
from .._sources.contraction import Contraction
from .._sources.source import Source
from .classes import Classes, differentials
from .groups import Invariants

PRIME = 2**31 - 1  # the largest for the engine's words
HEIGHT = 2**15 - 1  # a fraction of numbers up to here is determined by its residue


class ModularClasses(Classes):
    """
    The classes of a group with known ``invariants``, from the ``contraction`` over each ring that is needed.

    Only ``bounding`` needs the ``plain`` classes, which come from a reduction over ZZ.
    """

    def __init__(
        self,
        source: Source,
        k: int,
        cohomology: bool,
        invariants: Invariants,
        contraction: Callable[[Ring], Contraction],
        plain: Callable[[Run], Classes],
        run: Run,
    ) -> None:
        self._source, self.k, self.cohomology, self.ring = source, k, cohomology, ZZ
        self.invariants, self._plain = invariants, plain
        self._exponent = int(invariants.torsion[-1][0]) if invariants.torsion else 1
        self._count = sum(m for _, m in invariants.torsion)
        if self._exponent > thresholds.MODULAR_EXPONENT:
            raise Declined("the torsion has a very large order")
        leaving, arriving = differentials(source, k, cohomology, run)
        self._free = Columns.zero(source.size(k), 0)
        if invariants.rank:
            self._find_rational_bases(contraction(GF(PRIME)), leaving, arriving, run)

        def of_finite_order(multiple: int, chains: Columns) -> Columns:
            """Return this multiple of those that are cycles of finite order."""
            tests = [leaving, self._cocycles] if invariants.rank else [leaving]
            failures = sum(np.diff(product(test, chains, ZZ, run).starts) for test in tests)
            chains = chains.take_columns(np.flatnonzero(failures == 0))
            return replace(chains, values=integers(chains.values.astype(object) * multiple))

        self._parts = []
        for p, e in ZZ(self._exponent).factor():
            part = Primary(contraction(Zmod(p ** (2 * e))), k, cohomology, int(p), int(e), run)
            part.choose_cycles(arriving, partial(of_finite_order, self._exponent // part.q), run)
            self._parts.append(part)
        # The last generators at each prime have the largest orders, and are added up.
        nothing = partial(Columns.zero, source.size(k))
        aligned = (beside(nothing(self._count - part.cycles.ncols), part.cycles) for part in self._parts)
        self._torsion = reduce(lambda a, b: add(a, b, ZZ, run), aligned, nothing(self._count))
        for p in ZZ(self._denominator).prime_divisors() if invariants.rank else ():
            self._saturate(contraction(GF(p)), arriving, run)

    @property
    def source(self) -> Source:
        return self._source

    def _find_rational_bases(
        self, contraction: Contraction, leaving: Columns, arriving: Columns, run: Run
    ) -> None:
        """Find the free cycles. Coordinates are ``_change`` times the ``_cocycles``, over a denominator."""
        if contraction.small.size(self.k) != self.invariants.rank:
            raise Declined("the prime for the free part divides the torsion")
        self._free, cocycles = (
            _integral(Classes(contraction, self.k, run, dual).generators(run))
            for dual in (self.cohomology, not self.cohomology)
        )
        self._cocycles = cocycles.transpose()
        values = product(self._cocycles, self._free, ZZ, run)  # regular and diagonal modulo the prime
        if (
            values.nnz != self.invariants.rank
            or product(leaving, self._free, ZZ, run).nnz
            or product(arriving.transpose(), cocycles, ZZ, run).nnz
            or max(np.abs(values.values)) > HEIGHT**2
        ):
            raise Declined("the fractions of the free part are long")
        self._denominator = lcm(*values.values.tolist())
        self._change = diagonal_matrix(integers([self._denominator // x for x in values.values.tolist()]))
        if self._denominator > thresholds.MODULAR_EXPONENT:
            raise Declined("the fractions of the free part are long")

    def _saturate(self, contraction: Contraction, arriving: Columns, run: Run) -> None:
        field, rank, p = contraction.ring, self.invariants.rank, int(contraction.ring.order())
        classes = Classes(contraction, self.k, run, self.cohomology)
        by_torsion = Elimination(classes.coordinates(self._torsion.over(field), run), field, run)
        while True:
            head, tail = by_torsion.split(classes.coordinates(self._free.over(field), run), run)
            among_free = Elimination(tail, field, run)
            if not len(kept := among_free.kept):
                return
            # A relation has the coefficient 1 at the kept cycle that it replaces, and 0 at the other kept.
            c = among_free.maps.f(1, Columns.basis(len(kept)), run)
            a = product(head, c, field, run).spread_rows(by_torsion.matched, self._count)
            c = balanced(c, p)
            y = less(product(self._free, c, ZZ, run), self._torsion, balanced(a, p), run)
            y = less(y, arriving, balanced(classes.bounding(y.over(field), run), p), run)
            others = complement(kept, rank)
            order = np.argsort(np.concatenate([others, kept]))
            self._free = beside(self._free.take_columns(others), divided(y, p)).take_columns(order)
            old = replace(c, values=np.where(np.isin(c.rows, kept), p, -c.values))
            old = beside(Columns.basis(rank, others), old).take_columns(order)
            self._change = product(old, self._change, ZZ, run)

    def some_generators(self, numbers: Indices, run: Run) -> Columns:
        return beside(self._torsion, self._free).take_columns(numbers)

    def coordinates(self, cycles: Columns, run: Run) -> Columns:
        free = Columns.zero(0, cycles.ncols)
        if self.invariants.rank:
            free = product(self._change, product(self._cocycles, cycles, ZZ, run), ZZ, run)
            free = divided(free, self._denominator)
            cycles = less(cycles, self._free, free, run) if self._parts else cycles
        torsion = Columns.zero(self._count, cycles.ncols)
        for part in self._parts:
            rest = self._exponent // part.q
            found = stacked(
                Columns.zero(self._count - part.cycles.ncols, cycles.ncols), part.coordinates(cycles, run)
            )
            values = integers(found.values.astype(object) * (rest * pow(rest, -1, part.q)))
            torsion = add(torsion, replace(found, values=values), ZZ, run)
        return modulo_orders(stacked(torsion, free), self.orders)

    def bounding(self, cycles: Columns, run: Run) -> Columns:
        return self._plain(run).bounding(cycles, run)


class Primary(Classes):
    """The torsion at ``p``, of the exponent ``q``, from a contraction modulo the square of that."""

    def __init__(self, contraction: Contraction, k: int, cohomology: bool, p: int, e: int, run: Run) -> None:
        self.contraction, self.k, self.cohomology, self.p, self.q = contraction, k, cohomology, p, p**e
        self._levels: list[tuple[int, Columns, Elimination]] = []  # an order, and the pivots that have it
        self._inverse: Elimination | None = None
        matrix = self._differentials(run)[1]
        for order in (p**j for j in range(1, e + 1)):
            matrix = divided(matrix, p)
            self._levels.append((order, matrix, step := Elimination(matrix, Zmod(self.q**2 // order), run)))
            matrix = step.tail(run)

    def choose_cycles(self, arriving: Columns, in_part: Callable[[Columns], Columns], run: Run) -> None:
        """Find generators, by increasing order. ``in_part`` makes cycles of this part out of some chains."""
        field, found = GF(self.p), []
        for level, (order, matrix, step) in enumerate(self._levels):
            count, units = len(step.matched), matrix.over(field)
            # Early cells tend to give short cycles, so some more than a basis are looked at.
            spare = min(thresholds.SPARE_CYCLES * count, thresholds.SPARE_TERMS // max(arriving.ncols, 1))
            spare *= count <= thresholds.MOST_COMPARED
            columns = np.union1d(step.matched, support(units)[1][:spare])
            cells = Columns.basis(matrix.nrows, support(units)[0][:spare])
            for _, _, earlier in reversed(self._levels[:level]):
                cells = earlier.maps.f(0, cells, run)
            cycles = bockstein(arriving, self._chains(level, columns, run), order, run)
            if spare:
                classes = step.split(matrix.take_columns(columns), run)[0]
                if order == self.q:  # the lifts of single cells are the shortest, where they will do
                    lifts = in_part(balanced(self._from_small(self.k, cells, run), self.q**2))
                    cycles, classes = beside(cycles, lifts), beside(classes, self._heads(lifts, run)[-1])
                by_length = np.argsort(lengths(cycles), kind="stable")
                independent = classes.take_columns(by_length).to_sage(field).dense_matrix().pivots()
                cycles = cycles.take_columns(by_length[list(independent)])
            found.append(cycles)
        self.cycles = beside(*found)

    def _chains(self, level: int, columns: Indices, run: Run) -> Columns:
        """Return those behind some ``columns`` of a level. Its order divides their boundaries."""
        chains = Columns.basis(self._levels[level][1].ncols, columns)
        for _, _, earlier in reversed(self._levels[:level]):
            chains = earlier.maps.f(1, chains, run)
        return self._from_small(self.k - 1 if self.cohomology else self.k + 1, chains, run)

    def pivots(self, run: Run) -> Iterator[tuple[int, Columns, Columns]]:
        """
        Yield for homology each order d with chains b and cochains a, whose (co)boundaries it divides.

        The Bockstein images of all the b are dual to all the a, modulo the orders of these.
        """
        for level, (order, matrix, step) in enumerate(self._levels):
            cochains = step.maps.h(0, Columns.basis(matrix.ncols, step.matched), run, dual=True)
            for _, _, earlier in reversed(self._levels[:level]):
                cochains = earlier.maps.g(0, cochains, run, dual=True)
            cochains = self.contraction.g(self.k, cochains, run, dual=True)
            yield order, self._chains(level, step.matched, run), cochains

    def _heads(self, cycles: Columns, run: Run) -> list[Columns]:
        """Return the components of each order in the cokernel."""
        heads, tail = [], self._to_small(residues(cycles, self.q**2), run)
        for _, _, step in self._levels:
            head, tail = step.split(tail, run)
            heads.append(head)
        return heads

    def _embedded(self, cycles: Columns, run: Run) -> Columns:
        return stacked(*self._heads(cycles, run)).over(Zmod(self.q))

    def coordinates(self, cycles: Columns, run: Run) -> Columns:
        """Return those of cycles of finite order, which are right modulo the orders."""
        if self._inverse is None:
            self._inverse = Elimination(self._embedded(self.cycles, run), Zmod(self.q), run)
        return self._inverse.split(self._embedded(cycles, run), run)[0]


def bockstein(d: Columns, chains: Columns, order: int, run: Run) -> Columns:
    """Return the boundaries, divided by ``order``, of the least chains that are congruent to these."""
    return divided(product(d, balanced(chains, order), ZZ, run), order)


def lengths(chains: Columns) -> Any:
    """Return the sum of the absolute values in each column."""
    values = integers(chains.values)
    if np.abs(values).max(initial=0) >= 2**31:
        values = values.astype(object)
    return np.diff(np.concatenate([np.zeros(1, values.dtype), np.cumsum(np.abs(values))])[chains.starts])


def modulo_orders(coordinates: Columns, orders: list[Any]) -> Columns:
    moduli, values = integers(orders)[coordinates.rows], coordinates.values
    values = integers(np.where(moduli != 0, values % np.where(moduli != 0, moduli, 1), values))
    kept = np.flatnonzero(values)
    return Columns.from_entries(
        coordinates.nrows,
        coordinates.ncols,
        coordinates.rows[kept],
        coordinates.columns()[kept],
        values[kept],
    )


def divided(matrix: Columns, d: int) -> Columns:
    values = integers(matrix.values)
    return replace(matrix, values=integers((values.astype(object) if d >= 2**63 else values) // d))


def less(first: Columns, second: Columns, third: Columns, run: Run) -> Columns:
    """Return the first matrix less the product of the others."""
    return difference(first, product(second, third, ZZ, run), run)


def _integral(chains: Columns) -> Columns:
    """Return multiples of chains modulo ``PRIME`` that have small entries."""
    values = balanced(chains, PRIME).values
    for j in np.unique(chains.columns()[np.abs(values) > HEIGHT]).tolist():
        column, denominator = values[chains.starts[j] : chains.starts[j + 1]], 1
        while abs(entry := int(column[np.argmax(np.abs(column) > HEIGHT)])) > HEIGHT:
            try:
                factor = int(ZZ(entry).rational_reconstruction(ZZ(PRIME)).denominator())
            except (ArithmeticError, ValueError):
                factor = PRIME
            if factor == 1 or (denominator := denominator * factor) > HEIGHT:
                raise Declined("the fractions of the free part are long")
            column[:] = (column * factor + PRIME // 2) % PRIME - PRIME // 2
    return replace(chains, values=values)
