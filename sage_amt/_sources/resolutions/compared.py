"""The resolutions that come with maps: Ellis's for a monoid, and Anick's for an algebra."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import inf
from typing import TYPE_CHECKING, Any

from ..._run import Declined, thresholds
from .algebras import Presented, presented
from .anick import Anick
from .comparison import Comparison, Term
from .ellis import Ellis
from .work import Vector, add, add_term

if TYPE_CHECKING:
    from ..algebraic.tensor import TensorSource


def comparison(source: TensorSource) -> Comparison:
    return OfMonoid(source) if source.algebra is None else OfAlgebra(source)


class OfMonoid(Comparison):
    """An operator is the number of a letter, or after these the identity."""

    def __init__(self, source: TensorSource) -> None:
        super().__init__(source)
        table, self._identity = source.monoid_table(), len(source.letters)
        # An idempotent times a free module need not be free.
        idempotents = [e for e in range(len(table)) if table[e, e] == e and source.module is None]
        self.ellis = Ellis(table, idempotents or [self._identity], self.meter)
        self.point = self.ellis.point

    def reach(self, top: int, allowed: float) -> None:
        try:
            self.meter.allowed = allowed
            self.ellis.reach(top)
        finally:
            self.meter.allowed = inf

    def boundaries(self, k: int) -> list[Vector]:
        return self.ellis.degrees[k].boundaries

    def rank(self, k: int) -> int:
        return len(self.boundaries(k))

    def terms(self, k: int, element: Vector) -> Iterable[Term]:
        return ((*divmod(cell, self.ellis.order), value) for cell, value in element.items())

    def moved(self, element: Vector, operator: int) -> Vector:
        return self.ellis.translate(element, operator)

    def homotopy(self, k: int, element: Vector) -> Vector:
        return self.ellis.lift(element, self.ellis.degrees[k + 1].homotopy)

    def acted(self, operator: int, m: int) -> Mapping[int, Any]:
        is_fixed = operator == self._identity or self.source.module is None
        return {m: 1} if is_fixed else self.source.tables[1].get((operator, m), {})

    def on_right(self, letter: int) -> Vector:
        return {letter: 1}

    def on_left(self, m: int) -> Vector:
        return {self._identity: 1}

    def split(self, operator: int) -> tuple[int, Vector]:
        return self._identity, {} if operator == self._identity else {operator: 1}

    def carried(self, operator: int, images: list[Vector], other: Any) -> Vector:
        return images[operator]


class OfAlgebra(Comparison):
    """An operator is a pair of irreducible words, for the left and the right."""

    point = "", (), ""

    def __init__(self, source: TensorSource) -> None:
        super().__init__(source)
        try:
            self._algebra = presented(source, source.generators(), self.meter)
        except Declined:  # all letters give a basis, and the bar resolution itself
            self._algebra = presented(source, range(len(source.letters)), self.meter)
        self._anick = Anick(self._algebra.system, self._algebra.module)
        self._places: list[dict[Any, int]] = []

    def reach(self, top: int, allowed: float) -> None:
        if self._anick.count(top) * (thresholds.TERMS_PER_CHAIN + self.source.module_size) > allowed:
            raise Declined("Anick's resolution is not much smaller")
        if len(self._places) <= top:
            self._places = [{chain: i for i, chain in enumerate(row)} for row in self._anick.chains(top)]

    def boundaries(self, k: int) -> list[Vector]:
        return list(map(self._anick.boundary, self._places[k]))

    def rank(self, k: int) -> int:
        return len(self._places[k])

    def terms(self, k: int, element: Vector) -> Iterable[Term]:
        place = self._places[k]
        return ((place[chain], (a, b), value) for (a, chain, b), value in element.items())

    def moved(self, element: Vector, operator: tuple[str, str]) -> Vector:
        return self._anick.multiplied(operator[0], element, operator[1])

    def homotopy(self, k: int, element: Vector) -> Vector:
        return self._anick.homotopy(element)

    def acted(self, operator: tuple[str, str], m: int) -> Mapping[int, Any]:
        return self._anick.acted(operator[1], m, operator[0])

    def on_right(self, letter: int) -> Vector:
        polynomial = self._algebra.polynomials[self.source.algebra.letters[letter]]
        return {("", word): value for word, value in polynomial.items()}

    def on_left(self, m: int) -> Vector:
        return {(word, ""): value for word, value in self._algebra.polynomials[m].items()}

    def split(self, operator: tuple[str, str]) -> tuple[tuple[str, str], Vector]:
        return (operator[0], ""), self.source.algebra.in_letters(self._algebra.values[operator[1]])

    def carried(self, operator: tuple[str, str], images: list[Vector], other: OfAlgebra) -> Vector:
        left, right = (_image(self._algebra.values[word], images, other._algebra) for word in operator)
        operators: Vector = {}
        for a, first in left.items():
            for b, second in right.items():
                add_term(operators, (a, b), first * second)
        return operators


def _image(element: Vector, images: list[Vector], target: Presented) -> Vector:
    polynomial: Vector = {}
    for i, value in element.items():
        for l, entry in images[i].items():
            add(polynomial, value * entry, target.polynomials[l])
    return polynomial
