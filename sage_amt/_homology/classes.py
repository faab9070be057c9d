"""Homology classes: generators, the coordinates of a cycle, and the chain that a boundary bounds."""

from __future__ import annotations

from collections import Counter
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._matrices.columns import Columns, Ring, pack
from .._matrices.entries import Indices
from .._matrices.stacking import beside, diagonal_matrix, stacked
from .._reduction.arithmetic import add, product
from .._reduction.composite import Extension
from .._rings.kinds import has_integer_divisors
from .._rings.principal import arithmetic, is_principal
from .._run import Run, thresholds
from .._smith.transforms.diagonalization import Diagonalization
from .._sources.contraction import Contraction
from .._sources.source import Source
from .groups import Invariants
from .multigraded import multigraded_homology
from .presented import Presented, cell_degrees
from .principal import combined, extended, subquotient_at
from .syzygies import Span


def classes_of(contraction: Contraction, k: int, run: Run, cohomology: bool = False) -> Classes:
    """Return the classes in degree ``k``, by the method that the ring allows."""
    if not is_principal(contraction.ring):
        return PresentedClasses(contraction, k, run, cohomology)
    kind = Classes if has_integer_divisors(contraction.ring) else PrincipalClasses
    return kind(contraction, k, run, cohomology)


def differentials(source: Source, k: int, cohomology: bool, run: Run) -> tuple[Columns, Columns]:
    """Return those that leave and arrive in degree ``k`` of a complex, or of its dual."""
    leaving, arriving = (source.boundaries(j, None, run) for j in (k, k + 1))
    return (arriving.transpose(), leaving.transpose()) if cohomology else (leaving, arriving)


class Classes:
    """
    The homology or cohomology in degree ``k`` of the source of a contraction, as a sum of cyclic modules.

    In the small complex, a diagonalization of the differential that arrives splits the chains into a head,
    which consists of cycles and holds the boundaries, and a tail. The cycles of the tail are the free part.
    Chains are the columns of matrices, in the cells of the source. Callers check that cycles are cycles.
    """

    def __init__(self, contraction: Contraction, k: int, run: Run, cohomology: bool = False) -> None:
        self.contraction, self.k, self.cohomology = contraction, int(k), cohomology
        ring = self.ring = contraction.ring
        leaving, arriving = self._differentials(run)
        self._image = image = Diagonalization(arriving, ring, run)
        if image.rank and leaving.nnz:
            leaving = product(
                leaving, image.join(None, Columns.basis(image.nrows - image.rank), run), ring, run
            )
        elif image.rank:
            leaving = Columns.zero(0, image.nrows - image.rank)
        self._cycles = Diagonalization(leaving, ring, run)
        values, counts = np.unique(image.diagonal[image.torsion()], return_counts=True)
        torsion = tuple(zip(map(ring, values.tolist()), counts.tolist()))
        self.invariants = Invariants(leaving.ncols - self._cycles.rank, torsion)

    @property
    def source(self) -> Source:
        return self.contraction.source

    @property
    def orders(self) -> list[Any]:
        """The orders of the generators: the torsion in divisibility order, then zeros."""
        torsion = [d for d, m in self.invariants.torsion for _ in range(m)]
        return torsion + [self.ring.zero()] * self.invariants.rank

    def generators(self, run: Run) -> Columns:
        return self.some_generators(np.arange(len(self.orders)), run)

    def some_generators(self, numbers: Indices, run: Run) -> Columns:
        """Return those with these ``numbers``, which increase."""
        image, cycles, places = self._image, self._cycles, self._image.torsion()
        torsion = image.join(Columns.basis(image.rank, places[numbers[numbers < len(places)]]), None, run)
        tails = Columns.basis(self.invariants.rank, numbers[numbers >= len(places)] - len(places))
        free = image.join(None, cycles.lift(None, tails, run), run)
        return self._from_small(self.k, beside(torsion, free), run)

    def coordinates(self, cycles: Columns, run: Run) -> Columns:
        """Return the classes of ``cycles`` in the generators; a coefficient is reduced modulo its order."""
        head, tail = self._image.split(self._to_small(cycles, run), run)
        return stacked(self._image.residues(head), self._cycles.project(tail, run))

    def torsion_coordinates(self, run: Run) -> Columns:
        """Return for homology cochains that are dual to the torsion generators, exactly."""
        head = self._image.split(Columns.basis(self._image.nrows), run)[0].take_rows(self._image.torsion())
        return self.contraction.g(self.k, head.transpose(), run, dual=True)

    def bounding(self, cycles: Columns, run: Run) -> Columns:
        """Return chains with these boundaries; raise ``ValueError`` if one is no boundary."""
        small = self._image.solve(self._to_small(cycles, run), run)
        if small is None:
            raise ValueError("the cycle is not a boundary: its class is not zero")
        # z = f g z + d h z for a cycle z.
        j = self.k - 1 if self.cohomology else self.k + 1
        homotopy = self.contraction.h(min(j, self.k), cycles, run, dual=self.cohomology)
        return add(self._from_small(j, small, run), homotopy, self.ring, run)

    def _differentials(self, run: Run) -> tuple[Columns, Columns]:
        """Return those of the small complex that leave and arrive."""
        return differentials(self.contraction.small, self.k, self.cohomology, run)

    def _to_small(self, chains: Columns, run: Run) -> Columns:
        apply = self.contraction.f if self.cohomology else self.contraction.g
        return apply(self.k, chains, run, dual=self.cohomology)

    def _from_small(self, k: int, chains: Columns, run: Run) -> Columns:
        apply = self.contraction.g if self.cohomology else self.contraction.f
        return apply(k, chains, run, dual=self.cohomology)


