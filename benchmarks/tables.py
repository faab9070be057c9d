"""Multiplication tables and link diagrams; the tests use them too."""

from __future__ import annotations

from itertools import combinations, product
from typing import Any


def maps_of(n: int) -> dict[Any, Any]:
    """The table of the monoid of all maps of n points."""
    maps = list(product(range(n), repeat=n))
    return {(f, g): tuple(f[i] for i in g) for f in maps for g in maps}


def monoid_algebra(table: dict[Any, Any]) -> dict[Any, Any]:
    return {pair: {z: 1} for pair, z in table.items()}


def exterior_sphere(n: int) -> dict[Any, Any]:
    """The exterior algebra on n generators modulo their product."""
    faces = [face for k in range(n) for face in combinations(range(n), k)]
    return {
        (a, b): {tuple(sorted(a + b)): (-1) ** sum(i > j for i in a for j in b)}
        for a in faces
        for b in faces
        if len({*a, *b}) == len(a + b) < n
    }


def closure(word: list[int]) -> list[list[int]]:
    """A PD code of the closure of a braid that moves every strand."""
    strands = list(range(1, max(map(abs, word)) + 2))
    first, code, arc = strands[:], [], len(strands)
    for letter in word:
        i, arc = abs(letter), arc + 2
        left, right = strands[i - 1], strands[i]
        code.append([right, arc, arc - 1, left] if letter > 0 else [left, right, arc, arc - 1])
        strands[i - 1 : i + 1] = arc - 1, arc
    return [[dict(zip(strands, first)).get(arc, arc) for arc in crossing] for crossing in code]
