"""
The classes of a bar or Hochschild complex, from a small resolution in the degrees that have many cells.

Such a degree has the generators of the small complex, and the others those of the listed one. Either kind can
be seen in the other complex. Cells are not numbered on the way, since 32 bits may not hold their numbers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from math import inf
from typing import TYPE_CHECKING, Any

from .._homology.carried import CarriedClasses
from .._homology.principal import ground_of
from .._matrices.columns import Columns, Ring
from .._results.groups import spanned_groups
from .._rings.principal import is_principal
from .._run import Run, thresholds
from .._run.kept import running
from .._sage import ZZ, private
from .._sources.algebraic.graded import MOST_NUMBERED, refuse_above
from .._sources.algebraic.tensor import TensorSource
from .base import Wrapper
from .monoids import tiny_monoid_homology
from .reading import read_terms

# isort: split
from sage.structure.sage_object import SageObject

if TYPE_CHECKING:
    from .._sources.resolutions.comparison import Comparison, Words
    from .chain import AMTChainComplex

_BYTES_PER_TERM = 400


class ResolvedMethods(Wrapper):
    """Only a wrapper that ``_resolves`` does so: those that the releases stored keep their classes."""

    _source: Any

    def _has_cells_of(self, other: Wrapper) -> bool:
        """Compare the structure constants where the cells are many. A resolution depends on nothing else."""
        sources: Any = self._source, other._source
        if not all(hasattr(X, "algebra") and X.size(X.top + 1) >= self._many(False) for X in sources):
            return super()._has_cells_of(other)
        first, second = (
            (X.ring, X.letters, X.module, X.tables, X.algebra and (X.algebra.unit, X.algebra.table))
            for X in sources
        )
        return first == second

    def _tiny_homology(self, dim: Any, ring: Ring, cohomology: bool, reduced: bool) -> Any:
        source = self._source
        if type(source) is not TensorSource or source.module is not None:
            return None
        return tiny_monoid_homology(source, dim, ring, cohomology)

    def _may_resolve(self, k: int | None) -> bool:
        if not self._resolves or k is None:
            return False
        cells, above, many = self._source.size(k), self._source.size(k + 1), self._many(True)
        # Programs count on cocycles that are chains wherever the cells can be listed.
        return above >= self._many(False) and (cells <= many or above > thresholds.LISTED_SHARE * many)

    def _many(self, for_cochains: bool) -> int:
        cells = thresholds.COCHAIN_CELLS if for_cochains else thresholds.CLASSES_RESOLVED
        return cells * (1 if self._source.algebra is None else thresholds.GRADED_SHARE)

    def _is_resolved(self, k: int | None, ring: Ring, run: Run) -> bool:
        if k is None or not self._may_resolve(k):
            return False
        source: Any = self._source

        def decide() -> bool:
            if self._variant(ring) is not source or not (is_principal(ring) or ground_of(source, ring)):
                return False
            cells, of_monoid = source.size(k + 1), self._source.algebra is None
            per_term = (
                thresholds.BAR_CELLS_PER_TERM_OF_MAPS if of_monoid else thresholds.HOCHSCHILD_CELLS_PER_TERM
            )
            reach = partial(self._comparison, k + 1, cells // per_term)
            return bool(
                run.attempt("resolution", "", reach, lambda F: f"{cells:,} -> {F.size(k + 1):,} cells")
            )

        return self._cached(run.strategy.marked(("is resolved", ring, k)), decide)

    def _comparison(self, top: int, allowed: float = inf) -> Comparison:
        from .._sources.resolutions.compared import comparison

        found = self._cached("comparison", partial(comparison, self._source))
        found.reach(top, allowed)
        return found

    def _classes_at(self, k: int, ring: Ring, run: Run, cohomology: bool, reduced: bool) -> Any:
        if not self._is_resolved(k, ring, run):
            return super()._classes_at(k, ring, run, cohomology, reduced)
        listed = partial(Wrapper._classes_at, self, k, ring, cohomology=cohomology, reduced=reduced)
        maps = (partial(each, k, ring, cohomology) for each in (self._to_listed, self._from_listed))
        return _Listed(listed, self._small_classes(k, ring, run, cohomology), *maps)

    def _small_classes(self, k: int, ring: Ring, run: Run, cohomology: bool) -> Any:
        """Return the classes of any degree, with their chains in the small complex."""
        if not self._is_resolved(k, ring, run):
            maps = (partial(each, k, ring, cohomology) for each in (self._from_listed, self._to_listed))
            return CarriedClasses(self._classes(k, ring, run, cohomology), *maps)
        window = range(max(k - 1, 0), k + 2)
        small = self._cached(
            ("small", k), lambda: Wrapper._from_source(self._comparison(k + 1).complex(window))
        )
        return small._classes_at(k, ring, run, cohomology, False)

    def _to_listed(self, k: int, ring: Ring, dual: bool, small: Columns) -> Columns:
        source = self._source
        refuse_above(MOST_NUMBERED, source, range(k, k + 1))
        chains = (self._comparison(k).to_words(k, chain, ring, dual) for chain in small.chains(ring))
        numbered = ({source.cell(cell[0], cell[1:]): c for cell, c in words.items()} for words in chains)
        return Columns.from_chains(source.size(k), numbered, ring)

    def _from_listed(self, k: int, ring: Ring, dual: bool, listed: Columns) -> Columns:
        F = self._comparison(k)
        chains = (F.from_words(k, self._words(k, chain), ring, dual) for chain in listed.chains(ring))
        return Columns.from_chains(F.size(k), chains, ring)

    def _words(self, k: int, terms: dict[int, Any]) -> Words:
        cells = map(partial(self._source.word, k), terms)
        return {(m, *word): value for (m, word), value in zip(cells, terms.values())}

    def _read_words(self, k: int, chain: Any, ring: Ring) -> Words:
        return self._words(
            k, {cell: ring(c) for cell, c in read_terms(self, k, chain, Run.current()).items()}
        )

    def _chain_of_words(self, k: int, words: Words, ring: Ring) -> Any:
        from .cell_chains import CellChains

        terms = {self._source.name(cell[0], cell[1:]): ring(value) for cell, value in words.items()}
        return private.combination(CellChains(self, ZZ(k), ring), terms)

    def _column(self, degree: Any, *arguments: Any) -> Columns:
        if self._resolves and (k := self._grading.position(degree)) is not None:
            refuse_above(MOST_NUMBERED, self._source, range(k, k + 1))
        return super()._column(degree, *arguments)

    def _differential_of_words(self, k: int, chain: Any, ring: Ring, dual: bool, run: Run) -> Any:
        words = self._source.differential(k, self._read_words(k, chain, ring), ring, dual, run)
        return self._chain_of_words(k + 1 if dual else k - 1, words, ring)

    def _representatives(self, k: int, small: Columns, ring: Ring, cohomology: bool) -> list[Any]:
        """Return chains of the small complex in the user's cells."""
        if cohomology and self._source.size(k) > self._many(True):
            return [Cocycle(self, k, ring, cochain) for cochain in small.chains(ring)]
        chains = (self._comparison(k).to_words(k, chain, ring, cohomology) for chain in small.chains(ring))
        return [self._chain_of_words(k, words, ring) for words in chains]

    def _coordinates(self, k: int, chain: Any, ring: Ring, cohomology: bool, run: Run) -> Columns:
        """Return the class of a cycle of the user's, in a resolved degree."""
        F, co = self._comparison(k), "co" * bool(cohomology)
        if isinstance(chain, Cocycle):
            if not (cohomology and chain._k == k and chain._complex == self):
                raise ValueError(f"{chain} is no {co}chain of degree {k} of this complex")
            if not ring.has_coerce_map_from(chain._ring):
                raise TypeError(f"no natural map from {chain._ring} to {ring}")
            small = {cell: ring(value) for cell, value in chain._cochain.items()}
        else:
            words = self._read_words(k, chain, ring)
            if self._source.differential(k, words, ring, cohomology, run):
                raise ValueError(f"the {co}chain of degree {k} is not a {co}cycle")
            small = F.from_words(k, words, ring, cohomology)
        column = Columns.from_chains(F.size(k), [small], ring)
        return self._small_classes(k, ring, run, cohomology).coordinates(column, run)

    def _generators(
        self: Any, degrees: Sequence[Any], ring: Ring, run: Run, cohomology: bool, reduced: bool
    ) -> list[list[tuple[Any, Any]]]:
        found = {}
        for degree in degrees:
            if self._is_resolved(k := self._position(degree), ring, run):
                classes = self._small_classes(k, ring, run, cohomology)
                cycles = self._representatives(k, classes.generators(run), ring, cohomology)
                found[degree] = list(zip(spanned_groups(ring, classes), cycles))
        others = [degree for degree in degrees if degree not in found]
        listing: AMTChainComplex = super()  # type: ignore[assignment]
        found.update(zip(others, listing._generators(others, ring, run, cohomology, reduced)))
        return [found[degree] for degree in degrees]


