"""
Anick's complex up to the symmetries of the algebra.

The resolution is homogeneous, so its summand of a grade has the homology of the Hochschild summand.
A symmetry need not act on the resolution to show that two of these are isomorphic.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._matrices.columns import Columns, Ring
from ..._run import Run, thresholds
from ..algebraic.grading import AbelianGrading
from ..algebraic.splitting import orbits_of_grades
from ..source import Source, StoredSource, Sum
from .anick import Automaton

if TYPE_CHECKING:
    from ..algebraic.tensor import TensorSource


class Orbits:
    """The piece of each cell of each degree, from 1 on, or 0 if a cell of another grade stands for it."""

    def __init__(self, pieces: list[Any], multiplicities: Sequence[int]) -> None:
        self.pieces, self._multiplicities = pieces, multiplicities

    def split(self, ring: Ring, matrices: Mapping[int, Columns]) -> Source:
        """Return the complex, given the columns of the cells that have a piece."""
        parts: list[dict[int, Columns]] = [{} for _ in self._multiplicities]
        below: list[Any] = []
        places = np.zeros(0, np.uint32)
        for k, piece in enumerate(self.pieces):
            cells = np.flatnonzero(piece)
            ends = np.cumsum(np.bincount(piece[cells], minlength=len(parts) + 1))
            groups = np.split(cells[np.argsort(piece[cells], kind="stable")], ends[1:-1])
            for part, columns, rows in zip(parts, groups, below):
                d = matrices[k].take_columns(columns)
                part[k] = Columns(len(rows), d.starts, places[d.rows], d.values)
            below, places = groups, np.zeros(len(piece), np.uint32)
            for group in groups:
                places[group] = np.arange(len(group))
        sources = (StoredSource(ring, {0: d[1].nrows} | {k: d[k].ncols for k in d}, d) for d in parts)
        return Sum(ring, list(zip(sources, self._multiplicities)))


def orbits(
    source: TensorSource, generators: Sequence[int], chains: Automaton, cells: int, top: int, run: Run
) -> Orbits | None:
    """Return them if there are symmetries. The words of the chains are in those ``generators``."""
    if cells < thresholds.WORTH_SPLITTING or not (run.allows("grading") and run.allows("symmetry")):
        return None
    grading = source.grading()
    if not isinstance(grading, AbelianGrading) or grading.dtype is object:
        return None
    if (found := orbits_of_grades(source, grading, range(top + 1), min(cells // 8, 2**17), run)) is None:
        return None
    grades, lengths = found[0], np.bincount(found[1], minlength=len(found[0]))
    piece_of, multiplicities = np.zeros(len(grades), np.uint16), list[int]()
    for length in np.unique(lengths[lengths > 0]).tolist():
        firsts = np.flatnonzero(lengths == length)
        count = min(len(firsts), 1 + cells * len(firsts) // (len(grades) * thresholds.RESOLVED_PIECE))
        piece_of[firsts] = 1 + len(multiplicities) + np.arange(len(firsts)) % count
        multiplicities += [length] * count

    zero, weights = np.zeros(1, grading.dtype), grading.weights[list(generators)]
    of_words = np.concatenate(
        [reduce(grading.combine, weights[list(map(ord, word))], zero) for word in chains.lasts]
    )
    counts = np.array(list(map(len, chains.tails)))
    following = np.array([state for tails in chains.tails for state in tails.values()], np.int64)
    lasts, keys, pieces = np.zeros(1, np.int64), zero, []
    for k in range(top + 1):
        run.tick("finding isomorphic summands", top - k)
        if k:
            times = counts[lasts]
            lasts = following[
                np.repeat(np.cumsum(counts)[lasts] - np.cumsum(times), times) + np.arange(times.sum())
            ]
            keys = grading.combine(np.repeat(keys, times), of_words[lasts])
        distinct, places = np.unique(keys, return_inverse=True)
        of_cells = grading.combine(distinct[:, None], grading.weights[len(source.letters) :])
        pieces.append(piece_of[np.searchsorted(grades, of_cells)][places].ravel())
    return Orbits(pieces, multiplicities)
