import numpy as np
from numpy.typing import NDArray

from .._run import Run

_Table = NDArray[np.float64]

def add_product(C: _Table, A: _Table, B: _Table, run: Run) -> _Table: ...
def eliminate_modulo(M: _Table, p: int, invert: bool, run: Run) -> int: ...