class PrincipalClasses(Classes):
    """Homology classes over the other principal ideal rings, which may have zero divisors."""

    def __init__(self, contraction: Contraction, k: int, run: Run, cohomology: bool = False) -> None:
        self.contraction, self.k, self.cohomology = contraction, int(k), cohomology
        self.ring = contraction.ring
        numbers = arithmetic(self.ring)
        self._small: Any = subquotient_at(contraction.small, self.k, cohomology, numbers, run)
        self.invariants = combined(Counter(self._small.orders), numbers)

    def generators(self, run: Run) -> Columns:
        return self._from_small(self.k, self._small.generators(run), run)

    def some_generators(self, numbers: Indices, run: Run) -> Columns:
        return self.generators(run).take_columns(numbers)

    def coordinates(self, cycles: Columns, run: Run) -> Columns:
        return self._small.coordinates(self._to_small(cycles, run), run)

    def bounding(self, cycles: Columns, run: Run) -> Columns:
        small = self._small.bounding(self._to_small(cycles, run), run)
        j = self.k - 1 if self.cohomology else self.k + 1
        homotopy = self.contraction.h(min(j, self.k), cycles, run, dual=self.cohomology)
        return add(self._from_small(j, small, run), homotopy, self.ring, run)


class PresentedClasses(PrincipalClasses):
    """Homology classes over a ring that is not principal, from the syzygies of the small complex."""

    def __init__(self, contraction: Contraction, k: int, run: Run, cohomology: bool = False) -> None:
        self.contraction, self.k, self.cohomology = contraction, int(k), cohomology
        ring = self.ring = contraction.ring
        leaving, arriving = self._differentials(run)

        def outcome(small: Presented) -> str:
            return f"{leaving.ncols:,} cells -> {small.generators.ncols:,} generators"

        small = None
        if leaving.ncols >= thresholds.MULTIGRADED_CELLS:
            small = run.attempt(
                "multigrading", "", partial(multigraded_homology, leaving, arriving, ring, run), outcome
            )
        if small is None:
            with run.step("syzygies", "the ring is not principal") as step:
                small = Presented.pruned(Span(leaving, ring).syzygies(run), arriving, ring, run)
                step.gives(partial(outcome, small))
        self._small = small
        degrees = cell_degrees(contraction.source, ring, run) if small.generators.ncols else None
        sign, cells = -1 if cohomology else 1, contraction.critical(self.k)
        self.invariants = small.invariants(
            None if degrees is None else (sign * degrees[self.k][cells]).tolist()
        )

    @property
    def orders(self) -> list[Any]:
        if self._small.relations.nnz:
            raise NotImplementedError(f"this needs a free module, since {self.ring} is not a principal ring")
        return [self.ring.zero()] * self._small.generators.ncols

    def generators(self, run: Run) -> Columns:
        return self._from_small(self.k, self._small.generators, run)


class ExtendedClasses(PrincipalClasses):
    """The classes over the ground of ``ring``, tensored with it. Only the class of a cycle computes there."""

    def __init__(self, below: Classes, ring: Ring) -> None:
        self.contraction, self.k, self.cohomology = (
            Extension(below.contraction, ring),
            below.k,
            below.cohomology,
        )
        self.ring, self._below, self.invariants = ring, below, extended(below.invariants, ring)

    def generators(self, run: Run) -> Columns:
        return self._below.generators(run).over(self.ring)

    @cached_property
    def _small(self) -> Presented:
        run, ring, below = Run.current(), self.ring, self._below
        orders = pack([d for d in self.orders if d], ring)
        relations = diagonal_matrix(orders).spread_rows(np.arange(len(orders)), len(self.orders))
        generators = below._to_small(below.generators(run), run).over(ring)
        return Presented(generators, relations, self._differentials(run)[1].over(ring), ring)
