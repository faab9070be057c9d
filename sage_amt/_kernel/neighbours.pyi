from .._matrices.columns import Columns
from .._run import Run
from .base import Compressed

def short_relations(matrix: Columns, transpose: Columns, first: int, last: int, run: Run) -> Compressed: ...
