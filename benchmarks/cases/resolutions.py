"""Groups, monoids and algebras in high degrees, which come from small resolutions."""

from __future__ import annotations

import json
import shutil
import subprocess
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import sage_amt.complexes
from sage_amt._wrappers.monoids import groups_of_corner

from ..answers import Groups, groups, known, normal
from ..case import Case
from ..measure import Clock, Missing, Side, timed
from ..peers.external import _drive
from ..peers.python import require
from ..peers.release import release
from ..tables import all_monoids, exterior_sphere
from ..targets import faster

TITLE = "Groups, monoids and algebras in high degrees"

MONOIDS = Path(__file__).parents[3] / "shared" / "samples" / "tables" / "monoids.json"
Tables = list[list[list[int]]]

# It follows the protocol of the drivers. HAP's GroupHomology, asked for each degree, is its other mode.
HAP = """
SetInfoLevel(InfoWarning, 0);; LoadPackage("hap", false);; SetPrintFormattingStatus("*stdout*", false);;
groups := {groups};; Print("ready\\n");; ReadLine(InputTextUser());; start := NanosecondsSinceEpoch();;
answer := List(groups, function(G) local C; {work} end);;
Print(Float((NanosecondsSinceEpoch() - start) / 10^9), " ", Filtered(String(answer), c -> c <> ' '), "\\n");;
ReadLine(InputTextUser());; QuitGap();
"""
HAP_MODES = {
    "Sylow subgroups": "return List([{low}..{top}], k -> GroupHomology(G, k));",
    "one resolution": "C := TensorWithIntegers(ResolutionFiniteGroup(G, {top} + 1)); "
    "return List([{low}..{top}], k -> Homology(C, k));",
    "normal series": "C := TensorWithIntegers(ResolutionNormalSeries(LowerCentralSeries(G), {top} + 1)); "
    "return List([{low}..{top}], k -> Homology(C, k));",
}


def of_orders(rows: Any, low: int) -> Groups:
    return normal({k: (list(row).count(0), row) for k, row in enumerate(rows, low)})


def hap(expression: str, low: int, top: int, mode: str) -> Side:
    def run(clock: Clock) -> list[Groups]:
        test = 'if LoadPackage("hap") = true then Print("found\\n"); fi; QuitGap();'
        if (
            not shutil.which("gap")
            or "found"
            not in subprocess.run(
                ["gap", "-q", "-c", test],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                check=False,
            ).stdout
        ):
            raise Missing("apt install gap-hap")
        script = HAP.format(groups=expression, work=HAP_MODES[mode].format(low=low, top=top))
        (answer,) = _drive(clock, ["gap", "-q", "-o", "8g", "-c", script], interpreted=True)
        return [of_orders(rows, low) for rows in json.loads(answer)]

    return Side(f"HAP ({mode})", run, from_python=False)


def permutation_groups(expression: str) -> list[Any]:
    from sage.groups.perm_gps.permgroup import PermutationGroup
    from sage.libs.gap.libgap import libgap

    return [PermutationGroup(gap_group=G) for G in libgap.eval(expression)]


def whole_groups(name: str, expression: str, top: int, modes: list[str], expected: str = "") -> Case:
    ours = timed(
        "sage_amt",
        partial(permutation_groups, expression),
        lambda given: [sage_amt.complexes.bar(G, top).homology(range(1, top + 1)) for G in given],
        lambda tables: list(map(groups, tables)),
    )
    peers = [hap(expression, 1, top, mode) for mode in modes]
    return Case(f"{name} to degree {top}", ours, peers, [], [known(expected)] if expected else None, 300)


def mathieu(n: int, k: int, expected: str, on_request: bool = False) -> Case:
    expression = f"[MathieuGroup({n})]"
    ours = timed(
        "sage_amt",
        partial(permutation_groups, expression),
        lambda given: given[0].homology(k, algorithm="amt"),
        lambda H: [of_orders([H.gens_orders()], k)],
    )
    peers = [hap(expression, k, k, "Sylow subgroups")]
    return Case(f"H{k} of M{n}", ours, peers, [], [known(expected)], on_request=on_request)


