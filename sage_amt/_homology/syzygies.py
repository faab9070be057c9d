"""Linear algebra over a finitely generated algebra P/I: that over P, with I times each basis vector added."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._matrices.columns import Columns, Ring, pack
from .._matrices.stacking import beside, rows_between
from .._reduction.arithmetic import product
from .._reduction.polynomials import contract_in_rounds
from .._reduction.reduce import lone
from .._rings.affine import affine
from .._rings.towers import is_a, is_laurent, terms
from .._run import Run
from .._sage import singular
from .._sage.singular import Vector
from . import buchberger

Submodule = singular.Submodule | buchberger.Submodule


class Span:
    """The submodule that the columns of a matrix span. Singular is not asked about a zero matrix."""

    def __init__(self, matrix: Columns, ring: Ring) -> None:
        self.matrix, self.ring = matrix.over(ring), ring
        self._lifted: Submodule | None = None

    @property
    def lifted(self) -> Submodule:
        algebra, n = affine(self.ring), self.matrix.nrows
        if self._lifted is None or self._lifted.ring is not algebra.cover:  # an interrupt spoils a cover
            multiples = [{i: f} for i in range(n) for f in algebra.relations]
            vectors = (self._lift(self.matrix) + multiples) or [{}]
            if is_a(algebra.cover, "MPolynomialRing_libsingular"):
                self._lifted = singular.Submodule(algebra.cover, n, vectors)
            else:
                self._lifted = buchberger.Submodule(algebra.cover, vectors)
        return self._lifted

    def syzygies(self, run: Run) -> Columns:
        """Return generators of the kernel of the matrix."""
        if not self.matrix.nnz:
            return Columns.basis(self.matrix.ncols)
        run.tick("syzygies", self.matrix.ncols)
        return nonzero_columns(self._lower(self.lifted.syzygies(), self.matrix.ncols))

    def groebner_basis(self) -> Columns:
        if not self.matrix.nnz:
            return nonzero_columns(self.matrix)
        return nonzero_columns(self._lower(self.lifted.groebner_basis(), self.matrix.nrows))

    def remainders(self, vectors: Columns) -> Columns:
        """Return vectors that are congruent to these, and zero for the members."""
        vectors = vectors.over(self.ring)
        if not (self.matrix.nnz and vectors.nnz):
            return vectors
        return self._lower(self.lifted.remainders(self._lift(vectors)), vectors.nrows)

    def solve(self, vectors: Columns, run: Run) -> Columns | None:
        """Return what the matrix takes to ``vectors``, if they are all members."""
        vectors = vectors.over(self.ring)
        if not vectors.nnz:
            return Columns.zero(self.matrix.ncols, vectors.ncols)
        if self.remainders(vectors).nnz:
            return None
        found = self._lower(self.lifted.combinations(self._lift(vectors)), self.matrix.ncols)
        images = product(self.matrix, found, self.ring, run)
        if list(images.chains(self.ring)) != list(vectors.chains(self.ring)):
            raise ArithmeticError(f"Singular has failed to solve a linear system over {self.ring}")
        return found

    def _lift(self, matrix: Columns) -> list[Vector]:
        lift = affine(self.ring).lift
        return [{i: lift(a) for i, a in chain.items()} for chain in matrix.chains(self.ring)]

    def _lower(self, vectors: list[Vector], nrows: int) -> Columns:
        lower = affine(self.ring).lower
        chains = ({i: lower(f) for i, f in v.items() if i < nrows} for v in vectors)
        return Columns.from_chains(nrows, chains, self.ring)


def nonzero_columns(matrix: Columns) -> Columns:
    return matrix.take_columns(np.flatnonzero(np.diff(matrix.starts)))


def preimage(matrix: Columns, target: Columns, ring: Ring, run: Run) -> Columns:
    """Return generators of the vectors that ``matrix`` takes into the span of ``target``."""
    syzygies = Span(beside(matrix, target), ring).syzygies(run)
    return nonzero_columns(rows_between(syzygies, 0, matrix.ncols))


def without_units(relations: Columns, ring: Ring, run: Run) -> tuple[np.ndarray, Columns]:
    """Return the generators that no unit entry expresses by the others, and the relations between them."""
    contraction = contract_in_rounds(lone(relations, ring), ring, run.unrecorded())
    return contraction.critical(0), nonzero_columns(contraction.small.boundaries(1, None, run))


def irredundant(matrix: Columns, ring: Ring, run: Run) -> Columns:
    """Return some of the columns, with the same span; as few as possible if they are homogeneous."""
    matrix = nonzero_columns(matrix.over(ring))
    if matrix.ncols < 2:
        return matrix
    if is_laurent(ring):
        # Syzygies survive localization, and Singular needs half as many variables before it.
        polynomials = ring.polynomial_ring()
        syzygies = Span(in_polynomials(matrix, ring), polynomials).syzygies(run).over(ring)
    else:
        syzygies = Span(matrix, ring).syzygies(run)
    return matrix.take_columns(without_units(syzygies, ring, run)[0])


def in_polynomials(matrix: Columns, ring: Ring) -> Columns:
    """Return the nonzero columns of a matrix over a Laurent ring, ``cleared``, over its polynomial ring."""
    polynomials, matrix = ring.polynomial_ring(), cleared(matrix, ring)
    return replace(matrix, values=pack([polynomials(a.dict()) for a in matrix.values], polynomials))


def cleared(relations: Columns, ring: Ring) -> Columns:
    """Over a Laurent ring, scale each column to polynomials that no variable divides all of."""
    if not is_laurent(ring):
        return relations
    columns = []
    for chain in nonzero_columns(relations).chains(ring):
        least = map(min, zip(*(exponents for a in chain.values() for exponents in terms(a))))
        unit = ring.prod(ring(x ** -int(e)) for x, e in zip(ring.gens(), least))
        first = terms(chain[min(chain)])
        unit = -unit if first[max(first)] == -1 else unit
        columns.append({i: unit * a for i, a in chain.items()})
    return Columns.from_chains(relations.nrows, columns, ring)
