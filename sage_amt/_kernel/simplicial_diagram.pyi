from typing import Any

import numpy as np
from numpy.typing import NDArray

from .simplicial import Listing, NativeFaces

MOST_VERTICES: int

class Census:
    sizes: list[int]
    @staticmethod
    def take(sets: Any, given: str, budget: int, run: Any) -> Census | None: ...
    def native(self, augmented: bool) -> NativeFaces: ...
    def listing(self) -> Listing: ...
    def matching(self, augmented: bool, most: int, budget: int, run: Any) -> Matching | None: ...

class Matching:
    critical: Census
    def apply(
        self,
        name: str,
        dual: bool,
        starts: NDArray[np.int64],
        faces: NDArray[np.uint32],
        values: NDArray[Any],
        m: int,
        run: Any,
    ) -> tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[Any]]: ...
