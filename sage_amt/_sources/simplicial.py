"""Simplicial complexes as boundary sources."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import Cells
from .._kernel.base import NativeSource
from .._kernel.simplicial import NativeFaces, quotient
from .._run import Run
from .simplicial_family import Family
from .simplicial_input import Labels, read, read_known
from .source import Source


class SimplicialSource(Source):
    """
    The chain complex of a simplicial complex, whose faces are built only when they are needed.

    The order of ``vertices`` orients the faces, and numbers those of each degree lexicographically.
    """

    def __init__(self, family: Family, vertices: Labels, augmented: bool = False) -> None:
        self.family = family
        self.vertices = vertices
        self.is_augmented = augmented

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.family, self.vertices, self.is_augmented)

    @staticmethod
    def from_sage(K: Any, run: Run | None = None) -> SimplicialSource:
        """Return the source of a Sage complex as it is now, with Sage's orientation."""
        vertices = tuple(sorted(K._vertex_to_index, key=K._vertex_to_index.__getitem__))
        return SimplicialSource(Family(read_known(K._facets, vertices, run or Run())), vertices)

    @staticmethod
    def from_facets(facets: Iterable[Any], run: Run | None = None) -> SimplicialSource:
        """Return the complex that some faces generate; its vertices are sorted if they can be."""
        sets, vertices = read(facets, run or Run())
        return SimplicialSource(Family(sets), vertices)

    def augmented(self) -> SimplicialSource:
        """Return this complex with the empty face in degree -1."""
        return SimplicialSource(self.family, self.vertices, True)

    def relative(self, subcomplex_facets: Iterable[Any], run: Run | None = None) -> SimplicialSource:
        """Return the quotient by a subcomplex; raise ``ValueError`` if it is none."""
        run = run or Run()
        try:
            sets = read_known(subcomplex_facets, self.vertices, run)
        except KeyError as error:
            raise ValueError(f"not a subcomplex: {error.args[0]!r} is no vertex of the complex") from None
        for size in np.unique(sets.sizes()).tolist():
            rows = sets.rows(size)
            absent = rows[
                self.family.native(range(size - 1, size), True, run).indices(size - 1, rows, run) < 0
            ]
            if len(absent):
                raise ValueError(f"not a subcomplex: {self._named(absent[0])} is no face of the complex")
        return RelativeSource(self.family, self.vertices, Family(sets))

    def degrees(self) -> range:
        return range(-self.is_augmented, self.family.dimension() + 1)

    def size(self, k: int) -> int:
        return self.family.size(k) if k >= 0 else int(k == -1 and self.is_augmented)

    def native(self, degrees: range, run: Run) -> NativeSource:
        return self.family.native(degrees, self.is_augmented, run)

    def faces(self, k: int, run: Run, cells: Any = None) -> NDArray[np.uint32]:
        """Return the numbers of the vertices of ``cells`` (by default all), a row for each."""
        return self._faces(k, run).faces(k, cells, run)

    def indices(self, k: int, faces: Any, run: Run) -> NDArray[np.int64]:
        """Return the cell of each row of increasing vertex numbers, or -1 where there is none."""
        return self._faces(k, run).indices(k, np.ascontiguousarray(faces, np.uint32), run)

    def labels(self, k: int, cells: Any, run: Run) -> list[Labels]:
        """Return the vertices of each of ``cells`` (``None``: all)."""
        return [self._named(row) for row in self.faces(k, run, cells).tolist()]

    def label(self, k: int, cell: int) -> Labels:
        return self.labels(k, [cell], Run())[0]

    def index(self, k: int, label: Any) -> int:
        row = sorted(self.numbers[vertex] for vertex in label)
        cell = int(self.indices(k, [row], Run())[0]) if len(row) == k + 1 else -1
        if cell < 0:
            raise KeyError(label)
        return cell

    def facets(self, run: Run | None = None) -> list[Labels]:
        """Return the maximal faces of the whole complex."""
        run, whole = run or Run(), SimplicialSource(self.family, self.vertices, True)
        facets = []
        for k in whole.degrees():
            maximal = np.ones(whole.size(k), bool)
            maximal[whole.boundaries(k + 1, None, run).rows] = False
            facets += whole.labels(k, np.flatnonzero(maximal), run)
        return facets

    @cached_property
    def numbers(self) -> dict[Hashable, int]:
        """The place of each vertex in ``vertices``."""
        return {label: v for v, label in enumerate(self.vertices)}

    def _faces(self, k: int, run: Run) -> NativeFaces:
        return self.family.native(range(k, k + 1), self.is_augmented, run)

    def _named(self, row: Iterable[int]) -> Labels:
        return tuple([self.vertices[v] for v in row])


class RelativeSource(SimplicialSource):
    """The faces that lie outside a subcomplex, in the same order."""

    def __init__(self, family: Family, vertices: Labels, subfamily: Family) -> None:
        super().__init__(family, vertices)
        self.subfamily = subfamily
        self._removed: dict[int, Cells] = {}
        self._native: tuple[range, NativeSource] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.family, self.vertices, self.subfamily)

    def augmented(self) -> SimplicialSource:
        return self  # the empty face lies in the subcomplex

    def relative(self, subcomplex_facets: Iterable[Any], run: Run | None = None) -> SimplicialSource:
        removed = SimplicialSource(self.subfamily, self.vertices).facets(run)
        return super().relative([*removed, *subcomplex_facets], run)

    def removed(self, k: int, run: Run) -> Cells:
        """Return the numbers, increasing, that the faces of the subcomplex have in the whole complex."""
        if k < 0:
            return np.zeros(0, np.uint32)
        if k not in self._removed:
            faces = self.subfamily.native(range(k, k + 1), False, run).faces(k, None, run)
            self._removed[k] = super().indices(k, faces, run).astype(np.uint32)
        return self._removed[k]

    def size(self, k: int) -> int:
        return self.family.size(k) - self.subfamily.size(k) if k >= 0 else 0

    def native(self, degrees: range, run: Run) -> NativeSource:
        known = self._native
        if known is None or degrees.start < known[0].start or degrees.stop > known[0].stop:
            whole = super().native(degrees, run)
            present = range(max(degrees.start, 0), min(degrees.stop, self.degrees().stop))
            removed = [self.removed(k, run) for k in present]
            known = self._native = degrees, quotient(whole, present.start, removed, run)
        return known[1]

    def faces(self, k: int, run: Run, cells: Any = None) -> NDArray[np.uint32]:
        removed = self.removed(k, run)
        cells = np.arange(self.size(k)) if cells is None else np.asarray(cells, np.int64)
        return super().faces(
            k, run, cells + np.searchsorted(removed - np.arange(len(removed)), cells, "right")
        )

    def indices(self, k: int, faces: Any, run: Run) -> NDArray[np.int64]:
        cells, removed = super().indices(k, faces, run), self.removed(k, run)
        before = np.searchsorted(removed, cells)
        return np.where(before == np.searchsorted(removed, cells, "right"), cells - before, -1)
