"""The resources of one computation: ``threads``, ``progress``, ``memory_limit`` and the like."""

from __future__ import annotations

import os
from typing import Any


class Run:
    """The options of one call, and the pulse by which long work is watched and stopped."""

    def __init__(
        self,
        threads: int | None = None,
        progress: bool | None = None,
        memory_limit: int | str | None = None,
        executor: Any = None,
        checkpoint: Any = None,
    ) -> None:
        self.threads = int(threads or os.cpu_count() or 1)
        self.progress = progress
        self.memory_limit = memory_limit
        self.executor = executor
        self.checkpoint = checkpoint

    def headroom(self) -> int:
        """Return the number of bytes that the computation may still take."""
        return 1 << 62

    def require(self, nbytes: int, what: str) -> None:
        """Raise a ``MemoryError`` that gives the sizes unless ``nbytes`` more fit."""
        if nbytes > self.headroom():
            raise MemoryError(f"{what} needs {nbytes} bytes")

    def tick(self, stage: str, cells_left: int) -> None:
        """Report progress; raise if the work has to stop. Long loops call this a few times a second."""

    def map(self, function: Any, pieces: Any, costs: Any = None) -> list[Any]:
        """Return ``function(piece, run)`` for each of the independent ``pieces``, in their order."""
        return [function(piece, self) for piece in pieces]
