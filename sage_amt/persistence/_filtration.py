"""Complexes whose cells have times of entry, read from the forms in which users have them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import Columns, Ring, pack
from .._run import Run
from .._sage import ZZ
from .._sources.simplicial import SimplicialSource
from .._sources.simplicial_family import Facets
from .._sources.simplicial_input import read
from .._sources.source import Source, StoredSource
from .._wrappers.simplicial import AMTSimplicialComplex

Given = Mapping[Any, Sequence[Any]] | Callable[[Any], Any]
Values = dict[int, list[Any]]


class Filtration:
    """
    A wrapper whose cell ``i`` of degree ``k`` enters at the user's value ``listed[places[k][i]]``.

    ``times`` are machine numbers that compare as the values do. In a ``graded`` complex over
    K[t], ``source`` has only the coefficients of the entries: the values tell their exponents.
    """

    def __init__(
        self,
        wrapper: Any,
        source: Source,
        listed: list[Any],
        places: dict[int, NDArray[np.int64]],
        graded: bool = False,
    ) -> None:
        self.wrapper, self.source, self.graded = wrapper, source, graded
        self._listed, self._places = listed, places
        times = _comparable(listed)
        self.times = {k: times[where] for k, where in places.items()}

    @classmethod
    def by_degree(cls, wrapper: Any, source: Source, values: Values, graded: bool = False) -> Filtration:
        listed: list[Any] = []
        places = {}
        for k, row in values.items():
            places[k] = len(listed) + np.arange(len(row))
            listed += row
        return cls(wrapper, source, listed, places, graded)

    def values(self, k: int, cells: Any) -> list[Any]:
        return [self._listed[place] for place in self._places[k][cells].tolist()] if len(cells) else []

    def order(self, k: int) -> NDArray[np.int64]:
        """Return the cells of degree ``k`` as they enter."""
        return np.argsort(self.times.get(k, ()), kind="stable")

    def boundaries(self, k: int, ring: Ring, run: Run) -> Columns:
        """Return the differential that leaves degree ``k``; refuse it if a cell enters before a face."""
        d = self.source.boundaries(k, None, run)
        late = np.flatnonzero(self.times[k - 1][d.rows] > np.repeat(self.times[k], np.diff(d.starts)))
        if len(late):
            face, cell = int(d.rows[late[0]]), int(d.columns()[late[0]])
            raise ValueError(
                f"not a filtration: {self._name(k, cell)} enters at {self.values(k, [cell])[0]}, "
                f"but {self._name(k - 1, face)} of its boundary only at {self.values(k - 1, [face])[0]}"
            )
        return d if d.values.dtype != object else d.over(ring)

    def chains(self, k: int, columns: Columns, births: Any, ring: Ring, run: Run) -> list[Any]:
        """Return ``columns`` as the user's chains; a graded one has the degree of its cell in ``births``."""
        if self.graded:
            coefficients, ring = ring, ring[self.wrapper.base_ring().variable_name()]
            grades = self.values(k, births[columns.columns()]), self.values(k, columns.rows)
            terms = [
                coefficients(c) * ring.gen() ** (a - b) for c, a, b in zip(columns.values.tolist(), *grades)
            ]
            columns = replace(columns, values=pack(terms, ring))
        return self.wrapper._elements(self.wrapper._grading.degree(k), columns, ring, run)

    def _name(self, k: int, cell: int) -> str:
        return f"the cell {self.wrapper._label(k, cell)} of degree {self.wrapper._grading.degree(k)}"


def of_simplices(X: Any, run: Run) -> Filtration:
    """Read a ``FilteredSimplicialComplex``."""
    sets, vertices = read(list(X._filtration_dict), run)
    source = SimplicialSource(Facets(sets), vertices)
    sizes, places = sets.sizes(), {}
    for k in source.degrees():
        places[k] = np.empty(source.size(k), np.int64)
        places[k][source.indices(k, sets.rows(k + 1), run)] = np.flatnonzero(sizes == k + 1)
    return Filtration(
        AMTSimplicialComplex._from_source(source), source, list(X._filtration_dict.values()), places
    )


def of_cells(A: Any, given: Given, ring: Ring, run: Run) -> Filtration:
    """Read a wrapper with a value for each cell."""
    return Filtration.by_degree(A, A._variant(ring), _read_values(A, given, run))


