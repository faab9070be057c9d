"""
Rewriting systems of free algebras, that is Gröbner bases, and their completion.

A word is a string with one character for each letter, and a polynomial maps words to coefficients. A monoid
is the case where each rule replaces a word by a word; completion is then that of Knuth and Bendix.
"""

from __future__ import annotations

import heapq
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count, product
from typing import Any

from ..._matrices.columns import Ring
from ..._rings.units import proved_inverse
from ..._sage import ZZ
from .work import Meter, Recipe, Vector, add, add_term, evaluate

Order = Callable[[str], Any]  # the key of a well-order that concatenation keeps


def orders(letters: str) -> Iterator[Order]:
    """Yield orders: by length and then as in a dictionary, and wreath products, each in four ways."""
    for kind in _shortlex, _wreath:
        for ranked in letters, letters[::-1]:
            for direction in 1, -1:
                yield partial(kind, ranked, direction)


def _shortlex(letters: str, direction: int, word: str) -> Any:
    return len(word), list(map(letters.index, word[::direction]))


def _wreath(letters: str, direction: int, word: str) -> Any:
    """Count the first of ``letters``, then compare what lies between by the others."""
    level = min(map(letters.index, set(word)), default=len(letters))
    parts = word.split(letters[level])[::direction] if word else []
    return -level, len(parts), [_wreath(letters, direction, part) for part in parts]


def scalar(ring: Ring, value: Any) -> Any:
    """Return ``value`` in ``ring``, or for ZZ as Python's integer, which is quicker."""
    return int(ZZ(value)) if ring is ZZ else ring(value)


class Incomplete(Exception):
    """Completion has stopped at an overlap, or at a relation for ``None``, which leaves a polynomial."""

    def __init__(self, overlap: str | None, difference: Vector, at_limit: bool) -> None:
        self.overlap, self.difference, self.at_limit = overlap, difference, at_limit


class Rewriting:
    """Rules that replace words, none of which holds another, by combinations of lesser words."""

    def __init__(self, ring: Ring, letters: str, rules: dict[str, Vector], meter: Meter) -> None:
        self.ring, self.letters, self.rules, self.meter = ring, letters, rules, meter
        self.one = scalar(ring, 1)
        self.search = re.compile("|".join(map(re.escape, rules)) or "(?!)").search
        self._normal: dict[str, Vector] = {}

    def normal(self, word: str) -> Vector:
        """Return a combination of words that no rule applies to, which is equal to ``word``."""
        return evaluate(word, self._rewritten, self._normal)

    def _rewritten(self, word: str) -> Recipe:
        self.meter.spend(4 + len(word) // 8)
        if not (found := self.search(word)):
            return {word: self.one}
        result: Vector = {}
        for middle, value in self.rules[found.group()].items():
            terms = yield word[: found.start()] + middle + word[found.end() :]
            self.meter.spend(len(terms))
            add(result, value, terms)
        return result

    def reduced(self, polynomial: Vector) -> Vector:
        result: Vector = {}
        for word, value in polynomial.items():
            add(result, value, self.normal(word))
        return result

    def is_complete(self) -> bool:
        pairs = product(self.rules, self.rules)
        return not any(self.reduced(rest) for pair in pairs for _, rest in _overlaps(*pair, self.rules))


def completed(
    ring: Ring, letters: str, relations: Iterable[Vector], order: Order, limit: int, meter: Meter
) -> Rewriting:
    """Return the complete system of ``relations``, if it takes at most ``limit`` rules from overlaps."""
    system, serial = Rewriting(ring, letters, {}, meter), count()
    # The shortest first; for an overlap, with the two rules that must still hold when its turn comes.
    queue: list[Any] = [(0, next(serial), None, (), relation) for relation in relations]
    postponed: list[Any] = []
    while queue:
        *_, overlap, parents, polynomial = entry = heapq.heappop(queue)
        if not all(lead in system.rules for lead in parents) or not (rest := system.reduced(polynomial)):
            continue
        lead = max(rest, key=order)
        if (inverse := proved_inverse(ring(rest[lead]), ring)) is None:
            postponed.append(entry)  # another rule may yet remove its leading term
            continue
        if overlap is not None and (limit := limit - 1) < 0:
            raise Incomplete(overlap, rest, True)
        rules = {other: value for other, value in system.rules.items() if lead not in other}
        for other in [other for other in system.rules if other not in rules]:
            postponed.append((0, next(serial), None, (), {**system.rules[other], other: -system.one}))
        rules[lead] = {word: -scalar(ring, inverse) * value for word, value in rest.items() if word != lead}
        for other in rules:
            meter.spend(len(lead) + len(other))
            for pair in dict.fromkeys([(lead, other), (other, lead)]):
                for word, difference in _overlaps(*pair, rules):
                    postponed.append((len(word), next(serial), word, pair, difference))
        while postponed:
            heapq.heappush(queue, postponed.pop())
        system = Rewriting(ring, letters, rules, meter)
    for *_, overlap, _, polynomial in postponed:
        raise Incomplete(overlap, system.reduced(polynomial), False)
    return system


def _overlaps(first: str, second: str, rules: dict[str, Vector]) -> Iterator[tuple[str, Vector]]:
    """Yield the words that start with ``first`` and end with ``second``, with the two results' difference."""
    for shared in range(1, min(len(first), len(second))):
        if first.endswith(second[:shared]):
            head, tail = first[:-shared], second[shared:]
            difference = {word + tail: value for word, value in rules[first].items()}
            for word, value in rules[second].items():
                add_term(difference, head + word, -value)
            yield first + tail, difference
