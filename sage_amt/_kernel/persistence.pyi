from typing import Any

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.int64]

def reduce(
    matrix: Any, denominators: Words | None, rows: Words, columns: Words, p: int, chains: bool, run: Any
) -> tuple[Words, Words, Words, Words, Words, Words] | None: ...
