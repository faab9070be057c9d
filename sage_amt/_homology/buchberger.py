"""
Gröbner bases of modules in Sage's arithmetic, for coefficients that Singular lacks: any field, and Z_(p).

Over Z_(p) a term is a unit times a power of p times a monomial, so p counts as one more variable in questions
of divisibility, though not in the order. Then Buchberger's algorithm is that over a field. Each vector
carries its expression in the given ones; by Schreyer's theorem, those that reduce to zero leave generators of
the syzygies.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from heapq import heappop, heappush
from operator import add, le, sub
from typing import Any, NamedTuple

from .._rings.kinds import as_subring
from .._rings.towers import terms
from .._run import Run
from .._sage import QQ, ZZ
from .._sage.singular import Vector

# The largest leads: 1 in the vector and 0 in its expression; the degree;
# the negated exponents, backwards; the place.
Key = tuple[int, ...]
Terms = dict[Key, Any]


class Member(NamedTuple):
    terms: Terms
    lead: Key
    powers: tuple[int, ...]  # of the variables and of p, in the leading term
    excess: int  # of the degree that it would have if all had been homogeneous, over that of the lead


class Submodule:
    """The span of some vectors, with the methods of Singular's."""

    def __init__(self, ring: Any, vectors: Sequence[Vector]) -> None:
        self.ring, self.vectors = ring, vectors
        subring = as_subring(ring.base_ring())
        self._prime = ZZ(subring.primes[0]) if subring else None
        self._field = QQ if subring else ring.base_ring()

    def syzygies(self) -> list[Vector]:
        return list(map(self._vector, self._expressed[1]))

    def groebner_basis(self) -> list[Vector]:
        return [self._vector(g.terms) for g in self._basis]

    def leading_terms(self) -> list[Vector]:
        return [self._vector({g.lead: g.terms[g.lead]}) for g in self._basis]

    def remainders(self, vectors: Sequence[Vector]) -> list[Vector]:
        """Return normal forms, which are zero just for the members."""
        return [self._vector(self._reduced(self._terms(v), self._basis)) for v in vectors]

    def combinations(self, members: Sequence[Vector]) -> list[Vector]:
        """Return for each of the ``members`` its coefficients in the vectors."""
        found = (self._reduced(self._terms(v), self._expressed[0]) for v in members)
        return [self._vector({key: -c for key, c in v.items()}) for v in found]

    @cached_property
    def _basis(self) -> list[Member]:
        """The reduced Gröbner basis."""
        found, basis = self._completed(list(map(self._terms, self.vectors)))[0], []
        found = [g for g in found if not any(f is not g and _divides(f, g.lead, g.powers) for f in found)]
        for g in sorted(found, key=lambda g: g.lead):
            tail = self._reduced({key: c for key, c in g.terms.items() if key != g.lead}, found)
            basis.append(g._replace(terms={g.lead: g.terms[g.lead], **tail}))
        return basis

    @cached_property
    def _expressed(self) -> tuple[list[Member], list[Terms]]:
        start, one = (0,) * (2 + self.ring.ngens()), self._field.one()
        return self._completed([{**self._terms(v), (*start, j): one} for j, v in enumerate(self.vectors)])

    def _completed(self, vectors: list[Terms]) -> tuple[list[Member], list[Terms]]:
        """Return a Gröbner basis, and what is left of the vectors that reduce to zero."""
        basis: list[Member] = []
        # A degree, and the number of a vector or those of a pair of members.
        queue = sorted((max(v)[1], -1, j) for j, v in enumerate(vectors) if v)
        run, syzygies = Run.current(), []
        while queue:
            run.tick("syzygies", len(queue))
            degree, i, j = heappop(queue)
            v = self._reduced(vectors[j] if i < 0 else self._cancelled(i, j, basis), basis)
            if not (v and (lead := max(v))[0]):
                syzygies += [v] if v else []
                continue
            powers = self._powers(lead, v[lead])
            unit = (self._prime ** powers[-1] if self._prime else self._field.one()) / v[lead]
            g = Member({key: unit * c for key, c in v.items()}, lead, powers, max(degree - lead[1], 0))
            common = {_lcm(f, g): i for i, f in enumerate(basis) if f.lead[-1] == lead[-1]}
            for m, i in common.items():
                if not any(other != m and all(map(le, other, m)) for other in common):
                    heappush(queue, (sum(m[:-1]) + max(g.excess, basis[i].excess), i, len(basis)))
            basis.append(g)
        return basis, syzygies

    def _cancelled(self, i: int, j: int, basis: list[Member]) -> Terms:
        """Return the combination of two members in which their leads cancel, unless smaller ones imply it."""
        f, g = basis[i], basis[j]
        m, v = _lcm(f, g), Terms()
        if not any(_divides(h, f.lead, m) and _lcm(f, h) != m != _lcm(g, h) for h in basis[j + 1 :]):
            key, c = _key(m[:-1], f.lead[-1]), self._prime ** m[-1] if self._prime else self._field.one()
            _subtract(v, f, key, c)
            _subtract(v, g, key, -c)
        return v

    def _reduced(self, v: Terms, basis: list[Member]) -> Terms:
        v, rest = dict(v), {}
        while v and (key := max(v))[0]:
            powers = self._powers(key, v[key])
            if g := next((g for g in basis if _divides(g, key, powers)), None):
                _subtract(v, g, key, v[key])
                continue
            if self._prime and (near := [g for g in basis if _divides(g, key, powers[:-1])]):
                g = min(near, key=lambda g: g.powers[-1])  # the coefficient goes to its least residue
                if c := v[key] - v[key] % self._prime ** g.powers[-1]:
                    _subtract(v, g, key, c)
            rest[key] = v.pop(key)
        return rest | v

    def _powers(self, key: Key, c: Any) -> tuple[int, ...]:
        return (*(-e for e in key[-2:1:-1]), int(c.valuation(self._prime)) if self._prime else 0)

    def _terms(self, v: Vector) -> Terms:
        return {_key(e, i): self._field(c) for i, f in v.items() for e, c in terms(f).items() if c}

    def _vector(self, v: Terms) -> Vector:
        found: dict[int, dict[Key, Any]] = {}
        for key, c in v.items():
            found.setdefault(key[-1], {})[tuple(-e for e in key[-2:1:-1])] = self.ring.base_ring()(c)
        return {i: self.ring(found[i]) for i in sorted(found)}


def _key(exponents: Sequence[int], place: int) -> Key:
    return (1, sum(exponents), *(-e for e in reversed(exponents)), place)


def _lcm(f: Member, g: Member) -> tuple[int, ...]:
    return tuple(map(max, f.powers, g.powers))


def _divides(g: Member, key: Key, powers: Sequence[int]) -> bool:
    return g.lead[-1] == key[-1] and all(map(le, g.powers, powers))


def _subtract(v: Terms, g: Member, key: Key, c: Any) -> None:
    """Take from ``v`` the multiple of ``g`` that has this leading term."""
    shift, factor = tuple(map(sub, key, g.lead)), -c / g.terms[g.lead]
    for old, a in g.terms.items():
        new = tuple(map(add, old, shift))
        if total := v[new] + factor * a if new in v else factor * a:
            v[new] = total
        else:
            del v[new]
