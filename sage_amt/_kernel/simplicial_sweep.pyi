from typing import Any

import numpy as np
from numpy.typing import NDArray

def sweep(facets: Any, run: Any) -> list[tuple[NDArray[np.int64], NDArray[np.uint32], NDArray[np.int64]]]: ...
