"""Peers for clique complexes, images and small complexes. All work over GF(2)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..answers import Groups, betti, modulo
from ..measure import Side, timed
from .python import require


def _side(name: str, module: str, build: Callable[[], Any], work: Callable[[Any, Any], Any]) -> Side:
    """``work(library, build())`` returns the unreduced Betti numbers."""
    return timed(
        name, lambda: (require(module), build()), lambda given: work(*given), _reduced, view=modulo(2)
    )


def _reduced(numbers: Any) -> Groups:
    return betti([numbers[0] - 1, *numbers[1:]])


def _loop(name: str, build: Callable[[], Any], numbers: Callable[[Any, Any], Any]) -> list[Side]:
    """``numbers(gudhi, item)`` returns the unreduced Betti numbers of one item of ``build()``."""
    return [
        timed(
            name,
            lambda: (require("gudhi"), build()),
            lambda given: [numbers(given[0], item) for item in given[1]],
            lambda found: list(map(_reduced, found)),
            view=lambda ours: list(map(modulo(2), ours)),
        )
    ]


def cliques(build: Callable[[], tuple[int, Any]], top: int) -> list[Side]:
    """The Betti numbers up to ``top`` of the cliques of ``build()``, an order and an array of edges."""

    def gudhi(collapse: bool, library: Any, graph: tuple[int, Any]) -> list[int]:
        (n, edges), tree = graph, library.SimplexTree()
        tree.insert_batch(np.arange(n)[None], np.zeros(n))
        tree.insert_batch(edges.T, np.zeros(len(edges)))
        if collapse:
            tree.collapse_edges()
        tree.expansion(top + 1)
        tree.compute_persistence(2, persistence_dim_max=tree.dimension() <= top)
        return tree.betti_numbers()[: top + 1]

    def ripser(library: Any, graph: tuple[int, Any]) -> list[int]:
        n, edges = graph
        distances = require("scipy.sparse").coo_matrix((np.ones(len(edges)), edges.T), (n, n)).tocsr().tocoo()
        diagrams = library.ripser(distances, maxdim=top, distance_matrix=True)["dgms"]
        return [np.isinf(diagram[:, 1]).sum() for diagram in diagrams]

    return [
        _side("Ripser", "ripser", build, ripser),
        _side("GUDHI (edge collapses)", "gudhi", build, partial(gudhi, True)),
        _side("GUDHI (plain)", "gudhi", build, partial(gudhi, False)),
    ]


def voxels(build: Callable[[], Any]) -> list[Side]:
    """The Betti numbers of the union of the closed voxels where the array ``build()`` is true."""

    def gudhi(library: Any, image: Any) -> list[int]:
        X = library.CubicalComplex(top_dimensional_cells=1.0 - image)
        X.compute_persistence(2)
        return X.persistent_betti_numbers(0, 0)

    def cripser(library: Any, image: Any) -> list[int]:
        bars = library.compute_ph(1.0 - image, filtration="T", maxdim=2)
        return np.bincount(bars[(bars[:, 1] <= 0) & (bars[:, 2] > 0), 0].astype(int)).tolist()

    return [_side("Cubical Ripser", "cripser", build, cripser), _side("GUDHI", "gudhi", build, gudhi)]


def gudhi_loop(build: Callable[[], Any]) -> list[Side]:
    """The Betti numbers of each of many lists of facets."""

    def numbers(library: Any, facets: Any) -> list[int]:
        tree = library.SimplexTree()
        for facet in facets:
            tree.insert(facet)
        tree.compute_persistence(2, persistence_dim_max=True)
        return tree.betti_numbers()

    return _loop("GUDHI", build, numbers)


def gudhi_independence(build: Callable[[], Any]) -> list[Side]:
    """The Betti numbers of the independence complex of each Sage graph of ``build()``."""

    def numbers(library: Any, G: Any) -> list[int]:
        place = {vertex: v for v, vertex in enumerate(G)}
        distances = np.zeros((len(place), len(place)))
        for u, v in G.edge_iterator(labels=False, sort_vertices=False):
            distances[place[u], place[v]] = distances[place[v], place[u]] = 1
        tree = library.SimplexTree.create_from_array(distances, 0.5)
        tree.expansion(len(place))
        tree.compute_persistence(2, persistence_dim_max=True)
        return tree.betti_numbers()

    return _loop("GUDHI from the graph", build, numbers)
