"""Facet lists: what all their forms share, and the form with one facet a line."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from .._run import Run
from .table import number, small_integers
from .text import Text, shown

MOST_VERTICES = 64  # in one facet

INTEGER = r"[+-]?[0-9]{1,100}"
WORD = r"[^\W\d][\w.'-]{0,999}"
_is_integer = re.compile(INTEGER).fullmatch
_is_word = re.compile(WORD).fullmatch
_is_symbol = re.compile(r"[^\W\d_]_?[0-9]*").fullmatch  # like x or v_12
_are_integers = re.compile(rf"(?:{INTEGER} )*").fullmatch
_FLOAT = re.compile(r"[0-9](?:\.[0-9]|[eE]\+)")
_HOLE = re.compile(r"(?:^|[,;]) {0,99}[,;] {0,99}[-+0-9]", re.MULTILINE)

Facet = Sequence[Hashable]
Facets = list[Facet] | NDArray[np.int64]
_Row = tuple[int, list[str]]
_IF_FACET = "put # before it, or give the format 'facets' if it is a facet"


def check_size(text: Text, position: int, size: int) -> None:
    if size > MOST_VERTICES:
        raise text.error(position, f"a facet of {size} vertices is past the limit of {MOST_VERTICES}")


def checked(text: Text, position: int, facet: Facet) -> Facet:
    check_size(text, position, len(facet))
    if len(set(facet)) < len(facet):
        vertex = Counter(facet).most_common(1)[0][0]
        hint = " (a matrix needs its header)" if len(facet) == 3 and isinstance(vertex, int) else ""
        raise text.error(position, f"the vertex {vertex!r:.40} comes twice in one facet{hint}")
    return facet


def pure_facets(text: Text, run: Run) -> NDArray[np.int64] | None:
    """Return the facets, quickly, in the usual case: each line has the same number of distinct integers."""
    width = len(next(text.rows(), (0, []))[1])
    if not 0 < width <= MOST_VERTICES:
        return None
    run.require(12 * len(text.content), f"reading {text.name}")
    blocks = []
    for begin, end in text.blocks(0):
        run.tick("reading", len(text.content) - begin)
        facets = small_integers(text.content[begin:end], width)
        if facets is None or not np.diff(np.sort(facets)).all():
            return None
        blocks.append(facets)
    return np.concatenate(blocks)


def parse_lines(text: Text, literal: bool, run: Run) -> Facets:
    """Return one facet for each line. Unless ``literal``, skip a title and refuse what may be no facet."""
    if (pure := pure_facets(text, run)) is not None:
        return pure
    run.require(100 * len(text.content), f"reading {text.name}")
    rows = list(text.rows())
    if _FLOAT.search(text.content):  # as numpy.savetxt writes integers
        rows = [(position, list(map(_without_point, fields))) for position, fields in rows]
    if not rows:
        raise text.error(text.end(), "there is no matrix and no facet list in this file")
    if not literal:
        rows = rows[_title_length(text, rows) :]
    numbered = all(map(_is_integer, rows[0][1]))
    facets: list[Facet] = []
    for position, fields in rows:
        run.tick("reading", len(rows) - len(facets))
        if len(fields) <= MOST_VERTICES and _are_integers(" ".join(fields) + " ") and (numbered or literal):
            facet: Facet = list(map(int, fields))
        else:
            facet = [_vertex(text, position, field, None if literal else numbered) for field in fields]
        facets.append(checked(text, position, facet))
    if not literal:
        _refuse_doubtful_ends(text, rows, facets)
    return facets


def _without_point(field: str) -> str:
    with suppress(ValueError):
        if _FLOAT.search(field):
            return str(number(field, floating=True))
    return field


def _vertex(text: Text, position: int, field: str, numbered: bool | None) -> Hashable:
    integer = bool(_is_integer(field))
    if not (integer or _is_word(field)):
        raise text.error(position, f"{shown(field)} is no vertex: expected an integer or a name")
    if numbered is not None and integer != numbered:
        raise text.error(
            position,
            f"{shown(field)} is no {'integer' if numbered else 'name'}, unlike the first vertex; "
            "give the format 'facets' to mix the two",
        )
    return int(field) if integer else field


def _title_length(text: Text, rows: list[_Row]) -> int:
    """Return the number of lines before the first that is all integers or, failing that, all symbols."""
    for is_vertex in (_is_integer, _is_symbol):
        first = next((i for i, (_, fields) in enumerate(rows) if all(map(is_vertex, fields))), None)
        if first is None:
            continue
        vertices = {field for _, fields in rows[first:] for field in fields} if first else set()
        for position, fields in rows[:first]:
            others = [field for field in fields if not is_vertex(field)]
            prose = len(others) > 1 and max(map(len, others)) > 2
            if re.match(r"[-+]?[0-9]", fields[0]) and not any(map(_is_word, others)):
                _vertex(text, position, others[0], True)  # a facet with a slip in it
            if not prose and not vertices.isdisjoint(fields):
                raise text.error(position, f"{shown(' '.join(fields))} may be a title; {_IF_FACET}")
        if 2 * first <= len(rows) or is_vertex is _is_integer:
            return first
    return 0


def _refuse_doubtful_ends(text: Text, rows: list[_Row], facets: list[Facet]) -> None:
    first, rest = facets[0], facets[1:]
    line = shown(" ".join(rows[0][1]))
    if isinstance(first[0], int):
        if rest and len(rest) in first and len(first) < min(3, *map(len, rest)):
            raise text.error(rows[0][0], f"{line} may count the facets; {_IF_FACET}")
    elif not all(map(_is_symbol, rows[0][1])) and all(map(set(first).isdisjoint, rest)):
        raise text.error(rows[0][0], f"{line} may be a title; {_IF_FACET}")
    start = text.content.rfind("\n", 0, rows[0][0]) + 1
    holes = [hole.start() for hole in _HOLE.finditer(text.content, start)]
    if 0 < len(holes) < len(rows):
        raise text.error(holes[0], "a vertex is missing between the separators")
    unfinished = "\n" not in text.content[rows[-1][0] :]
    if unfinished and len(facets) > 2 and len(facets[-1]) < min(map(len, facets[:-1])):
        raise text.error(
            rows[-1][0], "the last facet is short and its line has no end: is the file cut short?"
        )
