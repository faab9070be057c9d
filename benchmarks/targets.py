"""What a case has to achieve: a ratio to its fastest peer, or a bound."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .measure import Measurement

GB = 2**30
Peers = Sequence[Measurement]


@dataclass(frozen=True)
class Target:
    """
    ``holds(ours, peers)`` is true, false, or ``None`` where the measurements do not decide.

    A peer that is still working after ``patience`` times our time has proved the target.
    """

    text: str
    holds: Callable[[Measurement, Peers], bool | None]
    patience: float = 0.0


def fastest(peers: Peers) -> Measurement | None:
    timed = (peer for peer in peers if peer.timed)
    return min(timed, key=lambda peer: (peer.seconds, peer.status == "stopped"), default=None)


def _against(peers: Peers, test: Callable[[Measurement], bool]) -> bool | None:
    """Apply a test that larger figures of the fastest peer could only help to pass."""
    peer = fastest(peers)
    if peer is None:
        return None
    return True if test(peer) else None if peer.status == "stopped" else False


def faster(ratio: float = 1, text: str | None = None) -> Target:
    """At least ``ratio`` times faster than the fastest peer."""
    text = text or ("no slower" if ratio == 1 else f"{ratio:g}x faster")
    return Target(
        text, lambda ours, peers: _against(peers, lambda p: p.seconds >= ratio * ours.seconds), ratio
    )


def within(ratio: float) -> Target:
    """At most ``ratio`` times the time of the fastest peer."""
    return faster(1 / ratio, f"at most {ratio:g}x the time")


def memory_within(ratio: float = 1) -> Target:
    """At most ``ratio`` times the memory of the fastest peer."""
    text = "no more memory" if ratio == 1 else f"at most {ratio:g}x the memory"
    return Target(text, lambda ours, peers: _against(peers, lambda p: ours.memory <= ratio * p.memory))


def memory_under(gigabytes: float) -> Target:
    return Target(f"under {gigabytes:g} GB", lambda ours, peers: ours.memory < gigabytes * GB)


def seconds_under(seconds: float) -> Target:
    return Target(f"under {seconds:g} s", lambda ours, peers: ours.seconds < seconds)


def _ahead(ours: Measurement, peers: Peers) -> bool | None:
    rivals = [peer for peer in peers if peer.side.is_rival]
    peer = fastest(rivals)
    if peer is not None and peer.seconds > 1:
        return faster(3).holds(ours, rivals) and memory_within().holds(ours, rivals)
    return faster().holds(ours, [peer for peer in rivals if peer.side.from_python] or rivals)


# 3 times faster in no more memory if the fastest rival takes over 1 s. Else no slower than any from Python
# or, if the case has none, than any at all.
AHEAD = Target("ahead", _ahead, 3)
