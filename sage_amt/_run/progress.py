"""The option ``progress``."""

from __future__ import annotations

import sys
import time
from typing import Any

from . import machine
from .memory import format_size

DELAY = 3.0  # seconds before a bar appears by itself


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _watched() -> bool:
    return _in_notebook() or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """A bar that shows the stage, the cells left and the memory. Only the calling thread draws it."""

    def __init__(self, wanted: Any) -> None:
        if wanted not in (None, True, False):
            raise TypeError(f"progress must be True, False or None, not {wanted!r}")
        self._wanted = wanted
        self._start = time.monotonic()
        self._bar: Any = None
        self._most = 0
        self.stage, self.cells_left = "starting", 0
        self.pieces: tuple[int, int, float] | None = None  # finished, all, finished share of the cost

    def note(self, stage: str, cells_left: int) -> None:
        self.stage, self.cells_left = stage, int(cells_left)
        self._most = max(self._most, self.cells_left)

    def draw(self) -> None:
        if self._bar is None and not self._open():
            return
        share = 1 - self.cells_left / self._most if self._most else 0
        facts = [f"{self.cells_left:,} cells left", format_size(machine.resident())]
        if self.pieces:
            finished, count, share = self.pieces
            facts.insert(0, f"{finished}/{count} pieces")
        self._bar.set_description_str(self.stage, refresh=False)
        self._bar.set_postfix_str(", ".join(facts), refresh=False)
        self._bar.n = share
        self._bar.update(0)

    def _open(self) -> bool:
        age = time.monotonic() - self._start
        if not (self._wanted or (self._wanted is None and age >= DELAY)):
            return False
        doctest = getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False)
        if doctest or not (self._wanted or _watched()):
            self._wanted = False
            return False
        from tqdm.auto import tqdm

        # Without its monitoring thread, which would outlive the call.
        self._bar = type("Bar", (tqdm,), {"monitor_interval": 0})(
            desc=self.stage,
            total=1,
            leave=False,
            miniters=0,
            mininterval=0.2 if _watched() else 10,
            dynamic_ncols=True,
            bar_format="{desc} |{bar}| {elapsed}{postfix}",
        )
        self._bar.start_t -= age
        self._bar.last_print_t = 0
        return True

    def close(self) -> None:
        if self._bar is not None:
            self._bar.n = self._bar.total  # a notebook keeps an unfinished bar
            self._bar.close()
        self._bar, self._wanted = None, False

    def __del__(self) -> None:
        if getattr(self, "_bar", None) is not None:
            self.close()
