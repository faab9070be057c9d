"""
Anick's resolution of an algebra A with a complete rewriting system.

A chain is a tuple of irreducible words: a letter, and then words t such that a rule applies to the word
before followed by t, but not if t is shortened. The chains are the critical cells of Brown's matching on
the bar complex. The resolution has the basis a [c] b, for chains c and irreducible words a and b, and the
matching of [c] t b with [c, t] b contracts it. With that homotopy h, which is linear on the left,

    d [c, t] = [c] t - h(d [c] t),        h([c] t b) = [c, t] b + h([c] t b - d [c, t] b).

This resolves the bimodule A. Replacing each a by its augmentation resolves the trivial right module.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..._matrices.columns import Columns
from ..source import StoredSource
from .rewriting import Rewriting
from .work import Meter, Recipe, Vector, add, add_term, evaluate

Chain = tuple[str, ...]
Action = Callable[[str, int], Mapping[int, Any]]  # a letter and a basis vector -> their product

_BYTES_PER_CHAIN = 1000


class Module(NamedTuple):
    rank: int
    left: Action
    right: Action


class Automaton(NamedTuple):
    """Chains are its paths from the state 0. A state has a last word, and ``tails`` that lead to states."""

    lasts: list[str]
    tails: list[dict[str, int]]

    def counts(self, top: int, meter: Meter) -> list[int]:
        """Return the number of chains in each degree up to ``top``."""
        ends, counts = Counter({0: 1}), [1]
        for _ in range(top):
            ends, before = Counter(), ends
            for state, times in before.items():
                meter.spend(len(self.tails[state]))
                ends.update(dict.fromkeys(self.tails[state].values(), times))
            counts.append(ends.total())
        return counts


class Anick:
    """The resolution of the bimodule, or if each letter has an ``augmentation``, of the trivial module."""

    def __init__(
        self, system: Rewriting, module: Module, augmentation: Mapping[str, Any] | None = None
    ) -> None:
        self._system, self._meter, self._module, self._augmentation = (
            system,
            system.meter,
            module,
            augmentation,
        )
        self._tails = {"": [x for x in system.letters if x not in system.rules]}
        self._known: dict[tuple[Chain, str | None], Vector] = {}  # h([c] b), and for None, d [c]
        self._products: dict[tuple[str, int, str], Vector] = {}

    def tails(self, last: str) -> list[str]:
        """Return the words that continue a chain whose last word is ``last``."""
        if last not in self._tails:
            self._meter.spend(len(last) * len(self._system.rules))
            self._tails[last] = [
                tail
                for lead in self._system.rules
                for shared in range(1, min(len(last) + 1, len(lead)))
                if last.endswith(lead[:shared])
                and not self._system.search(last + (tail := lead[shared:])[:-1])
            ]
        return self._tails[last]

    def automaton(self, most_long: int | None = None) -> Automaton:
        """Return that of all chains, or of those with at most so many words of several letters."""
        states, tails = [("", 0)], list[dict[str, int]]()
        numbers = {states[0]: 0}
        for last, long in states:
            tails.append({})
            for tail in self.tails(last):
                state = tail, 0 if most_long is None else long + (len(tail) > 1)
                if most_long is None or state[1] <= most_long:
                    if numbers.setdefault(state, len(states)) == len(states):
                        states.append(state)
                    tails[-1][tail] = numbers[state]
        return Automaton([last for last, _ in states], tails)

    def count(self, top: int) -> int:
        """Return the number of chains up to the degree ``top``."""
        return sum(self.automaton().counts(top, self._meter))

    def chains(self, top: int) -> list[list[Chain]]:
        count = self.count(top)
        self._meter.run.require(_BYTES_PER_CHAIN * count, f"a resolution with {count:,} generators")
        chains: list[list[Chain]] = [[()]]
        for _ in range(top):
            chains.append([])
            for chain in chains[-2]:
                self._meter.spend(1)
                chains[-1] += [(*chain, tail) for tail in self.tails(chain[-1] if chain else "")]
        return chains

    def complex(self, chains: list[list[Chain]]) -> StoredSource:
        """Return the resolution tensored with the module: a [c] b takes m to [c] b m a."""
        ring, rank, matrices = self._system.ring, self._module.rank, {}
        for k in range(1, len(chains)):
            place = {chain: i * rank for i, chain in enumerate(chains[k - 1])}
            columns: list[Vector] = []
            for boundary in map(self.boundary, chains[k]):
                for m in range(rank):
                    self._meter.spend(1 + len(boundary))
                    columns.append(column := Vector())
                    for (a, face, b), value in boundary.items():
                        for i, entry in self.acted(b, m, a).items():
                            add_term(column, place[face] + i, value * entry)
            matrices[k] = Columns.from_chains(rank * len(place), columns, ring)
        return StoredSource(ring, {k: rank * len(cells) for k, cells in enumerate(chains)}, matrices)

    def boundary(self, chain: Chain) -> Vector:
        return evaluate((chain, None), self._recipe, self._known)

    def homotopy(self, element: Vector) -> Vector:
        result: Vector = {}
        for (a, chain, b), value in element.items():
            if b:
                add(result, value, self.multiplied(a, evaluate((chain, b), self._recipe, self._known), ""))
        return result

    def multiplied(self, left: str, element: Vector, right: str) -> Vector:
        self._meter.spend(4 + 2 * len(element))
        normal = self._system.normal
        if right:
            element, before = {}, element
            for (a, chain, b), value in before.items():
                for product, entry in normal(b + right).items():
                    add_term(element, (a, chain, product), value * entry)
        if left:
            element, before = {}, element
            for (a, chain, b), value in before.items():
                for product, entry in normal(left + a).items():
                    add_term(element, (product, chain, b), value * entry)
        return element

    def acted(self, b: str, m: int, a: str) -> Vector:
        return evaluate((b, m, a), self._product, self._products)

    def _product(self, key: tuple[str, int, str]) -> Recipe:
        b, m, a = key
        if not (a or b):
            return {m: self._system.one}
        result: Vector = {}
        for i, value in (yield (b[1:], m, a) if b else (b, m, a[:-1])).items():
            self._meter.spend(1)
            add(result, value, self._module.left(b[0], i) if b else self._module.right(a[-1], i))
        return result

    def _recipe(self, key: tuple[Chain, str | None]) -> Recipe:
        chain, word = key
        return self._boundary(chain) if word is None else self._homotopy(chain, word)

    def _boundary(self, chain: Chain) -> Recipe:
        start, tail = chain[:-1], chain[-1]
        result = {("", start, tail): self._system.one}
        if start:
            yield from self._subtract_lift(result, self.multiplied("", (yield start, None), tail))
        elif self._augmentation is None:
            result[tail, (), ""] = -self._system.one
        else:
            add_term(result, ("", (), ""), -self._augmentation[tail])
        return result

    def _homotopy(self, chain: Chain, word: str) -> Recipe:
        tail = next((t for t in self.tails(chain[-1] if chain else "") if word.startswith(t)), None)
        if tail is None:
            return {}
        longer, rest = (*chain, tail), word[len(tail) :]
        others = dict(self.multiplied("", (yield longer, None), rest))
        del others["", chain, word]
        result = {("", longer, rest): self._system.one}
        yield from self._subtract_lift(result, others)
        return result

    def _subtract_lift(self, result: Vector, element: Vector) -> Recipe:
        """Subtract h(element) from ``result``."""
        for (a, chain, b), value in element.items():
            if b:
                add(result, -value, self.multiplied(a, (yield chain, b), ""))
