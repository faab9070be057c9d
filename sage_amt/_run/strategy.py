"""The options ``without`` and ``proof``: all that a caller can say about the route."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

# In the order in which the planner considers them.
METHODS: Mapping[str, str] = MappingProxyType(
    {
        "tiny": "diagonalize the matrices of a very small complex as they are",
        "collapse": "remove the dominated vertices and edges of a clique complex",
        "reordering": "put vertices, letters or shuffled cells in an order that follows the structure",
        "sweep": "reduce a sparse simplicial complex one star at a time",
        "matching": "match the faces vertex by vertex in a decision diagram, without listing them",
        "duality": "use Alexander's duality for an image, and Poincaré's for a Lie algebra",
        "scanning": "reduce a Khovanov complex after every crossing",
        "necklaces": "count the Hochschild homology that relations in the socle of a quadratic algebra add",
        "resolution": "replace a bar or Hochschild complex by that of a small resolution",
        "grading": "split a complex into the direct summands of a grading",
        "symmetry": "split a complex by its symmetries, and reduce isomorphic summands once",
        "arithmetic": "compute with polynomials and algebraic numbers in the kernel, not in Python",
        "restriction": "find ranks over a finite extension of a prime field from those over that field",
        "evaluation": "prove ranks over a field of rational functions from those at a point",
        "multigrading": "find the syzygies of a matrix of monomials by linear algebra, one grade at a time",
        "left-looking": "reduce the columns of a differential one after another",
        "cascade": "find a rank modulo a number from a matching that grows from one seed, in any order",
        "rounds": "reduce a differential by rounds of the steepness matching",
        "panels": "finish a core by reducing many columns at once",
        "light": "reduce an integer matrix by a cascade and the pivots of its shortest columns",
        "neighbours": "find the missing differentials beside a matrix, as short relations between its lines",
        "dense": "take a full integer matrix with few units straight to its minors",
        "rational": "prove which primes matter by one elimination over QQ",
        "sketch": "find the part at a prime from a few combinations of the rows and columns",
        "euclid": "make units by Euclid's algorithm at many entries at once",
        "lifting": "solve large dense systems, for determinants and ranks, by p-adic lifting",
        "shortening": "give generators over ZZ few terms, small coefficients and a fixed sign",
    }
)


class Strategy(NamedTuple):
    """What decides the route, beside the input. Results of two strategies never stand for each other."""

    without: frozenset[str] = frozenset()
    proof: bool = True

    def marked(self, key: tuple[Any, ...]) -> tuple[Any, ...]:
        """Return the key of a cache or a checkpoint for this strategy; the default one adds nothing."""
        return key if self == DEFAULT else (*key, tuple(sorted(self.without)), self.proof)


DEFAULT = Strategy()


def read_strategy(without: Any, proof: Any) -> Strategy:
    if proof not in (None, True, False):
        raise TypeError(f"proof must be True or False, not {proof!r}")
    if without is not None and not isinstance(without, Iterable):
        raise TypeError(f"without must be a list of names from sage_amt.METHODS, not {without!r}")
    names = [] if without is None else [without] if isinstance(without, str) else list(without)
    for name in names:
        if not isinstance(name, str) or name not in METHODS:
            raise ValueError(f"without names {name!r}, which is none of the methods {', '.join(METHODS)}")
    return Strategy(frozenset(names), proof is None or bool(proof))
