from typing import Any

import numpy as np
from numpy.typing import NDArray

Compressed = tuple[int, NDArray[np.int64], NDArray[np.uint32], NDArray[Any]]

class NativeSource:
    def size(self, k: int) -> int: ...

def boundaries(native: NativeSource, k: int, cells: Any, run: Any) -> Compressed: ...