def sample(name: str) -> Tables:
    if not MONOIDS.exists():
        raise Missing(f"{MONOIDS.name} is absent")
    return [monoid["table"] for monoid in json.loads(MONOIDS.read_text()) if monoid["name"] == name]


def monoids(name: str, tables: Callable[[], Tables], top: int) -> Case:
    def afresh() -> Tables:
        groups_of_corner.cache_clear()  # or a repetition would find what the one before has left
        return tables()

    ours = timed(
        "sage_amt",
        afresh,
        lambda given: [sage_amt.complexes.bar(table, top).homology(range(top + 1)) for table in given],
        lambda results: list(map(groups, results)),
    )
    peer = timed(
        "fast_semigroup_homology",
        lambda: (require("fast_semigroup_homology").fast_integral_semigroup_homology, tables()),
        lambda given: [given[0](table, top) for table in given[1]],
        lambda results: [normal({k: (H.get(0, 0), H) for k, H in enumerate(rows)}) for rows in results],
    )
    return Case(f"{name} to degree {top}", ours, [peer])


DEGREE_9 = release("to degree 9", f"complexes.hochschild({exterior_sphere(3)!r}, 9)", "X.homology()")


def exterior(top: int, without: Sequence[str] = ()) -> Case:
    """Without necklaces it shows what a resolution costs for an algebra of that growth."""
    ours = timed(
        "sage_amt",
        partial(exterior_sphere, 3),
        lambda A: sage_amt.complexes.hochschild(A, top).homology(without=without),
        groups,
    )
    low = known("H4 = Z^59 x C2^26, H5 = Z^92 x C2^31")
    name = f"Hochschild exterior to degree {top}" + ", necklaces not used" * bool(without)
    targets = [] if without else [faster()]
    return Case(
        name, ours, [DEGREE_9], targets, lambda H: low.items() <= H.items(), 60, False, True, not without
    )


LOW = "H1 = C2, H2 = C2, H3 = C2 x C12, H4 = C2, H5 = C2^3, H6 = C2^2"
HIGH = ", H7 = C2^2 x C12, H8 = C2^3, H9 = C2^4, H10 = C2^3"
A5 = "H2 = C2, H3 = C30, H5 = C2^2, H6 = C2, H7 = C30"
ORDER_32 = "List(AllSmallGroups(32), G -> Image(IsomorphismPermGroup(G)))"
ORDER_6 = cache(partial(all_monoids, 6))
MODES = ["Sylow subgroups", "one resolution"]

CASES = [
    whole_groups("S4", "[SymmetricGroup(4)]", 10, MODES, LOW + HIGH),
    whole_groups("A5", "[AlternatingGroup(5)]", 7, MODES, A5),
    whole_groups("S5", "[SymmetricGroup(5)]", 6, MODES, LOW),
    whole_groups("all groups of order 32", ORDER_32, 6, ["normal series", "Sylow subgroups"]),
    mathieu(11, 3, "H3 = C8"),
    mathieu(11, 4, ""),
    mathieu(12, 3, "H3 = C6 x C8"),
    mathieu(12, 4, "H4 = C3"),
    mathieu(22, 3, ""),
    mathieu(22, 4, ""),
    mathieu(23, 3, ""),
    mathieu(23, 4, ""),
    mathieu(24, 3, "H3 = C12", on_request=True),
    monoids("huge_torsion", partial(sample, "huge_torsion"), 6),
    monoids("huge_torsion", partial(sample, "huge_torsion"), 8),
    monoids("exponentially_growing_Zs", partial(sample, "exponentially_growing_Zs"), 1000),
    monoids("all 2,237 monoids of order 6", ORDER_6, 10),
    monoids("all 2,237 monoids of order 6", ORDER_6, 14),
    exterior(20),
    exterior(30),
    exterior(15, ["necklaces"]),
]
