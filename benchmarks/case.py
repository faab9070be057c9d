"""A case: our side, its peers, the right answer and the targets; and running one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .measure import Measurement, Side, measure
from .targets import Target, fastest

LEAST_LIMIT = 2.0  # seconds that every peer gets, so that quick ones give a true ratio and their answer
MARGIN = 1.05


@dataclass(frozen=True)
class Case:
    """
    One row of a table.

    ``expected`` is the known answer or a predicate on ours. No side gets more than ``limit`` seconds.
    A case that is ``on_request`` runs only when a pattern is its whole name.
    """

    name: str
    ours: Side
    peers: Sequence[Side] = ()
    targets: Sequence[Target] = ()
    expected: Any = None
    limit: float = 120.0
    on_request: bool = False


def program(name: str) -> str:
    """Return the name of a side without its mode."""
    return name.split(" (")[0]


def _check(case: Case, ours: Measurement, peers: Sequence[Measurement]) -> str:
    """Return what confirms our answer, or ``WRONG`` and what contradicts it."""
    witnesses = {}
    if case.expected is not None:
        right = case.expected(ours.answer) if callable(case.expected) else ours.answer == case.expected
        witnesses["known value"] = bool(right)
    for peer in peers:
        if peer.status == "finished" and peer.side.view is not None:
            witnesses[peer.side.name] = peer.side.view(ours.answer) == peer.answer
    if against := [name for name, agrees in witnesses.items() if not agrees]:
        return "WRONG by " + ", ".join(against)
    return ", ".join(dict.fromkeys(map(program, witnesses))) or "unchecked"


def _figures(measurement: Measurement) -> dict[str, Any]:
    keys = ("status", "seconds", "memory", "notes", "reason")
    return {"name": measurement.side.name} | {key: getattr(measurement, key) for key in keys}


def run(case: Case, seen: dict[Side, Measurement] | None = None) -> dict[str, Any]:
    """Measure a case and return its record. ``seen`` keeps the peers that several cases share."""
    seen = {} if seen is None else seen
    ours = measure(case.ours, case.limit)
    if ours.status != "finished":
        missed = {target.text: False for target in case.targets}
        return {"ours": _figures(ours), "peers": [], "targets": missed, "check": "no answer"}

    patience = max((target.patience for target in case.targets), default=0) or float("inf")
    limit = min(case.limit, max(LEAST_LIMIT, MARGIN * patience * ours.seconds))
    peers: list[Measurement] = []
    for side in case.peers:
        if best := fastest(peers):  # only a faster peer matters now
            limit = min(limit, max(LEAST_LIMIT, best.seconds))
        modes = [
            MARGIN * p.seconds
            for p in peers
            if p.status == "finished" and program(p.side.name) == program(side.name)
        ]
        own = min([limit, *modes])
        if side not in seen or (seen[side].status == "stopped" and seen[side].seconds < own):
            seen[side] = measure(side, own)
        peers.append(seen[side])

    check = _check(case, ours, peers)
    if check.startswith("WRONG"):
        for measurement in (ours, *peers):
            print(f"  {measurement.side.name} answers {str(measurement.answer)[:500]}")
    return {
        "ours": _figures(ours),
        "peers": [_figures(peer) for peer in peers],
        "targets": {target.text: target.holds(ours, peers) for target in case.targets},
        "check": check,
    }
