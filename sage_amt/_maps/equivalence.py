"""A contraction seen from outside: in the user's degrees, and in the bases of Sage's complexes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._homology.contraction import contract
from .._homology.minimal import MinimalModel
from .._matrices.columns import Cells, Columns
from .._run import Run
from .._run.strategy import DEFAULT
from .._sources.contraction import Contraction
from .._sources.source import Source, StoredSource
from .._wrappers.sage_complex import reordered
from .periodic import contract_periodic
from .stored import Layer
from .view import View, fitted, same_matrix


class Equivalence:
    """
    The maps f, g and h of a given contraction, or else of the one that the engine finds.

    The engine's is not pickled, being large and quick to find again. Its small complex is.
    """

    strategy = DEFAULT  # which decides the cells that the engine matches
    is_minimal = False

    def __init__(
        self, view: View, run: Run, contraction: Contraction | None = None, is_minimal: bool = False
    ) -> None:
        self.view, self.strategy, self.is_minimal = view, run.strategy, is_minimal
        self.given = contraction
        self._contraction: Contraction | None = contraction or self._contract(run)
        self.small: Source = self._contraction.small
        self._critical = {k: self._contraction.critical(k) for k in view.source.degrees()}
        self._matrices: dict[tuple[str, Any], Columns] = {}

    def __getstate__(self) -> dict[str, Any]:
        state = {**self.__dict__, "_matrices": {}}
        if self.given is None:
            matrices = _differentials(self.small, Run.current())
            sizes = {k: d.ncols for k, d in matrices.items()}
            state.update(_contraction=None, small=StoredSource(self.view.ring, sizes, matrices))
        return state

    def _contract(self, run: Run) -> Contraction:
        view = self.view
        if view.grading.periodic:
            return contract_periodic(view, run)
        if self.is_minimal:
            return MinimalModel(view.source, run)
        return contract(view.source, view.ring, run)

    def contraction(self, run: Run) -> Contraction:
        if self._contraction is None:
            found = run.under(self.strategy).perform(lambda _, run: self._contract(run), None)
            if not all(
                np.array_equal(cells, found.critical(k)) for k, cells in self._critical.items()
            ) or not all(
                same_matrix(d, found.small.boundaries(k, None, run), self.view.ring)
                for k, d in _differentials(self.small, run).items()
            ):
                raise ValueError(
                    "this reduction was saved by a version of sage_amt that matched other cells, "
                    "so its maps cannot be restored; compute it again"
                )
            self._contraction = found
        return self._contraction

    def critical(self, n: Any) -> Cells:
        return self._critical.get(self.view.grading.position(n), np.zeros(0, np.uint32))

    def apply(self, name: str, n: Any, chains: Columns, run: Run, dual: bool = False) -> Columns:
        """
        Apply the map ``name``, or its transpose, to chains of degree ``n`` in the cells of the source.
        """
        view, k = self.view, self.view.grading.position(n)
        if name == "h":
            nrows = view.size(view.grading.plus(n, 1 if dual else -1))
        else:
            nrows = view.size(n, self.small if (name == "g") != dual else None)
        if not (nrows and chains.nnz):
            return Columns.zero(nrows, chains.ncols)
        function = getattr(self.contraction(run), name)
        return fitted(function(k - 1 if name == "h" and dual else k, chains, run, dual), nrows)

    def apply_in_sage(self, name: str, n: Any, chains: Columns, run: Run) -> Columns:
        """Apply the map ``name`` to chains in the basis of Sage's complex."""
        chains = chains if name == "f" else self.view.from_sage_rows(n, chains, run)
        images = self.apply(name, n, chains, run)
        if name == "g":
            return images
        return self.view.to_sage_rows(n if name == "f" else self.view.grading.plus(n, -1), images, run)

    def matrix(self, name: str, n: Any, run: Run) -> Columns:
        """Return the matrix of the map ``name`` in degree ``n``, in the bases of Sage's complexes."""
        if (name, n) not in self._matrices:
            basis = Columns.basis(self.view.size(n, None if name == "h" else self.small))
            if name == "g":  # Row by row: there are few.
                matrix = self.view.to_sage_rows(n, self.apply("g", n, basis, run, dual=True), run).transpose()
            else:
                matrix = self.apply_in_sage(name, n, basis, run)
            self._matrices[name, n] = matrix
        return self._matrices[name, n]

    def layers(self, run: Run) -> dict[Any, Layer]:
        view, layers = self.view, {}
        for n in view.degrees():
            order, critical = view.order(n, run), self.critical(n)
            layers[n] = Layer(
                critical if order is None else np.argsort(order)[critical].astype(np.uint32),
                reordered(view.differential(n, run), view.order(view.grading.plus(n, 1), run), order),
                view.differential(n, run, self.small),
                *(self.matrix(name, n, run) for name in "fgh"),
            )
        return layers


def _differentials(source: Source, run: Run) -> Mapping[int, Columns]:
    return {k: source.boundaries(k, None, run) for k in source.degrees()}
