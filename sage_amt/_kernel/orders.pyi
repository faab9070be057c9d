from typing import Any

import numpy as np
from numpy.typing import NDArray

_Cells = NDArray[np.uint32]

def breadth_first(matrix: Any, dual: bool, run: Any) -> _Cells: ...
def by_extremes(matrix: Any, places: _Cells, dual: bool, run: Any) -> _Cells: ...
def corners(
    matrix: Any, order: NDArray[np.int64], dual: bool, run: Any
) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
def permuted(
    matrix: Any, places: _Cells, columns: _Cells, run: Any
) -> tuple[NDArray[np.int64], _Cells, NDArray[Any]]: ...
