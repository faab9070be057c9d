r"""
Persistent homology

A filtered complex is a graded complex over `K[t]`, in which a cell that enters at time `a` has
degree `a`. Its homology is a sum of cyclic modules, and these are the bars of its barcode.

EXAMPLES::

    sage: from sage_amt.persistence import barcode
    sage: X = FilteredSimplicialComplex([([0, 1], 0), ([1, 2], 0), ([0, 2], 1), ([0, 1, 2], 3)])
    sage: barcode(X)
    Barcode over Finite Field of size 2
      H_0: [0, +Infinity)
      H_1: [1, 3)
"""

from ._barcode import Barcode, barcode

__all__ = ["Barcode", "barcode"]
