r"""
Algebraic Morse theory by hand

The tools of L. Lampret, *Chain complex reduction via fast digraph traversal* (arXiv:1903.00783):
matchings, the orders that give them, single rounds of reduction, and pictures. They are meant for
study and experiment; :meth:`~sage_amt.AMTChainComplex.reduction` is much faster.

EXAMPLES::

    sage: from sage_amt import morse
    sage: K = SimplicialComplex([list(face) for face in "abd abe acd acf aef bce bcf bdf cde def".split()])
    sage: M = morse.steepness_matching(K); M
    Morse matching of 13 pairs that leaves 5 critical cells
    sage: M.reduction().complex().differential(2)
    [ 1 -1]
    [-1 -1]
"""

from ._matching import Matching, steepness_matching
from ._orders import Ordering, lexicographic
from ._rounds import Rounds, rounds

__all__ = ["Matching", "Ordering", "Rounds", "lexicographic", "rounds", "steepness_matching"]
