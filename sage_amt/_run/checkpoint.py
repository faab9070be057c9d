"""The option ``checkpoint``: a directory with one file for each finished piece."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

from .._storage import container
from .._storage.atomic import replacing
from .._storage.fingerprint import fingerprint
from .._storage.values import Unstorable
from .._version import __version__
from .run import Run

_KIND = "checkpoint"


def _write(path: Path, value: Any) -> None:
    with replacing(path) as file:
        container.dump(_KIND, value, file)


class Checkpoint:
    """A directory that belongs to one input."""

    def __init__(self, path: Any) -> None:
        self.directory = Path(path).expanduser()
        if self.directory.exists() and not self.directory.is_dir():
            raise ValueError(f"the checkpoint {self.directory} is a file; a checkpoint is a directory")
        self._claimed = False

    @property
    def predates_duality(self) -> bool:
        """Whether a release began it whose pieces hold all degrees of a self-dual complex."""
        return (self.directory / "input.amt").exists() and not (self.directory / "duality").exists()

    def shelf(self, key: tuple[Any, ...], costs: list[int], run: Run) -> Shelf:
        """Return the place for the pieces of one map. The first key names the input."""
        if not self._claimed:
            self._claim(fingerprint(key[0].identity(run) if hasattr(key[0], "identity") else key[0]))
        # Another release may cut the work into other pieces.
        return Shelf(self.directory, fingerprint((__version__, key, costs)))

    def _claim(self, identity: str) -> None:
        label = self.directory / "input.amt"
        if not label.exists():
            self.directory.mkdir(parents=True, exist_ok=True)
            (self.directory / "duality").touch()
            _write(label, identity)
        elif container.load(_KIND, label.read_bytes(), str(label)) != identity:
            raise ValueError(f"the checkpoint {self.directory} belongs to another input")
        self._claimed = True


class Shelf:
    """The finished pieces of one map."""

    def __init__(self, directory: Path, identity: str) -> None:
        self._directory, self._identity = directory, identity

    def load(self) -> dict[int, Any]:
        results = {}
        for path in self._directory.glob(f"{self._identity[:16]}-*.amt"):
            try:
                identity, i, result = container.load(_KIND, path.read_bytes(), str(path))
            except ValueError as error:
                warnings.warn(f"{error}; this piece is computed again", stacklevel=1)
                continue
            if identity == self._identity:
                results[i] = result
        return results

    def store(self, i: int, result: Any) -> None:
        try:
            _write(self._directory / f"{self._identity[:16]}-{i}.amt", (self._identity, i, result))
        except Unstorable as error:  # the result is worth more than its copy
            warnings.warn(f"a piece is left out of the checkpoint: {error}", stacklevel=1)
