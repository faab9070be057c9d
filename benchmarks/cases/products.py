"""From a Sage complex, already built, to all products of the generators of its cohomology ring."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import sage_amt
from sage_amt._sage import GF, QQ, ZZ, matrix

from ..case import Case
from ..inputs import sage_complex
from ..measure import Side, timed
from ..targets import faster, within
from .homology import catalogue

TITLE = "Cohomology rings"


def k3() -> Any:
    return sage_complex(catalogue("K3Surface"))


def all_products(H: Any) -> list[tuple[Any, Any, Any]]:
    basis = list(H.basis())
    return [(x, y, x * y) for x in basis for y in basis]


def ranks(table: list[tuple[Any, Any, Any]]) -> dict[tuple[int, int], int]:
    """Return, for each p and q, the rank of the map from H^p to Hom(H^q, H^(p+q)), which no basis affects."""
    blocks: dict[Any, Any] = defaultdict(dict)
    for x, y, xy in table:
        ((p, i),), ((q, j),) = x.monomial_coefficients(), y.monomial_coefficients()
        for (_, l), value in xy.monomial_coefficients().items():
            blocks[p, q][i, j + l * len(table)] = value
    return {degrees: int(matrix(entries).rank()) for degrees, entries in blocks.items()}


def ours(ring: Any, name: str = "sage_amt") -> Side:
    return timed(name, k3, lambda K: all_products(sage_amt.wrap(K).cohomology_ring(ring)), ranks)


def stock(field: Any) -> Side:
    return timed("stock Sage", k3, lambda K: all_products(K.cohomology_ring(field)), ranks)


# The unit acts faithfully, and the intersection form is nondegenerate.
RANKS = {(0, 0): 1, (0, 2): 1, (0, 4): 1, (2, 0): 22, (4, 0): 1, (2, 2): 22}

CASES = [
    Case("K3, multiplication table over QQ", ours(QQ), [stock(QQ)], [faster(50)], RANKS),
    Case("K3, multiplication table over GF(2)", ours(GF(2)), [stock(GF(2))], [faster(50)], RANKS),
    Case("K3, multiplication table over ZZ", ours(ZZ), [ours(QQ, "sage_amt over QQ")], [within(3)], RANKS),
]
