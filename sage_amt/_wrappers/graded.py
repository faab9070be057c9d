"""Homology summand by summand."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from .._columns import Ring
from .._results.groups import homology_group
from .._results.table import HomologyTable, in_order
from .._run import Run
from .._sources.source import Source
from .._torsion.invariants import Invariants, direct_sum, invariants

if TYPE_CHECKING:
    from .chain import AMTChainComplex


def homology_by_grade(A: AMTChainComplex, dim: Any, ring: Ring, run: Run, cohomology: bool) -> HomologyTable:
    asked = A._by_degree(dim, list, dict)
    degrees = list(asked) if isinstance(asked, dict) else [asked]
    source = A._variant(ring)
    pieces = list(getattr(source, "graded_summands", source.summands)())
    parts: dict[Any, list[list[Invariants]]] = {}
    if pieces and not A._reduced:
        positions = [A._position(degree) for degree in degrees]
        costs = [sum(piece.size(k) for k in positions if k is not None) for piece in pieces]
        key = (source, ring, "by grade", positions, bool(cohomology))
        results = run.map(partial(_groups, ring, positions, cohomology), pieces, costs, key=key)
        for number, (piece, groups) in enumerate(zip(pieces, results)):
            parts.setdefault(getattr(piece, "grade", number), []).append(groups)
    else:
        parts[()] = [A._groups(degrees, ring, run, cohomology, A._reduced)]
    table = HomologyTable()
    for grade in in_order(parts):
        sums = zip(degrees, (direct_sum(groups, ring) for groups in zip(*parts[grade])))
        row = HomologyTable((degree, homology_group(ring, H)) for degree, H in sums if H.rank or H.torsion)
        if row:
            table[grade] = row if isinstance(asked, dict) else row[asked]
    return table


def _groups(
    ring: Ring, positions: Sequence[int | None], cohomology: bool, source: Source, run: Run
) -> list[Invariants]:
    found = invariants(source, ring, [k for k in positions if k is not None], run, cohomology)
    return [Invariants(0) if k is None else found[k] for k in positions]