def of_graded(A: Any, given: Given | None, ring: Ring, run: Run) -> Filtration:
    """Read a complex over K[t] whose entries are monomials."""
    source, polynomials = A._source, A.base_ring()
    sizes = {k: source.size(k) for k in source.degrees()}
    matrices, steps = {}, {}
    for k in sizes:
        d = source.boundaries(k, None, run).over(polynomials)
        entries = [polynomials(entry) for entry in d.values.tolist()]
        steps[k] = list(zip(d.rows.tolist(), d.columns().tolist(), entries))
        matrices[k] = replace(d, values=pack([ring(entry.leading_coefficient()) for entry in entries], ring))
    values = _inferred(sizes, steps) if given is None else _read_values(A, given, run)
    for k, grades in values.items():
        if not all(grade in ZZ for grade in grades):
            raise ValueError(f"the grades of a complex over {polynomials} must be integers")
        values[k] = [ZZ(grade) for grade in grades]
    for k, triples in steps.items():
        for i, j, entry in triples:
            exponent = values[k][j] - values[k - 1][i]
            if not entry.valuation() == entry.degree() == exponent:
                raise ValueError(
                    f"the complex is not graded: the differential that leaves degree {A._grading.degree(k)} "
                    f"has {entry} in row {i}, column {j}, where a monomial of degree {exponent} belongs"
                )
    return Filtration.by_degree(A, StoredSource(ring, sizes, matrices), values, graded=True)


def _inferred(sizes: Mapping[int, int], steps: Mapping[int, list[Any]]) -> Values:
    """Return the grades, the least of them 0, that the degrees of the entries force."""
    neighbours: dict[tuple[int, int], list[Any]] = {(k, i): [] for k, n in sizes.items() for i in range(n)}
    for k, triples in steps.items():
        for i, j, entry in triples:
            neighbours[k - 1, i].append(((k, j), entry.degree()))
            neighbours[k, j].append(((k - 1, i), -entry.degree()))
    pending = list(neighbours)[:1]
    grades = dict.fromkeys(pending, 0)
    for cell in pending:
        for other, step in neighbours[cell]:
            if other not in grades:
                grades[other] = grades[cell] + step
                pending.append(other)
    if len(grades) < len(neighbours):
        raise ValueError(
            "the entries do not determine the grades of the cells, since they do not connect all of them; "
            "give filtration={degree: [the grade of each cell], ...}"
        )
    least = min(grades.values(), default=0)
    return {k: [grades[k, i] - least for i in range(n)] for k, n in sizes.items()}


def _read_values(A: Any, given: Given, run: Run) -> Values:
    grading, values = A._grading, {}
    if not (callable(given) or isinstance(given, Mapping)):
        raise TypeError("a filtration is a function of the cells, or a dictionary of a list for each degree")
    lists = None if callable(given) else {grading.element(degree): row for degree, row in given.items()}
    for k in A._source.degrees():
        size, degree = A._source.size(k), grading.degree(k)
        if lists is None:
            values[k] = list(map(given, A._labels(k, list(range(size)), run)))  # type: ignore[arg-type]
            continue
        row = list(lists.get(degree, ()))
        if len(row) != size:
            raise ValueError(f"the filtration has {len(row)} values for the {size} cells of degree {degree}")
        order = A._order(k, run)
        values[k] = row if order is None else [row[i] for i in np.argsort(order)]
    return values


def _comparable(listed: list[Any]) -> NDArray[Any]:
    """Return machine numbers that are ordered exactly as the ``listed`` values are."""
    if (doubles := _as_doubles(listed)) is not None:
        return doubles
    try:
        distinct = sorted(set(listed))
        rises = [bool(a < b) for a, b in pairwise(distinct)]
    except TypeError as error:
        raise TypeError(f"the values of a filtration must be comparable: {error}") from None
    for a, b, rise in zip(distinct, [*distinct[1:], *distinct[-1:]], [*rises, False]):
        if not rise and not a == b:
            raise ValueError(f"the values of a filtration must be ordered, but {a} and {b} are not")
    place = dict(zip(distinct, np.cumsum([0, *rises]).tolist()))
    return np.fromiter(map(place.__getitem__, listed), np.int64, len(listed))


def _as_doubles(values: list[Any]) -> NDArray[np.float64] | None:
    """Return ``values`` as doubles, if no rounding can have happened."""
    from sage.rings.integer import Integer
    from sage.rings.real_double import RealDoubleElement
    from sage.rings.real_mpfr import RealLiteral, RealNumber

    others = set(map(type, values)) - {int, float, np.float64, np.int64, Integer, RealDoubleElement}
    if not others <= {RealNumber, RealLiteral}:
        return None
    try:
        doubles = np.fromiter(values, np.float64, len(values))
    except OverflowError:
        return None
    if others and (
        any(x.prec() > 53 for x in values if type(x) in others)
        or any(values[i] for i in np.flatnonzero(np.abs(doubles) < 1e-300))
    ):
        return None
    return doubles if (np.abs(doubles) < 2**53).all() else None
