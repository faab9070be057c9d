"""The column reduction of persistent homology: in the kernel where numbers fit words, else in Python."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._columns import Chain, Columns, Ring, is_integral, pack
from .._kernel import persistence as kernel
from .._run import Run
from .._sage import QQ, ZZ

Indices = NDArray[np.int64]


class Reduced(NamedTuple):
    """The pivots, and if they were asked for their ``chains``: the reduced columns, with 1 at the pivot."""

    rows: Indices
    columns: Indices
    chains: Columns


def places(cells: Indices, size: int) -> Indices:
    """Return the place in ``cells`` of each of ``size`` cells, or -1."""
    result = np.full(size, -1, np.int64)
    result[cells] = np.arange(len(cells))
    return result


def reduce(
    d: Columns, rows: Indices, columns: Indices, field: Ring, run: Run, chains: bool = False
) -> Reduced:
    """Of these ``rows`` and ``columns``, add earlier columns to later ones until their last rows differ."""
    return _compiled(d, rows, columns, field, run, chains) or _generic(d, rows, columns, field, run)


def _compiled(
    d: Columns, rows: Indices, columns: Indices, field: Ring, run: Run, chains: bool
) -> Reduced | None:
    p, denominators = int(field.characteristic()), None
    words = d
    if d.values.dtype == object and (field is QQ or is_integral(field)):
        fractions = [QQ(value) for value in d.values.tolist()]
        words = replace(d, values=pack([value.numerator() for value in fractions], ZZ))
        denominators = pack([value.denominator() for value in fractions], ZZ)
    if (
        p >= 2**62
        or not d.nnz
        or any(a is not None and a.dtype == object for a in (words.values, denominators))
    ):
        return None
    if (found := kernel.reduce(words, denominators, rows, columns, p, chains, run)) is None:
        return None
    rows, columns, cells, owners, values, denominators = found
    if (denominators != 1).any():
        values = pack([QQ(pair) for pair in zip(values.tolist(), denominators.tolist())], QQ)
    return Reduced(rows, columns, Columns.from_entries(d.nrows, len(rows) * chains, cells, owners, values))


def _generic(d: Columns, rows: Indices, columns: Indices, field: Ring, run: Run) -> Reduced:
    place, names = places(rows, d.nrows).tolist(), rows.tolist()
    pivots: dict[int, Chain] = {}
    owners = []
    for done, j in enumerate(columns.tolist() if d.nnz else ()):
        run.tick("persistence", len(columns) - done)
        chain = {place[i]: value for i, value in d.chain(j, field).items() if place[i] >= 0}
        while chain and (last := max(chain)) in pivots:
            factor = chain[last]
            for i, value in pivots[last].items():
                chain[i] = chain.get(i, 0) - factor * value
                if not chain[i]:
                    del chain[i]
        if chain:
            pivots[last] = {i: value / chain[last] for i, value in chain.items()}
            owners.append(j)
    named = ({names[i]: value for i, value in chain.items()} for chain in pivots.values())
    return Reduced(rows[list(pivots)], np.array(owners, np.int64), Columns.from_chains(d.nrows, named, field))
