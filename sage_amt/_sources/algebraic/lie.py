"""The Chevalley-Eilenberg complex of a Lie algebra given by structure constants."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from math import comb
from typing import Any

import numpy as np

from ..._kernel import algebra
from ..._matrices.columns import Ring
from ..._run import Declined, Run
from .constants import (
    Table,
    all_constants,
    antisymmetric,
    compressed,
    failing_triple,
    over,
    ring_of_definition,
)
from .graded import Half, Halves
from .grading import Grading
from .words import Word, WordSource


class LieSource(WordSource):
    """
    The complex ``M (x) /\\L`` with Sage's signs and order, up to degree ``top + 1``.

    ``bracket`` has the pairs ``i < j``, and ``action`` the pairs (letter, element of the module).
    """

    skew = True

    def __init__(
        self,
        ring: Ring,
        letters: Sequence[Any],
        bracket: Table,
        module: Sequence[Any] | None = None,
        action: Table | None = None,
        top: int | None = None,
    ) -> None:
        n, tables = len(letters), [bracket, action or {}]
        ring = ring_of_definition(ring, all_constants(tables))
        tables = [over(ring, table) for table in tables]
        super().__init__(ring, letters, module, tables, n if top is None else min(n, top + 1))
        self._module_bits = max(self.module_size - 1, 0).bit_length()
        self._bits = 0 if n + self._module_bits < 63 else max(n - 1, 1).bit_length()  # 0: sets are bit masks
        self._check()

    def _check(self) -> None:
        whole, action = antisymmetric(self.tables[0]), self.tables[1]
        if triple := failing_triple(self.ring, whole, whole, whole, whole, leibniz=True):
            x, y, z = (self.letters[i] for i in triple)
            raise ValueError(f"the Jacobi identity fails for the triple ({x!r}, {y!r}, {z!r})")
        if triple := failing_triple(self.ring, whole, action, action, action, leibniz=True):
            x, y, v = self.letters[triple[0]], self.letters[triple[1]], (self.module or ())[triple[2]]
            raise ValueError(
                "the coefficients are no module: [x, y] v = x y v - y x v "
                f"fails for the triple ({x!r}, {y!r}, {v!r})"
            )

    def dual_degree(self) -> int:
        """The wedge product pairs the degrees, and respects the differentials if no ad(x) has a trace."""
        n, traces = len(self.letters), Counter[int]()
        if self.module is not None or self._last < n:
            raise Declined("there are coefficients, or not all degrees")
        for (i, j), image in self.tables[0].items():
            traces.update({i: image.get(j, 0), j: -image.get(i, 0)})
        if any(self.ring(trace) for trace in traces.values()):
            raise Declined("the Lie algebra is not unimodular")
        return n

    def reordered(self) -> LieSource:
        """
        Put the letters of grade zero first.

        Such a letter ``h`` tends to act by weights, and the steepest edges then join ``h w`` to ``w``,
        as Cartan's homotopy does. That keeps the pivots over QQ small.
        """
        if "reordered" not in self._cache:
            order, other = self.best_order({}), self
            if order != sorted(order):
                other = self.renamed(order)
                other._cache["grading"] = self.grading().permuted(order)
            self._cache["reordered"] = other
        return self._cache["reordered"]

    def best_order(self, constants: dict[tuple[int, int, int], int]) -> list[int]:
        """After the letters of grade zero come those that are in no bracket: they act on the others."""
        n, weights, derived = len(self.letters), self.grading().weights, {l for _, _, l in constants}
        return [*sorted(range(n), key=lambda i: (weights[i] != 0, i in derived)), *range(n, len(weights))]

    def size(self, k: int) -> int:
        return self.module_size * comb(len(self.letters), k) if 0 <= k <= self._last else 0

    def has_codes(self, k: int) -> bool:
        return self._bits * k + self._module_bits < 63

    def family(self, run: Run) -> algebra.Family:
        if "family" not in self._cache:
            n, (bracket, action) = len(self.letters), self.integers
            tables = compressed(bracket, n, n), compressed(action, n, self.module_size)
            self._cache["family"] = algebra.exterior(n, self._bits, *tables)
        return self._cache["family"]

    def word(self, k: int, cell: int) -> tuple[int, Word]:
        depth = n = len(self.letters)
        a, rest = divmod(cell, comb(n, k))
        rest, word = comb(n, k) - 1 - rest, []
        for left in range(k, 0, -1):
            depth -= 1
            while comb(depth, left) > rest:
                depth -= 1
            rest -= comb(depth, left)
            word.append(n - 1 - depth)
        return a, tuple(word)

    def cell(self, a: int, word: Word) -> int:
        if any(i >= j for i, j in pairwise(word)):
            raise KeyError(word)
        n, k = len(self.letters), len(word)
        return (a + 1) * comb(n, k) - 1 - sum(comb(n - 1 - x, k - i) for i, x in enumerate(word))

    def _binomials(self, left: int) -> Any:
        return np.array([min(comb(depth, left), 2**62) for depth in range(len(self.letters))], np.int64)

    def words(self, k: int, cells: Any) -> Any:
        n, words = len(self.letters), np.empty((len(cells), k + 1), np.int64)
        words[:, 0], rest = np.divmod(np.asarray(cells, np.int64), max(comb(n, k), 1))
        rest = comb(n, k) - 1 - rest
        for i in range(k):
            binomials = self._binomials(k - i)
            depths = np.searchsorted(binomials, rest, side="right") - 1
            rest -= binomials[depths]
            words[:, i + 1] = n - 1 - depths
        return words

    def cells_of(self, words: Any) -> Any:
        words = np.asarray(words, np.int64)
        n, k = len(self.letters), words.shape[1] - 1
        later = sum(self._binomials(k - i)[n - 1 - words[:, i + 1]] for i in range(k))
        return (words[:, 0] + 1) * comb(n, k) - 1 - later

    def faces(self, a: int, word: Word) -> Iterator[tuple[int, Word, Any]]:
        bracket, action = self.tables
        for i, x in enumerate(word):
            for b, value in action.get((x, a), {}).items():
                yield b, word[:i] + word[i + 1 :], -value if i % 2 else value
        for i, j in combinations(range(len(word)), 2):
            for z, value in bracket.get((word[i], word[j]), {}).items():
                rest = word[:i] + word[i + 1 : j] + word[j + 1 :]
                if z not in rest:
                    at = bisect_left(rest, z)
                    yield a, (*rest[:at], z, *rest[at:]), value if (i + j + at) % 2 else -value

    def steps(self, last: int) -> list[tuple[range, int | None]]:
        return [(range(i, i + 1), None) for i in range(len(self.letters))]

    def halves(self, grading: Grading, k: int, spanning: bool, run: Run) -> Halves:
        n = len(self.letters)
        # All subsets of either half of the letters serve every degree, but may be far more than one needs.
        shared = not self._bits and (n <= 28 or 64 * comb(n // 2, min(k, n - k, n // 4)) > 2 ** (n // 2))
        key = "halves", grading, None if shared else k
        if key not in self._cache:
            low, high, middle = (0, n, n // 2) if shared else (k, k, n // 2)
            sets = self._subsets(grading, range(middle), low - (n - middle), high, run)
            tails = self._subsets(grading, range(middle, n), low - middle, high, run)
            run.require(64 * self.module_size * len(sets.codes), f"listing the cells of degree {k}")
            elements = np.arange(self.module_size)[:, None] << (
                self._bits * sets.lengths if self._bits else n
            )
            keys = grading.combine(grading.weights[n:, None], sets.keys)
            heads = Half(
                (elements | sets.codes).ravel(), keys.ravel(), np.tile(sets.lengths, self.module_size)
            )
            self._cache[key] = Halves(
                heads, tails, self._bits, self._bits * (k // 2) if self._bits else n - middle
            )
        return self._cache[key]

    def _subsets(self, grading: Grading, letters: range, low: int, high: int, run: Run) -> Half:
        """Return the sets of ``low`` to ``high`` of these letters, in the order of the cells they begin."""
        count = sum(comb(len(letters), length) for length in range(max(low, 0), high + 1))
        run.require(128 * count, f"listing {count:,} sets of letters")
        n = len(self.letters)
        short = Half(np.zeros(1, np.int64), np.zeros(1, grading.dtype), np.zeros(1, np.int64))
        blocks = [_where(short, short.lengths >= low)]  # by first letter, from the last
        for i in reversed(letters):
            run.tick("building", 0)
            short = _where(short, (short.lengths < high) & (short.lengths + i - letters.start + 1 >= low))
            codes = short.codes | (i << self._bits * short.lengths if self._bits else 1 << n - 1 - i)
            longer = Half(codes, grading.combine(short.keys, grading.weights[i]), short.lengths + 1)
            blocks.append(_where(longer, longer.lengths >= low))
            short = Half(*map(np.concatenate, zip(_where(longer, longer.lengths < high), short)))
        sets = Half(*map(np.concatenate, zip(*blocks[::-1])))
        absent = 0 if self._bits else (1 << len(letters)) - 1 << n - letters.stop
        return sets._replace(codes=sets.codes ^ absent)


def _where(half: Half, chosen: Any) -> Half:
    return Half(*(column[chosen] for column in half))
