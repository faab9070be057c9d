"""
How a complex of words is cut into pieces of a good size.

There may be millions of grades, so a piece holds many: either one from each of several orbits of a
group of symmetries, or all that fall together in a coarser grading.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from math import isqrt
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._run import Declined, Run, thresholds
from ..source import Source
from .automorphisms import orbits, signs, symmetries
from .graded import MOST_LISTED, MOST_NUMBERED, Part, refuse_above
from .grading import AbelianGrading, Grading, Keys

if TYPE_CHECKING:
    from .words import WordSource


def summands(source: WordSource) -> list[Part]:
    """Return summands that make up the whole complex, if it is large and its cells can be numbered."""
    if "summands" not in source._cache:
        degrees, parts = source.degrees(), []
        numbered = max(map(source.size, degrees)) <= MOST_NUMBERED and source.has_codes(degrees[-1])
        if numbered and _cells(source, degrees) >= thresholds.WORTH_SPLITTING:
            parts = fibres(source, degrees, None, Run.current())
        source._cache["summands"] = parts if len(parts) > 1 else []
    return source._cache["summands"]


def isotypes(source: WordSource, degrees: range, symmetric: bool, run: Run) -> list[tuple[Part, int]]:
    """Return complexes, with multiplicities, that have the homology of ``source`` in ``degrees``."""
    span = _span(source, degrees)
    cells = _cells(source, span)
    if cells < thresholds.WORTH_SPLITTING or not source.has_codes(span[-1]):
        raise Declined(
            "the cells are too few" if cells < thresholds.WORTH_SPLITTING else "the words are too long"
        )
    if symmetric:
        pieces = _orbit_batches(source, span, degrees, run)
    else:
        pieces = [(part, 1) for part in fibres(source, span, degrees, run)]
    largest = max((part for part, _ in pieces), key=lambda part: _cells(part, span))
    refuse_above(MOST_NUMBERED, largest, span)
    what = (
        f"a summand of {_cells(largest, span):,} cells, of the {cells:,} in degrees {span[0]} to {span[-1]},"
    )
    run.require(16 * _cells(largest, span), what)
    return pieces


def isotypes_by_grade(source: WordSource, degrees: range, run: Run) -> list[tuple[Source, list[Hashable]]]:
    span, grading = _span(source, degrees), source.grading()
    census = source.census(grading, span, run) if span else {}
    small = grading.dtype is not object
    keys = [key for key, sizes in census.items() if any(k in degrees for k in sizes)]
    symmetric = len(keys) > 16 and small and run.allows("symmetry")
    found = orbits_of_grades(source, grading, span, 2**17, run) if symmetric else None
    firsts = {} if found is None else dict(zip(found[0].tolist(), found[0][found[1]].tolist()))
    names = defaultdict(list)
    for key in keys:
        names[firsts.get(key, key)].append(grading.name(key))
    return [(Part(source, grading, [key], span, census[key], degrees), names[key]) for key in sorted(names)]


def _span(source: WordSource, degrees: range) -> range:
    span = source.clip(range(degrees.start - 1, degrees.stop + 1))
    refuse_above(MOST_LISTED, source, span)
    return span


def _cells(source: Source, degrees: range) -> int:
    return sum(map(source.size, degrees))


def fibres(source: WordSource, span: range, wanted: range | None, run: Run) -> list[Part]:
    key = "coarse", min(max(_cells(source, span) // thresholds.PIECE, 8), 2**16)
    if key not in source._cache:
        source._cache[key] = source.grading().coarsened(key[1])
    grading = source._cache[key]
    census = source.census(grading, span, run)
    return [Part(source, grading, [grade], span, census[grade], wanted) for grade in sorted(census)]


def _orbit_batches(source: WordSource, span: range, wanted: range, run: Run) -> list[tuple[Part, int]]:
    """Return the summands up to symmetry, unless finding them costs more than it saves."""
    cells, grading = _cells(source, span), source.grading()
    if grading.dtype is object:
        raise Declined("there are far more grades than could be listed")
    found = orbits_of_grades(source, grading, span, min(cells // 8, 2**17), run)
    if found is None and isinstance(grading, AbelianGrading) and _group(source, cells):
        grading = _balanced(source, _group(source, cells), run)
        found = orbits_of_grades(source, grading, span, min(cells // 16, 2**23), run)
    if found is None:
        raise Declined("none is found, or there are too many grades")
    grades, lengths = found[0], np.bincount(found[1], minlength=len(found[0]))
    # In each degree, each representative meets each class of heads.
    if np.count_nonzero(lengths) * min(isqrt(cells), len(grades)) * len(span) > 4 * cells:
        raise Declined("listing the orbits would cost more than it saves")
    pieces = []
    for length in np.unique(lengths[lengths > 0]).tolist():
        keys = grades[lengths == length]
        whole = Part(source, grading, keys, span, None, wanted)
        count = min(len(keys), -(-_cells(whole, span) // thresholds.PIECE))
        batches = [Part(source, grading, keys[i::count], span, None, wanted) for i in range(count)]
        pieces += [(part, length) for part in ([whole] if count == 1 else batches)]
    return pieces


def signed_symmetries(source: WordSource, cells: int) -> list[tuple[Any, Any]]:
    """Return automorphisms, if so many cells repay the search: permutations, and the elements to negate."""
    constants, n = source.constants(source.integers), len(source.letters)
    # The search takes time about quadratic in the vertices of its graph, and cannot be stopped.
    if source.scale is None or n + source.module_size + 3 * len(constants) > min(isqrt(cells), 800):
        return []
    if not source.grading().weights.any():  # there is one grade
        return []
    if "symmetries" not in source._cache:
        if source.skew:
            constants |= {(j, i, l): -value for (i, j, l), value in constants.items() if j < n}
        modulus = int(source.ring.characteristic())
        group = symmetries(constants, n, n + source.module_size, modulus, source.skew)
        source._cache["symmetries"] = [(p, np.array(signs(constants, p.tolist(), modulus))) for p in group]
    return source._cache["symmetries"]


def _group(source: WordSource, cells: int) -> list[Any]:
    return [permutation for permutation, _ in signed_symmetries(source, cells)]


def _balanced(source: WordSource, group: list[Any], run: Run) -> Grading:
    """Return a coarser grading that ``group`` still acts on: each orbit of letters has total weight 0."""
    if "balanced" not in source._cache:
        least = orbits(len(group[0]), group, run)[: len(source.letters)]
        relations = [[(int(i), 1) for i in np.flatnonzero(least == first)] for first in np.unique(least)]
        source._cache["balanced"] = source.abelian_grading([*relations])
    return source._cache["balanced"]


def orbits_of_grades(source: WordSource, grading: Grading, span: range, most: int, run: Run) -> Any:
    """Return the grades and the place of the first of each one's orbit; ``None`` for over ``most``."""
    group = _group(source, _cells(source, span))
    if not group:
        return None
    # The grade of a word determines that of its image, so the images are spelt alongside.
    weights = [grading.weights, *(grading.weights[permutation] for permutation in group)]
    rows = _distinct([w[len(source.letters) :] for w in weights])
    for letters, _ in source.steps(span[-1]):
        run.tick("finding isomorphic summands", 0)
        size = len(rows[0]) * (len(letters) + 1)
        if len(rows[0]) > most or size > 8 * most or 100 * size > run.headroom():
            return None
        for at, w in enumerate(weights):
            rows[at] = np.concatenate([rows[at], *(grading.combine(rows[at], w[i]) for i in letters)])
        rows = _distinct(rows)
    if not isinstance(grading, AbelianGrading):
        rows = _distinct([grading.close(row) for row in rows])
    return rows[0], orbits(len(rows[0]), [_ranking(rows.pop()) for _ in group], run)


def _ranking(keys: Keys) -> Any:
    """Return the permutation that sorts distinct keys."""
    if keys.dtype != np.int32:
        return np.argsort(keys)
    return np.sort(keys.astype(np.int64) << 32 | np.arange(len(keys))) & 2**32 - 1  # far faster


def changes(values: Any) -> Any:
    """Return where an array differs from the entry before."""
    result = np.ones(len(values), bool)
    result[1:] = values[1:] != values[:-1]
    return result


def _distinct(rows: list[Keys]) -> list[Keys]:
    """Return one column for each value in the first row, in increasing order, and empty ``rows``."""
    order = np.argsort(rows[0], kind="stable")
    order = order[changes(rows[0][order])]
    return [rows.pop(0)[order] for _ in range(len(rows))]
