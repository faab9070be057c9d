"""Integral homology and Smith forms where the order of the cells is no help."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import prod
from typing import Any

from sage_amt import complexes, linalg
from sage_amt._matrices.columns import Columns
from sage_amt._sage import GF, ZZ

# isort: split
from sage.graphs.graph_generators import graphs

from .. import hard_inputs
from ..answers import divisors, groups, known, modulo
from ..case import Case
from ..measure import Missing, Side, timed
from ..peers import flint, linbox, pari, spasm
from ..peers.release import release
from ..targets import Target, faster, memory_under, within
from .matrices import grid_laplacian, is_sandpile_group

TITLE = "Torsion without special structure"

# Inputs and work are expressions, so that the first release can be given the same.
NAMES = {**vars(hard_inputs), "complexes": complexes, "linalg": linalg, "graphs": graphs, "GF": GF, "ZZ": ZZ}


def built(build: str) -> Callable[[], Any]:
    def make() -> Any:
        try:
            return eval(build, NAMES)
        except FileNotFoundError as error:
            raise Missing(f"{error.filename} is absent") from None

    return make


def ours(build: str, work: str, answer: Callable[[Any], Any]) -> Side:
    return timed("sage_amt", built(build), lambda X: eval(work, {**NAMES, "X": X}), answer)


def integral(name: str, build: str, work: str, expected: Any, modular: Side, **details: Any) -> list[Case]:
    """Return the cases with and without proof. The ``work`` has a place for options."""
    answer = divisors if "divisors" in work else groups
    return [
        Case(
            name + ", without proof" * (not proof),
            ours(build, work.format(f"proof={proof}"), answer),
            [modular],
            [within(5 if proof else 2), memory_under(2)],
            expected,
            is_patient=True,
            is_judged=False,
            **details,
        )
        for proof in (True, False)
    ]


def quandle(name: str, table: str, k: int, group: str, corank: int, **details: Any) -> list[Case]:
    """Return the cases of one degree: its group, and its wide matrix, of that ``corank`` modulo 3."""
    build, matrix = f"quandle_complex({table}, {k + 1})", f"wrapped(quandle_differential({table}, {k + 1}))"
    work = f"X.homology({k}, algorithm='amt', without=['symmetry'], {{}})"
    modular = release("over GF(3)", build, f"X.homology({k}, base_ring=GF(3), algorithm='amt')")
    rank = "X.homology([0], base_ring=GF(3))"
    return [
        *integral(
            f"H{k} of {name} over ZZ",
            build,
            f"dict([({k}, {work})])",
            known(f"H{k} = {group}"),
            modular,
            **details,
        ),
        Case(
            f"d{k + 1} of {name} modulo 3",
            ours(matrix, rank, groups),
            [release("over GF(3)", matrix, rank)],
            [faster(5)],
            known(f"H0 = Z^{corank}"),
            is_patient=True,
            is_judged=False,
            **details,
        ),
    ]


def lone(name: str, entries: str, expected: dict[int, int], without: list[str], **details: Any) -> list[Case]:
    build = f"sage_matrix(shuffled({entries}))"
    modular = release("rank over GF(3)", f"sage_matrix(shuffled({entries}), GF(3))", "linalg.rank(X)")
    work = f"linalg.elementary_divisors(X, without={without}, {{}})"
    return integral(f"Smith form of {name}, shuffled", build, work, divisors(expected), modular, **details)


def smith(name: str, build: str, expected: Any, **details: Any) -> Case:
    peers = [*linbox(built(build)), *flint(built(build)), *pari(built(build))]
    side = ours(build, "linalg.elementary_divisors(X)", divisors)
    return Case(f"Smith form of {name}", side, peers, [faster(3)], expected, is_judged=False, **details)


def paley(p: int) -> Case:
    """The critical group is known for a prime p (Lorenzini)."""
    mu = p // 4
    expected = divisors({1: 2 * mu, mu: 1, p * mu: 2 * mu - 1})
    return smith(f"the Paley Laplacian on {p} vertices", f"sage_matrix(paley_laplacian({p}))", expected)


KNESER = "complexes.clique(graphs.KneserGraph(13, 3))"
FACETS = "complexes.clique(graphs.KneserGraph(13, 3).relabel(inplace=False)).facets()"
KNESER_D3 = f"simplicial_differential({FACETS}, 3)"
QUANDLE_D6 = "sage_matrix(quandle_differential(dihedral(7), 6))"
KNESER_GROUPS = known("H2 = Z^15015 x C2, H3 = Z^31890")
KNESER_MODULAR = release("over GF(3)", KNESER, "X.homology(base_ring=GF(3))")
LARGE_PRIME = ours(KNESER, "X.homology(base_ring=GF(32003), without=['symmetry'])", groups)
NAMES["grid_laplacian"] = grid_laplacian


def kneser(name: str, side: Side, peers: list[Side], target: Target, expected: Any, **details: Any) -> Case:
    name = f"clique complex of Kneser(13,3) {name}"
    return Case(name, side, peers, [target], expected, is_judged=False, **details)


def kneser_d3() -> Columns:
    return Columns.from_entries(*built(KNESER_D3)())


def trefethen_case(n: int, **details: Any) -> Case:
    """The product of the divisors must be the determinant modulo a large prime."""
    build, field = f"sage_matrix(trefethen({n}))", GF(8388593)

    def has_determinant(found: Any) -> bool:
        return prod(field(d) ** m for d, m in found) == built(build)().dense_matrix().change_ring(field).det()

    return smith(f"Trefethen's matrix of size {n}", build, has_determinant, **details)


def grid(n: int, **details: Any) -> Case:
    return smith(
        f"the {n}x{n} grid's sandpile matrix",
        f"grid_laplacian({n})",
        partial(is_sandpile_group, n),
        **details,
    )


# The groups of the dihedral quandles are known (Clauwens, Nosaka). Those of Rig's come from us alone, and the
# torsion of chessboard 7x8 from our route with symmetries.
CASES = [
    kneser(
        "over ZZ",
        ours(KNESER, "X.homology()", groups),
        [KNESER_MODULAR],
        faster(3),
        KNESER_GROUPS,
        is_patient=True,
    ),
    kneser(
        "without proof",
        ours(KNESER, "X.homology(proof=False)", groups),
        [KNESER_MODULAR],
        within(2),
        KNESER_GROUPS,
        is_patient=True,
    ),
    kneser(
        "modulo 32003, symmetry not used",
        LARGE_PRIME,
        [KNESER_MODULAR],
        within(3),
        modulo(32003)(KNESER_GROUPS),
        is_patient=True,
    ),
    kneser(
        "modulo 32003, beside SpaSM's rank of d3",
        LARGE_PRIME,
        [replace(side, view=lambda found: 200200 - found[3][0]) for side in spasm(kneser_d3, 32003)],
        faster(),
        modulo(32003)(KNESER_GROUPS),
    ),
    *quandle("the quandle R5", "dihedral(5)", 5, "C5", 256),
    *quandle("the quandle R7", "dihedral(7)", 5, "C7", 1296),
    *quandle("the quandle R11", "dihedral(11)", 4, "C11", 1000),
    *quandle("the quandle R5", "dihedral(5)", 7, "C5^3", 4096),
    *quandle("Rig's first quandle of size 24", "rig_quandles(24)[0]", 3, "C24", 530),
    *quandle("the quandle R7", "dihedral(7)", 6, "C7^2", 7776, on_request=True),
    *quandle("the quandle R11", "dihedral(11)", 5, "C11", 10000, on_request=True),
    *quandle("Rig's first quandle of size 30", "rig_quandles(30)[0]", 3, "C2 x C60", 842, on_request=True),
    *quandle("Rig's first quandle of size 35", "rig_quandles(35)[0]", 3, "C35", 1156, on_request=True),
    *lone(
        "d4 of chessboard 6x6", "simplicial_differential(chessboard(6), 4)", {1: 3380, 3: 10}, ["symmetry"]
    ),
    *lone(
        "d5 of chessboard 7x7", "simplicial_differential(chessboard(7), 5)", {1: 29382, 3: 66}, ["symmetry"]
    ),
    *(
        case
        for m, n, k, expected in [
            (7, 8, 5, {1: 92916, 3: 35, 6: 8}),
            (8, 8, 5, {1: 276030, 3: 1}),
            (8, 8, 6, {1: 278873, 3: 364}),
        ]
        for case in lone(
            f"d{k} of chessboard {m}x{n}",
            f"simplicial_differential(chessboard({m}, {n}), {k})",
            expected,
            ["symmetry"],
            on_request=True,
        )
    ),
    lone("d3 of the cliques of Kneser(13,3)", KNESER_D3, {1: 168309, 2: 1}, [], on_request=True)[0],
    Case(
        "Smith form of d6 of the quandle R7",
        ours(QUANDLE_D6, "linalg.elementary_divisors(X)", divisors),
        linbox(built(QUANDLE_D6)),
        [faster(20)],
        divisors({1: 7775, 7: 1}),
        is_judged=False,
    ),
    *map(paley, (197, 401, 1009)),
    trefethen_case(500),
    trefethen_case(2000, on_request=True),
    grid(100, on_request=True),
]
