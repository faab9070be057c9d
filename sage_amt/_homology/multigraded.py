"""Homology over a polynomial ring where a grading by all exponents makes each entry a monomial."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._kernel.conversion import potentials
from .._matrices.columns import Columns, Ring
from .._reduction.polynomials import moved_coded
from .._rings.coding import Coded, Coding, coding_of
from .._rings.towers import is_laurent
from .._run import Declined, Run
from .._sources.reordering import inverse
from .presented import Presented

Grades = NDArray[np.int64]  # a row for each cell, and a column for each variable


def multigraded_homology(leaving: Columns, arriving: Columns, ring: Ring, run: Run) -> Presented:
    """Return a minimal presentation of the homology between two differentials; see ``multigraded.hpp``."""
    coding = coding_of(ring)
    if coding is None or not coding.variables or coding.scalars.integral or is_laurent(ring):
        raise Declined("the ring is not one of polynomials over a field of the kernel")
    try:
        (first, lower), (second, upper) = (_split(coding.encode(d), coding) for d in (leaving, arriving))
        grades = _grades([leaving, arriving], [lower, upper])
        # As for a barcode, the cells go by their birth: in another order chains fill in, and numbers grow.
        below, cells, above = (np.argsort(g.sum(axis=1), kind="stable").astype(np.uint32) for g in grades)
        field = Coding(coding.scalars.ring, coding.scalars, 0).algebra()
        cycles, births, relations, deaths = field.presentation(
            moved_coded(first, inverse(below), cells, run),
            grades[1][cells],
            moved_coded(second, inverse(cells), above, run),
            grades[2][above],
            run,
        )
    except OverflowError:
        raise Declined("the numbers are too large for the kernel") from None
    births, deaths = (np.array(x, np.int64).reshape(-1, coding.variables) for x in (births, deaths))
    return Presented(
        coding.decode(_joined(moved_coded(cycles, cells, None, run), grades[1], births)),
        coding.decode(_joined(relations, births, deaths)),
        arriving,
        ring,
    )


def _split(matrix: Coded, coding: Coding) -> tuple[Coded, Grades]:
    """Return the matrix of the scalars, and the exponents of each entry."""
    nrows, starts, rows, codes, values = matrix
    monomials = [{exponents[1:] for exponents, _, _ in terms} for terms in values]
    if any(len(found) != 1 for found in monomials):
        raise Declined("an entry is no monomial")
    scalars = [tuple((exponents[:1], top, bottom) for exponents, top, bottom in terms) for terms in values]
    exponents = np.array([min(found) for found in monomials], np.int32).reshape(-1, coding.variables)
    return (nrows, starts, rows, codes, scalars), exponents[codes].astype(np.int64)


def _grades(matrices: list[Columns], exponents: list[Grades]) -> list[Grades]:
    """Return those of the cells of each degree, which differ by the exponents of the entry that joins two."""
    firsts = np.cumsum([0, matrices[0].nrows, *(d.ncols for d in matrices)])
    tails = np.concatenate([first + d.rows.astype(np.int64) for first, d in zip(firsts, matrices)])
    heads = np.concatenate([first + d.columns() for first, d in zip(firsts[1:], matrices)])
    found = [potentials(firsts[-1], tails, heads, rises) for rises in np.vstack(exponents).T.copy()]
    if any(heights is None for heights in found):
        raise Declined("the exponents give no grading")
    grades = np.array(found).T
    if grades.max(initial=0) >= 2**31:
        raise OverflowError
    return np.split(grades, firsts[1:-1])


def _joined(scalars: Coded, row_grades: Grades, column_grades: Grades) -> Coded:
    """Return the matrix of monomials with these scalars."""
    nrows, starts, rows, codes, values = scalars
    exponents = np.repeat(column_grades, np.diff(starts), axis=0) - row_grades[rows]
    places = codes
    for column in exponents.T:  # NumPy is slow at telling whole rows apart
        _, firsts, places = np.unique(places << 32 | column, return_index=True, return_inverse=True)
    distinct = np.column_stack([codes[firsts], exponents[firsts]])
    monomials = [
        tuple(((*power, *monomial), top, bottom) for power, top, bottom in values[code])
        for code, *monomial in distinct.tolist()
    ]
    return nrows, starts, rows, places, monomials