class _Listed(CarriedClasses):
    """The classes of a resolved degree, in the numbered cells. Only a listing finds what a cycle bounds."""

    def __init__(self, listed: Callable[..., Any], *arguments: Any) -> None:
        super().__init__(*arguments)
        self._listed = listed

    @property
    def source(self) -> Any:
        return self._listed(run=Run.current()).source

    def some_generators(self, numbers: Any, run: Run) -> Columns:
        return self.generators(run).take_columns(numbers)

    def bounding(self, cycles: Columns, run: Run) -> Columns:
        return self._listed(run=run).bounding(cycles, run)


class Cocycle(SageObject):
    r"""
    A cocycle on too many cells to be listed. ``c[cell]``, or ``c(cell)``, is its value on one.

    Anything else that a chain can do is left to the chain with these values, which does list them.

    EXAMPLES::

        sage: from sage_amt.complexes import bar
        sage: A = bar([[i ^^ j for j in range(4)] for i in range(4)], 20)
        sage: cocycles = [c for _, c in A.cohomology(20, GF(2), generators=True)]; cocycles[0]
        Cocycle of degree 20 over Finite Field of size 2
        sage: any(c[(1,) * 20] for c in cocycles)
        True
    """

    def __init__(self, A: Any, k: int, ring: Ring, cochain: dict[int, Any]) -> None:
        self._complex, self._k, self._ring, self._cochain = A, k, ring, cochain

    def _repr_(self) -> str:
        return f"Cocycle of degree {self._k} over {self._ring}"

    def __call__(self, cell: Any, **options: Any) -> Any:
        with running(options):
            (word,) = self._complex._read_words(self._k, {cell: 1}, ZZ)
            return self._complex._comparison(self._k).value(self._cochain, word, self._ring)

    __getitem__ = __call__

    @cached_property
    def _chain(self) -> Any:
        A, k = self._complex, self._k
        with running({}) as run:
            run.require(_BYTES_PER_TERM * A._source.size(k), f"a cochain on {A._source.size(k):,} cells")
            return A._chain_of_words(
                k, A._comparison(k).to_words(k, self._cochain, self._ring, True), self._ring
            )

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in dir(self._complex._chain_of_words(self._k, {}, self._ring)):
            raise AttributeError(f"a cocycle has no attribute {name!r}")
        # Asking whether there is such a method must list nothing.
        return lambda *arguments, **options: getattr(self._chain, name)(*arguments, **options)

    def __bool__(self) -> bool:
        return True  # or Python would list the values, to take their number

    def __iter__(self) -> Iterator[Any]:
        return iter(self._chain)

    def __len__(self) -> int:
        return len(self._chain)

    def __neg__(self) -> Any:
        return -self._chain

    def __add__(self, other: Any) -> Any:
        return self._chain + (other._chain if isinstance(other, Cocycle) else other)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, scalar: Any) -> Any:
        return scalar * self._chain

    __radd__, __rmul__ = __add__, __mul__
