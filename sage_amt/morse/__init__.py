r"""
Algebraic Morse theory by hand

The tools of L. Lampret, *Chain complex reduction via fast digraph traversal* (arXiv:1903.00783):
matchings, the orders that give them, single rounds of reduction, and pictures. They are meant for
study and experiment; :meth:`~sage_amt.AMTChainComplex.reduction` is much faster.

EXAMPLES::

    sage: from sage_amt import morse
    sage: M = morse.steepness_matching(simplicial_complexes.Sphere(2)); M
    Morse matching of 6 pairs that leaves 2 critical cells
    sage: M.reduction().critical_cells()
    {0: [(0,)], 1: [], 2: [(1, 2, 3)]}
"""

from ._matching import Matching, steepness_matching
from ._orders import Ordering, lexicographic
from ._rounds import Rounds, rounds

__all__ = ["Matching", "Ordering", "Rounds", "lexicographic", "rounds", "steepness_matching"]
