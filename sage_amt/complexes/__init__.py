r"""
Families of complexes that are never stored
"""

from ._function import from_boundary
from ._graded import AMTGradedComplex
from ._hochschild import bar, hochschild
from ._khovanov import khovanov
from ._lie import chevalley_eilenberg, general_linear, heisenberg

__all__ = [
    "AMTGradedComplex",
    "bar",
    "chevalley_eilenberg",
    "from_boundary",
    "general_linear",
    "heisenberg",
    "hochschild",
    "khovanov",
]
