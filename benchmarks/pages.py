"""What the manual and the README show of the recorded results."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .case import program
from .report import HEADINGS, RESULTS, Record, cells, number, replace_file

README = Path(__file__).parents[1] / "README.rst"
ROUTES = RESULTS.with_name("routes.json")

# The rows of the README, and their cases.
HEADLINES = {
    "Smith form of a quandle's 9,072 x 54,432 matrix": "Smith form of d6 of the quandle R7",
    "Smith form of Trefethen's matrix of size 2,000": "Smith form of Trefethen's matrix of size 2000",
    "a clique complex modulo 32003 (418,000 cells)": (
        "clique complex of Kneser(13,3) modulo 32003, beside SpaSM's rank of d3"
    ),
    "Smith form of a dense 200 x 200 matrix": "Smith form of a dense random 200x200 matrix",
    "critical group of the Paley graph on 401 vertices": "Smith form of the Paley Laplacian on 401 vertices",
    "a bifiltration over QQ[x, y] (14,400 cells)": (
        "generic bifiltration of a torus with 14,400 cells over QQ[x, y]"
    ),
    "homology of all groups of order 32, to degree 6": "all groups of order 32 to degree 6",
    "chessboard 6 x 6 over GF(3)": "chessboard 6x6 over GF(3)",
    "chessboard 6 x 7 over ZZ": "chessboard 6x7 over ZZ",
    "chessboard 8 x 8 over ZZ (1.4 million cells)": "chessboard 8x8 over ZZ",
    "the same, if its symmetry is not used": "chessboard 8x8 over ZZ, symmetry not used",
    "matching complex M14 over ZZ, with its 5-torsion": "matching M14 over ZZ",
    "a 3-manifold over ZZ (1.1 million cells)": "subdivided Klein bottle x circle, 1.1 million cells",
    "matching complex M16 over ZZ (46 million cells)": "matching M16 over ZZ",
    "Lie algebra gl_5 over ZZ (34 million cells)": "gl_5 over ZZ",
    "non-dominating complex of C4 x C7 (126 million cells)": "non-dominating complex of C4 x C7",
    "Khovanov homology of a knot of 14 crossings over ZZ": "Khovanov, 14 crossings, alternating",
}
ONLY_MODULO_TWO = ("PHAT", "GUDHI")  # in these rows


def _records() -> dict[str, Record]:
    return json.loads(RESULTS.read_text())


def _rounded(x: float) -> str:
    return number(float(f"{x:.2g}"))


def headlines() -> str:
    """Return the table of the README."""
    records, rows = _records(), [["Work", "Time", "Fastest peer"]]
    for label, name in HEADLINES.items():
        if name not in records:
            continue
        seconds, peer = records[name]["ours"]["seconds"], ""
        rivals = [p for p in records[name]["peers"] if not (p["reason"] or p.get("witness"))]
        if rivals := [p for p in rivals if not p["name"].startswith("sage_amt")]:
            best = min(rivals, key=lambda p: p["seconds"])
            who = program(best["name"]) + ", over GF(2) alone" * best["name"].startswith(ONLY_MODULO_TWO)
            over = "over " * (best["status"] == "stopped")
            peer = f"{who}: {over}{_rounded(best['seconds'] / seconds)} times as long"
        rows.append(
            [label, f"{_rounded(seconds)} s" if seconds >= 0.1 else f"{_rounded(1000 * seconds)} ms", peer]
        )
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = ["=" * width for width in widths]
    lines = [rule, rows[0], rule, *rows[1:], rule]
    return "".join(" ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in lines)


def update_readme() -> None:
    table = re.compile(r"^=+ =+ =+\nWork .*?\n=+ =+ =+\n.*?\n=+ =+ =+\n", re.M | re.S)
    replace_file(README, table.sub(lambda _: headlines(), README.read_text(encoding="utf-8"), 1))


def _list_table(headings: Sequence[str], rows: Sequence[Sequence[Sequence[str]]]) -> str:
    lines = [".. list-table::", "   :header-rows: 1", ""]
    for row in [[[heading] for heading in headings], *rows]:
        for column, cell in enumerate(row):
            escaped = [re.sub(r"([*`|\\])", r"\\\1", line) for line in cell]
            content = "| " + "\n       | ".join(escaped) if len(cell) > 1 else "".join(escaped)
            lines.append(f"   {' ' if column else '*'} - {content}".rstrip())
    return "\n".join(lines) + "\n\n"


def _by_table(records: dict[str, Record]) -> dict[str, dict[str, Record]]:
    grouped: dict[str, dict[str, Record]] = defaultdict(dict)
    for name, record in records.items():
        grouped[record["table"]][name] = record
    return grouped


def summary() -> str:
    """Return the headlines, and how many targets each table meets."""
    rows = []
    for title, records in _by_table(_records()).items():
        verdicts = [holds for record in records.values() for holds in record["targets"].values()]
        counts = len(records), *map(verdicts.count, (True, False, None))
        rows.append([[title], *([str(count)] for count in counts)])
    return headlines() + "\n" + _list_table(["Table", "Cases", "Targets met", "Missed", "Not decided"], rows)


def tables(records: dict[str, Record] | None = None) -> str:
    text = ""
    for title, table in _by_table(records or _records()).items():
        text += f"{title}\n{'-' * len(title)}\n\n"
        text += _list_table(HEADINGS, [[[name], *cells(record)] for name, record in table.items()])
        ways = {
            f"{record['hardware']}, by the {record['statistic']} of the runs" for record in table.values()
        }
        text += f"Measured on: {'; '.join(sorted(ways))}.\n\n"
    return text


def routes() -> str:
    """Return for each family how far the planner is from the best route, and what each method gains."""
    records = json.loads(ROUTES.read_text())
    rows, gains = [], {}
    for family, record in records.items():
        losses = [(1.0, "")]
        for size, point in record["points"].items():
            for off, seconds in point["without"].items():
                gain = float("inf") if seconds is None else seconds / point["seconds"]
                if " and " not in off:
                    gains[off] = max(
                        gains.get(off, (0.0, 0.0, "")), (gain, point["seconds"], f"{family} {size}")
                    )
                if seconds is not None and seconds > 0.1:
                    losses.append((1 / gain, f"{size}, without {off}"))
        loss, where = max(losses)
        times = [point["seconds"] for point in record["points"].values()]
        span = f"{_rounded(1000 * min(times))} ms to {_rounded(max(times))} s"
        rows.append([[family], [str(len(times))], [span], [f"{loss:.2f}"], [where]])
    worth: list[Any] = [
        [[method], ["over 2.5" if gain > 2.5 else f"{gain:.1f}"], [where]]
        for method, (gain, _, where) in gains.items()
    ]
    return (
        _list_table(["Family", "Inputs", "Planner's times", "Worst ratio to the best route", "Where"], rows)
        + _list_table(["Method", "Greatest gain", "Where"], sorted(worth))
        + f"Measured on: {'; '.join(sorted({record['hardware'] for record in records.values()}))}.\n"
    )
