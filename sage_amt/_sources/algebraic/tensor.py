"""Normalized Hochschild and bar complexes, from structure constants."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._kernel import algebra
from ..._kernel.resolutions import square
from ..._matrices.columns import Ring
from ..._run import Declined, Run, thresholds
from ..._sage import ZZ
from ..source import Source
from .constants import Table, compressed, lift
from .graded import Half, Halves
from .grading import Grading
from .words import Word, WordSource


class TensorSource(WordSource):
    """
    The complex of the words ``m a1 ... ak`` for ``k`` up to ``top + 1``, with Hochschild's boundary.

    The tables are over ``ring`` and have been checked. ``product`` is modulo the unit; ``left`` has
    the pairs (letter, element of the module), and ``right`` the pairs the other way round.
    """

    algebra: Any = None  # for a Hochschild complex, with "regular", "dual" or "other" coefficients
    coefficients = "other"
    has_spanning_cells = True

    def __init__(
        self,
        ring: Ring,
        letters: Sequence[Any],
        module: Sequence[Any] | None,
        product: Table,
        left: Table,
        right: Table,
        top: int,
    ) -> None:
        super().__init__(ring, letters, module, [product, left, right], top + 1)
        self.top = top
        self._bits = max(len(letters) - 1, 0).bit_length()

    @classmethod
    def of_monoid(cls, letters: Sequence[Any], table: bytes, top: int) -> TensorSource:
        """Return the bar complex with trivial coefficients. Only a listing needs its ``tables``."""
        self = cls.__new__(cls)
        self._cache, self.ring, self._last, self.scale = {"monoid": table}, ZZ, top + 1, 1
        self.letters, self.module, self.module_size = tuple(letters), None, 1
        self.top, self._bits = top, max(len(letters) - 1, 0).bit_length()
        return self

    @cached_property
    def tables(self) -> list[Table]:  # type: ignore[override]
        n, rows = len(self.letters), self.monoid_table().tolist()
        Run.current().require(400 * n * n, f"the table of a monoid of order {n + 1}")
        product = {(i, j): {z: 1} for i in range(n) for j, z in enumerate(rows[i][:n]) if z < n}
        return [product, {(i, 0): {0: 1} for i in range(n)}, {(0, i): {0: 1} for i in range(n)}]

    @cached_property
    def integers(self) -> list[Table]:  # type: ignore[override]
        return list(self.tables)

    def __getstate__(self) -> dict[str, Any]:
        return {"tables": self.tables, "integers": self.integers, **super().__getstate__()}

    @property
    def product(self) -> Table:
        return self.tables[0]

    def size(self, k: int) -> int:
        return self.module_size * len(self.letters) ** k if 0 <= k <= self._last else 0

    def by_necklaces(self, top: int, run: Run) -> Source | None:
        if self.coefficients != "regular" or self.size(top) < thresholds.WORTH_RESOLVING:
            return None
        from ..resolutions.necklaces import by_necklaces

        return by_necklaces(self, top, run)

    def resolved(self, ring: Ring, top: int, run: Run) -> Source:
        if self.size(top) < thresholds.WORTH_RESOLVING:
            raise Declined("the cells are few")
        from ..resolutions.offer import resolved

        return resolved(self, ring, top, run)

    def monoid(self) -> bytes:
        """Return, for a bar complex, the products of the letters and of the identity, which comes last."""
        if "monoid" not in self._cache:
            n = len(self.letters)
            table = np.full((n + 1, n + 1), n, np.int32)
            table[n] = table[:, n] = np.arange(n + 1)
            for pair, (product,) in self.product.items():
                table[pair] = product
            self._cache["monoid"] = table.tobytes()
        return self._cache["monoid"]

    def monoid_table(self) -> Any:
        return square(self.monoid())

    def has_codes(self, k: int) -> bool:
        return self._bits * k + self.module_size.bit_length() < 63

    def family(self, run: Run) -> Any:
        if "family" not in self._cache:
            n, m, (product, left, right) = len(self.letters), self.module_size, self.integers
            tables = compressed(product, n, n), compressed(right, m, n), compressed(left, n, m)
            self._cache["family"] = algebra.tensor(n, self._bits, *tables)
        return self._cache["family"]

    def word(self, k: int, cell: int) -> tuple[int, Word]:
        word = [0] * k
        for i in reversed(range(k)):
            cell, word[i] = divmod(cell, len(self.letters))
        return cell, tuple(word)

    def cell(self, a: int, word: Word) -> int:
        for i in word:
            a = a * len(self.letters) + i
        return a

    def words(self, k: int, cells: Any) -> Any:
        words = np.empty((len(cells), k + 1), np.int64)
        words[:, 0] = cells
        for i in range(k, 0, -1):
            words[:, 0], words[:, i] = np.divmod(words[:, 0], len(self.letters))
        return words

    def cells_of(self, words: Any) -> Any:
        words = np.asarray(words, np.int64)
        return words @ len(self.letters) ** np.arange(words.shape[1], dtype=np.int64)[::-1]

    def faces(self, a: int, word: Word) -> Iterator[tuple[int, Word, Any]]:
        if not word:
            return
        product, left, right = self.tables
        for b, value in right.get((a, word[0]), {}).items():
            yield b, word[1:], value
        for i in range(1, len(word)):
            for z, value in product.get((word[i - 1], word[i]), {}).items():
                yield a, (*word[: i - 1], z, *word[i + 1 :]), -value if i % 2 else value
        for b, value in left.get((word[-1], a), {}).items():
            yield b, word[:-1], -value if len(word) % 2 else value

    def cofaces(self, a: int, word: Word) -> Iterator[tuple[int, Word, Any]]:
        """Yield the transpose of ``faces``."""
        if "factors" not in self._cache:
            factors: list[Any] = [defaultdict(list) for _ in self.tables]
            for table, found in zip(self.tables, factors):
                for pair, terms in table.items():
                    for z, value in terms.items():
                        found[z].append((pair, value))
            self._cache["factors"] = factors
        product, left, right = self._cache["factors"]
        for (b, x), value in right[a]:
            yield b, (x, *word), value
        for i, z in enumerate(word):
            for pair, value in product[z]:
                yield a, (*word[:i], *pair, *word[i + 1 :]), value if i % 2 else -value
        for (x, b), value in left[a]:
            yield b, (*word, x), value if len(word) % 2 else -value

    def differential(
        self, k: int, chain: dict[Word, Any], ring: Ring, dual: bool, run: Run
    ) -> dict[Word, Any]:
        """Return the boundary or the coboundary of a chain whose cells are the tuples ``a, *word``."""
        image: dict[Word, Any] = defaultdict(int)
        for cell, value in chain.items() if not dual or k < self._last else ():
            run.tick("taking a boundary", len(chain))
            value = lift(ring, value)
            for a, word, entry in (self.cofaces if dual else self.faces)(cell[0], cell[1:]):
                image[(a, *word)] += value * entry
        return {cell: value for cell, value in image.items() if value and ring(value)}

    def steps(self, last: int) -> list[tuple[range, int | None]]:
        return [(range(len(self.letters)), length) for length in range(last)]

    def best_order(self, constants: dict[tuple[int, int, int], int]) -> list[int]:
        """
        The commonest products come first, so that the ideals do.

        The last face of a cell is then one that few cells share, and most edges to it are steepest.
        """
        n, counts = len(self.letters), Counter(l for _, _, l in constants)
        return sorted(range(n + self.module_size), key=lambda i: (i >= n, -counts[i]))

    def renamed(self, order: list[int]) -> TensorSource:
        other = super().renamed(order)
        other._cache["generators"] = sorted(map(order.index, self.generators()))
        return other

    def grading(self) -> Grading:
        if "grading" not in self._cache and self.coefficients == "regular":
            self._cache["grading"] = self.algebra.conjugacy_grading() or self.abelian_grading([])
        return super().grading()

    def halves(self, grading: Grading, k: int, spanning: bool, run: Run) -> Halves:
        key = "halves", grading, k, spanning
        if key not in self._cache:
            n, length = len(self.letters), (k + 1) // 2
            run.require(64 * (self.size(k - length) + n**length), f"listing the cells of degree {k}")
            heads = Half(
                np.arange(self.module_size), grading.weights[n:], np.zeros(self.module_size, np.int64)
            )
            tails = Half(
                np.zeros(1, np.int64), np.full(1, grading.neutral, grading.dtype), np.zeros(1, np.int64)
            )
            for _ in range(k - length):
                heads = self._extended(heads, grading, np.arange(n))
            for i in range(1, length + 1):
                last = spanning and i == length
                tails = self._extended(tails, grading, np.array(self.generators()) if last else np.arange(n))
            self._cache[key] = Halves(heads, tails, self._bits, self._bits * length)
        return self._cache[key]

    def _extended(self, half: Half, grading: Grading, letters: Any) -> Half:
        codes = half.codes[:, None] << self._bits | letters
        keys = grading.combine(half.keys[:, None], grading.weights[letters])
        return Half(codes.ravel(), keys.ravel(), np.repeat(half.lengths + 1, len(letters)))

    def generators(self) -> list[int]:
        """
        Return few letters, increasing, whose products give all the others.

        The cells that end in these already give all boundaries: by ``d d (..., a, s) = 0``, that of
        ``(..., a s)`` is a combination of those of cells that end in ``a`` or in ``s``.
        """
        if "generators" not in self._cache:
            n, chosen = len(self.letters), list[int]()
            while len(reached := self._reached(chosen)) < n:
                rest = [i for i in range(n) if i not in reached]
                chosen.append(
                    max(rest[:: len(rest) // 64 + 1], key=lambda i: len(self._reached([*chosen, i])))
                )
            for i in chosen[:]:
                if len(self._reached([j for j in chosen if j != i])) == n:
                    chosen.remove(i)
            self._cache["generators"] = sorted(chosen)
        return self._cache["generators"]

    def _reached(self, generators: list[int]) -> set[int]:
        """Return the letters that are, one after another, plus or minus ``a s`` and earlier ones."""
        reached, queue = set(generators), list(generators)
        waiting: dict[int, list[Any]] = defaultdict(list)  # a letter -> products that lack it and others
        for a in queue:
            for terms in [*(self.product.get((a, s), {}) for s in generators), *waiting.pop(a, ())]:
                new = [z for z in terms if z not in reached]
                if len(new) == 1 and terms[new[0]] in (1, -1):
                    reached.add(new[0])
                    queue.append(new[0])
                elif len(new) > 1:
                    waiting[new[0]].append(terms)
        return reached
