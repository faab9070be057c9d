"""
The elementary divisors of an integer matrix from its light pivots.

Any rows and columns of full rank have elementary divisors that are multiples of the true ones. So the
contents of the pivots and the minors of a sample of the core give a list of primes, and the heavy columns are
only ever seen modulo these.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from ..._matrices.columns import Columns
from ..._matrices.entries import complement
from ..._reduction.arithmetic import product
from ..._reduction.compiled import Leftover
from ..._reduction.light import NO_LINES, LightPivots, Lines
from ..._rings.subrings import smooth_part
from ..._run import Declined, Run, thresholds
from ..._sage import ZZ
from ..diagonal import Divisors, in_divisibility_order, prime_divisors, small_factors, termwise_product
from .ladder import Origin, Primes, integer_diagonal
from .light_rank import Core, Neighbours, Ranking, cancelled, is_complete
from .minors import torsion_multiple
from .primary import divisors_at, primary_parts
from .square import Square

SPARE = 16  # combinations of columns beyond the minor: each halves, at least, the chance of a false prime


class LightForm:
    """A diagonal form in two steps: the caller sees the likely ``rank`` of the core before paying."""

    def __init__(self, light: LightPivots, neighbours: Neighbours, run: Run) -> None:
        self._light, self._neighbours = light, neighbours
        self._ranks: Iterator[tuple[int, int]] | None = None
        self.rank = 0
        if is_complete(light, neighbours, run):
            return
        plain = light
        if not light.seems_complete and len(light.live) > thresholds.SMALL_CORE:
            plain = LightPivots(light.matrix, None, run, thresholds.LARGEST_PIVOT)
        self._ranking, other = Ranking(light, neighbours, run), Ranking(plain, neighbours, run)
        ranks = (other if plain.rank > light.rank else self._ranking).likely(light.content)
        p, rank = next(ranks)
        if max(thresholds.SMALL_CORE, (rank - plain.rank) / thresholds.PLAINER_CORE) < rank - light.rank:
            self._light, self._ranking = plain, other
        self._ranks, self.rank = chain([(p, rank)], ranks), rank - self._light.rank

    def diagonal(self, primes: Primes, units: Sequence[int], run: Run) -> Counter[int]:
        """Return the nonzero divisors, counted, or their parts at ``primes``; up to powers of ``units``."""
        light, core = self._light, None
        if (
            primes is None
            and self.rank
            and light.matrix.ncols - light.rank <= self.rank + max(SPARE, self.rank)
        ):
            return self._by_whole_core(run)  # it is hardly wider than a sample
        if self._ranks is not None:
            core = self._ranking.proved(self._ranks)
        rank = light.rank + (core.rank if core else 0)
        if primes is None:
            multiple = run.on_caller(_multiple, core, run) if core and core.rank else 1
            primes, large = run.on_caller(small_factors, multiple)
            if large > 1:  # a pass over the whole matrix in long numbers would cost more
                return self._by_whole_core(run)
            primes = sorted({*primes, *self._content_primes(run)})
        elif rank == light.rank:
            primes = [p for p in primes if light.content % p == 0]
        parts = self._parts(
            [p for p in primes if p not in units], rank, run, core.minor if core else NO_LINES
        )
        return Counter(dict(termwise_product(parts, rank)))

    def _content_primes(self, run: Run) -> list[int]:
        return run.on_caller(prime_divisors, self._light.contents)

    def _parts(self, primes: Sequence[int], rank: int, run: Run, minor: Lines = NO_LINES) -> list[Divisors]:
        """Return the parts at ``primes``. With the pivots, the columns of the ``minor`` have the ``rank``."""
        parts, left = [], []
        for p in primes:
            try:
                parts.append(self._part(p, rank, minor, run))
            except Declined:
                left.append(p)
        return [*parts, divisors_at(self._light.matrix, rank, left, run)]

    def _part(self, p: int, rank: int, minor: Lines, run: Run) -> Divisors:
        light, dropped = self._light, NO_LINES
        if light.denominator % p == 0:
            raise Declined("the prime divides a pivot of the cascade")
        others = complement(light.columns, light.matrix.ncols)
        if rank == light.rank and light.denominator == 1:
            dropped = Lines(light.live)  # they are combinations of the others, with integer coefficients
        elif len(light.live) > thresholds.MANY_LIVE_ROWS:
            dependent = partial(self._neighbours.dependent, run=run, p=p)
            dropped = Lines(dependent(light.live, True), dependent(others, False))
        area = (len(light.live) - len(dropped.rows)) * (len(others) - len(dropped.columns))

        def whole(modulus: int, run: Run) -> Leftover:
            if modulus > p and area > thresholds.LARGEST_REST:
                raise Declined("a power of the prime would leave too much")
            return light.modulo(modulus, run, dropped)

        unsampled = np.random.default_rng(0).permutation(others)[thresholds.SAMPLED_COLUMNS :]
        sample = partial(light.modulo, dropped=Lines(dropped.rows, np.setdiff1d(unsampled, minor.columns)))
        # Only in a wide matrix are a few columns likely to span the lattice.
        return primary_parts(
            whole, rank, p, run, sample if len(others) - len(dropped.columns) > rank else None
        )

    def _by_whole_core(self, run: Run) -> Counter[int]:
        """The core has the divisors of the matrix, but for their parts at the primes of the contents."""
        light = self._light
        others = light.matrix.take_columns(complement(light.columns, light.matrix.ncols))
        core = cancelled(light.core(others, light.live, run), light.denominator)
        diagonal = Counter({1: light.rank})
        for d, m in integer_diagonal(core, None, Origin(), run).items():
            diagonal[d // smooth_part(d, light.content)] += m
        parts = self._parts(self._content_primes(run), diagonal.total(), run)
        parts.append(run.on_caller(in_divisibility_order, diagonal))
        return Counter(dict(termwise_product(parts, diagonal.total())))


def _multiple(core: Core, run: Run) -> int:
    """Return a positive multiple of all elementary divisors of a core."""
    count = min(len(core.other_rows), max(thresholds.SPARE_ROWS, core.rank // 4))
    rows = np.union1d(core.minor.rows, np.random.default_rng(0).permutation(core.other_rows)[:count])
    sample, matrix = cancelled(core.on(rows), core.light.denominator), core.light.matrix
    signs = np.random.default_rng(0).integers(-1, 2, size=(SPARE, matrix.ncols), dtype=np.int8)
    which, places = np.nonzero(signs)
    mixing = Columns.from_entries(matrix.ncols, SPARE, places, which, signs[which, places].astype(np.int64))
    beside = core.light.core(product(matrix, mixing, ZZ, run), core.minor.rows, run)
    in_minor = np.isin(rows, core.minor.rows)
    square, below = (sample.take_rows(np.flatnonzero(chosen)) for chosen in (in_minor, ~in_minor))
    return torsion_multiple(Square(square, run), below, beside, run)
