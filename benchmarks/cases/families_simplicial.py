"""Simplicial families and images, from their description to their homology: building is on the clock."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from sage_amt import complexes

from ..answers import groups, known, modulo
from ..case import Case
from ..measure import Side, timed
from ..peers import geometric, gudhi, phat
from ..targets import memory_under
from ..wide_inputs import porous_image
from .homology import KNOWN

TITLE = "Simplicial families and images"


def graph(name: str, *arguments: int) -> Any:
    from sage.graphs.graph_generators import graphs

    return getattr(graphs, name)(*arguments)


def torus(m: int, n: int) -> Any:
    return graph("CycleGraph", m).cartesian_product(graph("CycleGraph", n))


def side(family: Callable[[Any], Any], build: Callable[[], Any], generators: bool = False) -> Side:
    if not generators:
        return timed("sage_amt", build, lambda given: family(given).homology(), groups)

    def orders(homology: Any) -> Any:
        """Count the generators that are nonzero cycles; the groups of these complexes are free."""
        counts = {k: sum(bool(z) and z.is_cycle() for _, z in pairs) for k, pairs in homology.items()}
        return {k: (count, ()) for k, count in counts.items() if count}

    return timed("sage_amt", build, lambda given: family(given).homology(generators=True), orders)


def listed(name: str, family: Callable[[Any], Any], build: Callable[[], Any], homology: str) -> Case:
    """Return the case of a complex that is small enough for the peers to read."""

    def facets() -> Any:
        source = family(build())._source
        return [[source.numbers[vertex] for vertex in facet] for facet in source.facets()]

    peers = phat(lambda: family(build())._source.augmented())
    peers += gudhi(facets, 2)
    if family is complexes.independence:  # the other peers start from a list of the faces
        loop = geometric.gudhi_independence(lambda: [build()])[0]
        peers.append(replace(loop, view=lambda ours: [modulo(2)(ours)]))
    return Case(name, side(family, build), peers, [], known(homology))


def unlisted(name: str, family: Any, build: Any, homology: str, gigabytes: float) -> list[Case]:
    return [
        Case(name, side(family, build), [], [memory_under(gigabytes)], known(homology)),
        Case(f"{name}, with generators", side(family, build, True), [], [memory_under(8)], known(homology)),
    ]


def image(n: int) -> Case:
    build = partial(porous_image, n)
    return Case(f"cubical(image) of {n}^3 voxels", side(complexes.cubical, build), geometric.voxels(build))


independence, nondominating = complexes.independence, complexes.nondominating

CASES = [
    listed(
        "independence complex of the 5-cube",
        independence,
        partial(graph, "CubeGraph", 5),
        "H5 = Z, H7 = Z^10",
    ),
    listed(
        "independence complex of Kneser(7,2)", independence, partial(graph, "KneserGraph", 7, 2), "H2 = Z^20"
    ),
    listed(
        "non-dominating complex of C4 x C5",
        nondominating,
        partial(torus, 4, 5),
        "H5 = Z, H6 = Z, H7 = Z, H8 = Z^4",
    ),
    *unlisted(
        "non-dominating complex of C4 x C7",
        nondominating,
        partial(torus, 4, 7),
        "H9 = Z^2, H10 = Z^3, H11 = Z^2, H12 = Z^4",
        1,
    ),
    *unlisted(
        "independence complex of Kneser(8,3)",
        independence,
        partial(graph, "KneserGraph", 8, 3),
        "H6 = Z^233, H9 = Z^28",
        8,
    ),
    Case(
        "chessboard(7, 7)",
        side(lambda n: complexes.chessboard(n, n), lambda: 7),
        expected=known(KNOWN["chessboard 7x7"]),
    ),
    Case("matching(12)", side(complexes.matching, lambda: 12), expected=known(KNOWN["matching M12"])),
    image(48),
    image(104),
]
