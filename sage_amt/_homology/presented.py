"""Modules by generators and relations, for the rings that have no structure theorem."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from .._kernel.conversion import potentials
from .._matrices.columns import Columns, Ring
from .._matrices.stacking import beside, rows_between
from .._rings.coding import distinct_entries
from .._rings.towers import degree, weights
from .._run import Run
from .._sources.source import Source
from .groups import Invariants, Presentation
from .syzygies import Span, cleared, irredundant, preimage, without_units


class Presented:
    """The span of ``generators`` modulo that of ``boundaries``, in which ``relations`` are all that hold."""

    def __init__(self, generators: Columns, relations: Columns, boundaries: Columns, ring: Ring) -> None:
        self.generators, self.relations, self.boundaries, self.ring = generators, relations, boundaries, ring

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Presented, (self.generators, self.relations, self.boundaries, self.ring)

    @classmethod
    def pruned(cls, cycles: Columns, boundaries: Columns, ring: Ring, run: Run) -> Presented:
        """Present the span of ``cycles``, which holds ``boundaries``; zero gets no generators."""
        if _is_identity(cycles):
            relations = boundaries
        else:
            cycles = cycles.take_columns(
                np.flatnonzero(np.diff(Span(boundaries, ring).remainders(cycles).starts))
            )
            relations = preimage(cycles, boundaries, ring, run) if cycles.ncols else Columns.zero(0, 0)
        while True:
            kept, relations = without_units(relations, ring, run)
            cycles = cycles.take_columns(kept)
            # Units may hide in combinations of the relations. For the zero module a Gröbner basis shows them.
            basis = Span(relations, ring).groebner_basis()
            if len(without_units(basis, ring, run)[0]) == len(kept):
                break
            relations = basis
        relations = irredundant(basis if basis.ncols <= relations.ncols else relations, ring, run)
        return cls(cycles, cleared(relations, ring), boundaries, ring)

    @cached_property
    def _all(self) -> Span:
        return Span(beside(self.generators, self.boundaries), self.ring)

    @cached_property
    def _related(self) -> Span:
        return Span(self.relations, self.ring)

    def invariants(self, degrees: Sequence[int] | None = None) -> Invariants:
        """Return the module; ``degrees`` are those of the basis of the free module around it."""
        if not self.generators.ncols:
            return Invariants(0)
        shifts = None if degrees is None else column_degrees(self.generators, degrees, self.ring)
        return Invariants(0, ((Presentation(self.relations, shifts), 1),))

    def coordinates(self, cycles: Columns, run: Run) -> Columns:
        found = self._all.solve(cycles, run)
        if found is None:
            raise ValueError("the chain is not a cycle")
        return self._related.remainders(rows_between(found, 0, self.generators.ncols))

    def bounding(self, cycles: Columns, run: Run) -> Columns:
        found = Span(self.boundaries, self.ring).solve(cycles, run)
        if found is None:
            raise ValueError("the cycle is not a boundary: its class is not zero")
        return found


def _is_identity(matrix: Columns) -> bool:
    square = matrix.nrows == matrix.ncols == matrix.nnz and np.array_equal(matrix.rows, matrix.columns())
    return square and all(value == 1 for value in matrix.values.tolist())


def column_degrees(matrix: Columns, rows: Sequence[int], ring: Ring) -> tuple[int, ...] | None:
    """Return the degrees of the columns, none of them zero, if they are homogeneous for those of the rows."""
    if (grading := weights(ring)) is None:
        return None
    codes, elements = distinct_entries(matrix)
    if not all(map(ring, elements)):
        codes, elements = distinct_entries(matrix := matrix.over(ring))
    rises = [degree(a, grading) for a in map(ring, elements)]
    if None in rises or not np.diff(matrix.starts).all():
        return None
    found = np.array(rises, np.int64)[codes] + np.array(rows, np.int64)[matrix.rows]
    firsts = found[matrix.starts[:-1]]
    return tuple(firsts.tolist()) if np.array_equal(found, firsts[matrix.columns()]) else None


def cell_degrees(source: Source, ring: Ring, run: Run) -> dict[int, NDArray[np.int64]] | None:
    """
    Return degrees of the cells that the differential keeps, if there are any.

    In each set of cells that nonzero entries connect, the least degree is 0. An entry that vanishes only
    in ``ring``, a quotient, still counts.
    """
    if (grading := weights(ring)) is None:
        return None
    own = source.ring
    if own is not ring and (above := weights(own)) is not None:
        is_graded = all(not ring(x) or degree(ring(x), grading) == w for x, w in zip(own.gens(), above))
        if is_graded and (degrees := cell_degrees(source, own, run)) is not None:
            return degrees
    starts = dict(zip(source.degrees(), accumulate(map(source.size, source.degrees()), initial=0)))
    edges = [np.zeros((3, 0), np.int64)]
    for k in source.degrees()[1:]:
        d = source.boundaries(k, None, run)
        codes, elements = distinct_entries(d)
        rises = [degree(a, grading) if a else -1 for a in map(ring, elements)]
        if None in rises:
            return None
        lower, upper = starts[k - 1] + d.rows.astype(np.int64), starts[k] + d.columns()
        found = np.array([lower, upper, np.array(rises, np.int64)[codes]])
        edges.append(found[:, found[2] >= 0])
    heights = potentials(sum(map(source.size, starts)), *np.ascontiguousarray(np.hstack(edges)))
    return None if heights is None else {k: heights[i : i + source.size(k)] for k, i in starts.items()}
