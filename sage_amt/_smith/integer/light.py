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
from ..._reduction.light import NO_LINES, LightPivots, Lines
from ..._rings.subrings import smooth_part
from ..._run import Run, thresholds
from ..._sage import ZZ
from ..diagonal import Divisors, in_divisibility_order, prime_divisors, small_factors, termwise_product
from .ladder import Origin, Primes, integer_diagonal
from .light_rank import Core, Neighbours, cancelled, is_complete, likely_ranks, proved_core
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
        ranks = likely_ranks(plain if plain.rank > light.rank else light, light.content, run)
        p, rank = next(ranks)
        if max(thresholds.SMALL_CORE, (rank - plain.rank) / thresholds.PLAINER_CORE) < rank - light.rank:
            self._light = plain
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
            core = proved_core(light, self._ranks, self._neighbours, run)
        rank = light.rank + (core.rank if core else 0)
        if primes is None:
            multiple = run.on_caller(_multiple, core, run) if core and core.rank else 1
            primes, large = run.on_caller(small_factors, multiple)
            if large > 1:  # a pass over the whole matrix in long numbers would cost more
                return self._by_whole_core(run)
            primes = sorted({*primes, *self._content_primes(run)})
        elif rank == light.rank:
            primes = [p for p in primes if light.content % p == 0]
        parts = self._parts([p for p in primes if p not in units], rank, run)
        return Counter(dict(termwise_product(parts, rank)))

    def _content_primes(self, run: Run) -> list[int]:
        return run.on_caller(prime_divisors, self._light.contents)

    def _parts(self, primes: Sequence[int], rank: int, run: Run) -> list[Divisors]:
        light, dropped, sample = self._light, NO_LINES, None
        if rank == light.rank and light.denominator == 1 and primes:
            dropped = Lines(light.live)  # they are combinations of the others, with integer coefficients
            others = np.random.default_rng(0).permutation(complement(light.columns, light.matrix.ncols))
            sample = partial(light.modulo, dropped=Lines(light.live, others[thresholds.SAMPLED_COLUMNS :]))
        elif light.denominator > 1 or len(light.live) * (light.matrix.ncols - rank) > thresholds.LARGEST_REST:
            return [divisors_at(light.matrix, rank, primes, run)]
        return [primary_parts(partial(light.modulo, dropped=dropped), rank, p, run, sample) for p in primes]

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
