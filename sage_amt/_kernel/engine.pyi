from typing import Any

import numpy as np
from numpy.typing import NDArray

from .base import NativeSource

_Cells = NDArray[np.uint32]
_Matrix = tuple[int, NDArray[np.int64], _Cells, NDArray[Any], NDArray[Any] | None]

class Engine:
    def __init__(self, ring: tuple[Any, ...]) -> None: ...
    def reduce(
        self,
        source: NativeSource | dict[int, _Matrix],
        first: int,
        last: int,
        use_previous: bool,
        goal: str,
        run: Any,
    ) -> None: ...
    def rank(self, k: int) -> int: ...
    def pivot_numbers(self, k: int) -> list[int]: ...
    def critical(self, k: int) -> _Cells: ...
    def rest(self, k: int) -> tuple[_Matrix, _Cells, _Cells] | None: ...
    def apply(self, name: str, k: int, dual: bool, chains: _Matrix, run: Any) -> _Matrix: ...
    def product(self, left: _Matrix, right: _Matrix, run: Any) -> _Matrix: ...
