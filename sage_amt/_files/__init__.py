"""Matrices, facet lists and reductions in files."""

from .reading import read
from .writing import write

__all__ = ["read", "write"]
