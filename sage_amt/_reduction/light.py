"""Light pivots, which reduce an integer matrix whatever its order; ``light.hpp`` has the method."""

from __future__ import annotations

from itertools import islice
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from .._kernel.engine import Engine, Light
from .._matrices.columns import Columns
from .._matrices.entries import Indices, complement, integers
from .._rings.kinds import WORD, residues_modulo
from .._rings.subrings import primes_below
from .._run import Declined, Run
from .._sage import ZZ
from .compiled import Leftover, from_kernel, remainder, to_kernel


class Lines(NamedTuple):
    """Some rows and columns."""

    rows: Any = np.zeros(0, np.int64)
    columns: Any = np.zeros(0, np.int64)


NO_LINES = Lines()


class LightPivots:
    """
    Unit pivots of ``matrix`` in columns of at most a ``weight``, some after a division by their contents.
    Without a weight they are those of a cascade alone, and may be as large as the ``largest``.

    What they leave is the *core*, on the ``live`` rows. It is never made as a whole. At all primes but those
    of ``content``, the matrix is equivalent to the core beside an identity of the size ``rank``. The core has
    a ``denominator``.
    """

    def __init__(self, matrix: Columns, weight: int | None, run: Run, largest: int = 1) -> None:
        self.matrix, self.is_weighed = matrix, weight is not None
        try:
            self._light = Light(to_kernel(matrix, ZZ), largest, run)
        except OverflowError:
            raise Declined("the entries are too large") from None
        self.denominator = self._light.denominator()
        if weight is not None:
            self._light.advance(weight, run)
        rows, self.columns = self._light.pivots()
        self.rank, self.live = len(rows), complement(rows, matrix.nrows)
        self.contents = np.unique(self._light.contents()).tolist()
        self.content = lcm(*self.contents)
        self.seems_complete = self._light.is_exhausted()

    def core(self, columns: Columns, rows: Indices, run: Run) -> Columns:
        """Return some live ``rows`` of what the pivots leave of ``columns``, times the denominator."""
        run.require(64 * len(rows) * columns.ncols, f"a core of {len(rows)} x {columns.ncols}")
        return from_kernel(self._light.reduced(to_kernel(columns, ZZ), rows, run), ZZ).take_rows(rows)

    def vanishes_in(self, rows: Indices, run: Run) -> bool:
        """Return whether the core is shown, in machine words, to be zero in some live ``rows``."""
        return self._light.vanishes_in(rows, run)

    def satisfies(self, relations: Columns, of_rows: bool, run: Run) -> bool:
        """
        Return whether the live rows, or the columns, of the core satisfy ``relations``.

        Times the denominator the sums are integers, so they are zero if they are so modulo a larger number.
        """
        if not relations.nnz:
            return True
        height = int(np.abs(integers(relations.values)).max())
        if of_rows and height < WORD and self._light.vanishes_under(to_kernel(relations, ZZ), run):
            return True  # the bound below knows of no cancellation, and would ask for many passes
        bits = (height * relations.nrows * self.denominator).bit_length() + self._light.core_bits(run)
        primes = run.on_caller(_word_primes, bits, self.content)
        return self._light.satisfies(to_kernel(relations, ZZ), of_rows, primes, run)

    def modulo(self, modulus: int, run: Run, dropped: Lines = NO_LINES) -> Leftover:
        """Return what unit pivots leave of the matrix modulo a number, without some lines of the core."""
        engine = self._finished(modulus, dropped, 0, run)
        return Leftover(engine.rank(1), remainder(engine, 1, ZZ)[0])

    def basis(self, p: int, lightest: int, dropped: Lines, run: Run) -> Lines:
        """Return a largest minor of the core that is regular modulo ``p``, by choice in the ``lightest``."""
        engine = self._finished(p, dropped, lightest, run)
        columns = complement(np.concatenate([engine.critical(1), self.columns]), self.matrix.ncols)
        return Lines(np.setdiff1d(self.live, engine.critical(0), assume_unique=True), columns)

    def _finished(self, modulus: int, dropped: Lines, lightest: int, run: Run) -> Engine:
        engine = Engine(residues_modulo(modulus))
        engine.reduce_after(self._light, *dropped, lightest, run)
        return engine


def _word_primes(bits: float, content: int) -> list[int]:
    """Return primes in words that do not divide ``content``, with a product above 2^``bits``."""
    count = int(bits // (WORD.bit_length() - 2)) + 1
    return list(islice((p for p in primes_below(WORD) if content % p), count))
