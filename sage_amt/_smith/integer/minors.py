"""
The rank and the Smith form of a dense integer matrix M, from one largest nonsingular minor A.

Write d_i for the gcd of the minors of M of size i, r for its rank, and take any vectors x in the image
of the adjugate of A and y in that of its transpose. Their entries are combinations of minors of size
r - 1, so a prime that divides none of their contents divides no elementary divisor but the last. At such
a prime the Schur complement of a unit minor of size r - 1 has rank one, with M x for a column, y M for
a row and det A for the entry they share; so there the last divisor is gcd(M x) gcd(y M) / det A. The
other primes are treated together, modulo their part of a multiple of d_r.

The vectors and the prime that finds A are arbitrary: a bad choice costs time, never correctness.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import takewhile
from math import gcd, prod
from typing import Any, NamedTuple

import numpy as np

from ..._matrices.columns import Columns
from ..._matrices.entries import (
    Indices,
    complement,
    from_dense,
    integers,
    submatrix,
    to_dense,
)
from ..._reduction.arithmetic import product
from ..._reduction.reduce import eliminate_lone
from ..._rings.kinds import WORD
from ..._rings.subrings import primes_below, smooth_part
from ..._run import Run, thresholds
from ..._sage import ZZ
from ..diagonal import Divisors, small_factors, termwise_product
from .lifting import Lifting, has_small_entries, height_of, suits
from .primary import SHORT, divisors_at, divisors_dividing, divisors_modulo, modulo
from .square import Square, dense, solve
from .tables import to_integers, to_table
from .unproved import combinations_of

PROBE = 61  # the largest prime of the arithmetic of bytes, which is seldom unlucky


class Minor(NamedTuple):
    """The ``rows`` and ``columns``, increasing, of a nonsingular submatrix."""

    rows: Any
    columns: Any

    @property
    def rank(self) -> int:
        return len(self.rows)


def probing_primes() -> Iterator[int]:
    """Yield primes without end, from those whose arithmetic costs least for their size."""
    yield PROBE
    yield from takewhile(lambda p: p * p > SHORT, primes_below(SHORT))
    yield from primes_below(WORD)


def regular_minor(matrix: Columns, run: Run) -> Minor:
    """Return a minor of a nonzero matrix whose size is proved to be the rank."""
    minors = (_minor_modulo(matrix, p, run) for p in probing_primes())
    return next(minor for minor in minors if minor.rank and _spans(matrix, *minor, run))


def _minor_modulo(matrix: Columns, p: int, run: Run) -> Minor:
    engine = eliminate_lone(matrix, p, "ranks", run)
    return Minor(complement(engine.critical(0), matrix.nrows), complement(engine.critical(1), matrix.ncols))


def _spans(matrix: Columns, rows: Indices, columns: Indices, run: Run) -> bool:
    """Return whether every row is a rational combination of those of a nonsingular submatrix."""
    if matrix.nrows > matrix.ncols:
        return _spans(matrix.transpose(), columns, rows, run)
    others = complement(rows, matrix.nrows)
    if not len(others):
        return True
    if (
        run.strategy.proof
        and matrix.ncols <= thresholds.COLUMNS_PER_RANK * len(rows)
        and has_small_entries(matrix, len(rows))
        and run.allows("lifting")
    ):
        table = to_table(matrix, run).T[np.concatenate([columns, complement(columns, matrix.ncols)])]
        basis, rest = (table.take(part, axis=1) for part in (rows, others))
        return Lifting(basis, run, np.abs(rest).max()).spans(rest)
    relations = to_dense(row_relations(matrix.take_columns(columns), rows, run)).transpose()
    return not any(relations * M for M in _slabs(matrix.take_columns(complement(columns, matrix.ncols)), run))


def row_relations(matrix: Columns, rows: Any, run: Run) -> Columns:
    """
    Return as columns relations that give each other row of a matrix by the ``rows``, which are nonsingular.

    Without proof, return a few random combinations of these relations.
    """
    weights = combinations_of(complement(rows, matrix.nrows), matrix.nrows, run)
    if not len(rows):
        return weights
    A, B = matrix.take_rows(rows).transpose(), product(matrix.transpose(), weights, ZZ, run)
    if suits(A, len(rows), run) and suits(B, len(rows), run):
        X, d = Lifting(to_integers(A, run), run, height_of(B)).solve_all(to_integers(B, run))
        places: Any
        places, which = np.nonzero(X)
        values = X[places, which]
    else:
        solution, d = solve(dense(A, run), dense(B, run))
        sparse = from_dense(solution)
        places, which, values = sparse.rows, sparse.columns(), sparse.values.astype(object)
    return Columns.from_entries(
        matrix.nrows,
        weights.ncols,
        np.concatenate([rows[places], weights.rows]),
        np.concatenate([which, weights.columns()]),
        integers(np.concatenate([values, weights.values.astype(object) * -int(d)])),
    )


def dense_divisors(matrix: Columns, run: Run) -> Divisors:
    """Return the nonzero elementary divisors of a nonzero matrix."""
    if max(matrix.nrows, matrix.ncols) <= thresholds.TINY_SIDE:
        return [(int(d), 1) for d in to_dense(matrix).elementary_divisors() if d]
    minor = regular_minor(matrix, run)
    rank = minor.rank
    square = Square(submatrix(matrix, *minor), run)
    if exponent := square.small_exponent():
        return divisors_dividing(matrix, rank, exponent, run)
    below = submatrix(matrix, complement(minor.rows, matrix.nrows), minor.columns)
    beside = submatrix(matrix, minor.rows, complement(minor.columns, matrix.ncols))
    determinant, gcds, suspects = _gcds(square, below, beside, run)
    last = prod(gcds) // gcd(prod(gcds), determinant)
    last //= smooth_part(last, suspects)

    modulus = smooth_part(gcd(*gcds), suspects)
    primes = small_factors(gcd(modulus, suspects))[0]
    modulus //= smooth_part(modulus, prod(primes))
    parts = [[(1, rank - 1), (last, 1)], divisors_at(matrix, rank, primes, run)]
    if matrix.nrows == matrix.ncols == rank:
        # The determinant gives the last divisor, so the others' modulus will do.
        part = divisors_modulo(partial(modulo, matrix), rank - 1, gcd(modulus, suspects), run)
        parts.append([*part, (modulus // prod(d**m for d, m in part), 1)])
    else:
        parts.append(divisors_modulo(partial(modulo, matrix), rank, modulus, run))
    return termwise_product(parts, rank)


def torsion_multiple(square: Square, below: Columns, beside: Columns, run: Run) -> int:
    """Return a positive multiple of all elementary divisors, from a largest regular minor and its borders."""
    return gcd(*_gcds(square, below, beside, run)[1])


def _gcds(square: Square, below: Columns, beside: Columns, run: Run) -> tuple[int, list[int], int]:
    """Return det A; the gcds of M x and of y M, whose part in the minor is det A; and the suspect primes."""
    determinant = square.determinant(not below.nnz)
    suspects = prod(_small_primes())
    gcds: list[int] = []
    for rest, transposed in (below.transpose(), False), (beside, True):
        common = determinant
        if rest.nnz or gcds == [determinant]:
            probes = square.probe(determinant, transposed)
            suspects *= int(probes.gcd())
            for slab in _slabs(rest, run):
                common, before = gcd(common, int((probes * slab).gcd())), common
                if common == before == smooth_part(common, suspects):
                    break  # at the suspects a multiple will do
        gcds.append(common)
    return determinant, gcds, suspects


def _small_primes() -> Iterator[int]:
    p = ZZ(2)
    while p < thresholds.TRIAL_PRIMES:
        yield int(p)
        p = p.next_prime()


def _slabs(matrix: Columns, run: Run) -> Iterator[Any]:
    """Yield the columns, shuffled, as dense matrices that grow to a bounded size."""
    columns, width = np.random.default_rng(0).permutation(matrix.ncols), 16
    while len(columns):
        run.tick("Smith form", len(columns))
        yield to_dense(matrix.take_columns(columns[:width]))
        columns, width = columns[width:], min(2 * width, 1 + 2**18 // matrix.nrows)
