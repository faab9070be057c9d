"""What a wrapper holds and caches, and the private calls that the layers above it make."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from .._homology.classes import Classes, ExtendedClasses, classes_of
from .._homology.contraction import contract
from .._homology.groups import Invariants
from .._homology.invariants import invariants
from .._homology.principal import ground_of
from .._homology.short import ShortClasses, short_classes
from .._kernel.chains import column_dicts
from .._kernel.conversion import uncollected
from .._matrices.columns import Cells, Columns, Ring
from .._rings.kinds import kernel_ring
from .._rings.principal import is_principal
from .._rings.towers import check_coefficients, ground, is_floating
from .._run import Run
from .._sage import ZZ, private
from .._sage.pickles import renewed
from .._sources.contraction import Contraction
from .._sources.converted import converted
from .._sources.source import Source
from .floating import integral
from .grading import Grading
from .reading import read_chain
from .sage_complex import chain_complex_of

# isort: split
from sage.homology.chain_complex import ChainComplex_class
from sage.modules.free_module import FreeModule
from sage.structure.sage_object import SageObject

if TYPE_CHECKING:
    from .._sources.algebraic.translates import Translates
    from .._sources.symmetric import SymmetricSource

_BYTES_PER_TERM = 64

W = TypeVar("W", bound="Wrapper")


class Wrapper(SageObject):
    """A source with the user's degrees, ring and cells. Caches are filled only with finished results."""

    _reduced = False  # the default of ``reduced``
    _resolves = False  # whether classes may come from a small resolution; see ``resolved.py``
    _symmetric: SymmetricSource | None = None  # the source with the symmetries that the user has given
    _shortens = False  # a wrapper from a release without short generators keeps the bases of its classes

    def _hold(
        self,
        source: Source,
        grading: Grading,
        wrapped: Any = None,
        ring: Ring = None,
        reported: range | None = None,
        name: str | None = None,
    ) -> None:
        self._source, self._grading, self._wrapped = source, grading, wrapped
        self._base_ring = source.ring if ring is None else ring
        self._reported, self._name, self._shortens = reported, name, True
        self._known: dict[tuple[Any, ...], dict[int, Invariants]] = {}  # small, so kept in pickles
        self._cache: dict[Any, Any] = {}

    @classmethod
    def _from_source(
        cls: type[W],
        source: Source,
        ring: Ring = None,
        *,
        sign: int = 1,
        shift: int = 0,
        reported: range | None = None,
        name: str | None = None,
    ) -> W:
        """Wrap a complex whose degree ``k`` is the user's ``sign * k + shift``, right in ``reported``."""
        self = cls.__new__(cls)
        self._hold(source, Grading(sign, shift), None, ring, reported, name)
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_cache": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(renewed(state, state["_base_ring"]))

    def __hash__(self) -> int:
        return hash((type(self), self._base_ring, self._source.degrees()))

    def __eq__(self, other: Any) -> bool:
        if type(self) is not type(other):
            return False
        A, B = self._frozen(), other._frozen()
        if A is B or A._is_sage() != B._is_sage():
            return A is B
        frames = [(X._base_ring, X._reported, vars(X._grading), X._source.degrees()) for X in (A, B)]
        if frames[0] != frames[1]:
            return False
        try:
            if A._source is B._source or pickle.dumps(A._source) == pickle.dumps(B._source):
                return True
        except (pickle.PicklingError, AttributeError, TypeError):  # a source may hold a lambda
            pass
        return A._has_cells_of(B)

    def _has_cells_of(self, other: Wrapper) -> bool:
        return all(_same_cells(self._source, other._source, k) for k in self._source.degrees())

    def _frozen(self: W) -> W:
        """Return a wrapper of the complex as it is now, which will never change."""
        return self

    def _is_sage(self) -> bool:
        """Return whether this wraps a Sage object, whose bases and chains it then uses."""
        return self._wrapped is not None

    def _sage(self) -> Any:
        """Return the Sage object that this stands for, immutable, if there is one."""
        return self._wrapped

    def _ring(self, base_ring: Ring, inexact: bool = False) -> Ring:
        """Return the coefficients; a question that needs no arithmetic in them allows ``inexact`` ones."""
        ring, own = self._base_ring if base_ring is None else base_ring, self._source.ring
        for each in (own, ring):
            if each is ZZ:
                continue
            private.make_hashable(each)
            check_coefficients(each)
            if each.is_exact() or (inexact and own is ZZ and ground(ring) is not None):
                continue
            if each is ring or not is_floating(own):
                raise ValueError(f"{each} is inexact: this needs an exact ring, such as ZZ, QQ or GF(p)")
        return ring

    def _degrees(self) -> list[Any]:
        """Return the degrees that a question about all of them is answered in."""
        from .._results.table import in_order

        shown = self._source.degrees() if self._reported is None else self._reported
        degrees = (self._grading.degree(k) for k in shown if self._source.size(k))
        return in_order([self._grading.group(degree) for degree in degrees if degree is not None])

    def _position(self, degree: Any) -> int | None:
        """Return the source's degree, refusing one whose homology is spoilt by truncation."""
        k = self._grading.position(degree)
        if self._reported is not None and k not in self._reported:
            cells = self._source.degrees()
            beyond = k is None or (
                cells.stop > self._reported.stop
                if k >= self._reported.stop
                else cells.start < self._reported.start
            )
            if beyond:
                shown = sorted(self._grading.degree(k) for k in self._reported)
                there = f"only in degrees {shown[0]} to {shown[-1]}" if shown else "in no degree"
                raise ValueError(f"the complex is truncated: its homology is known {there}, not in {degree}")
        return k

    def _size(self, degree: Any) -> int:
        k = self._grading.position(degree)
        return 0 if k is None else self._source.size(k)

    def _relative(self: W, subcomplex: Any) -> W:
        """Return the wrapper of the quotient by ``subcomplex``."""
        if subcomplex is not None:
            raise TypeError("only a cell complex has subcomplexes; for chain complexes use sage_amt.Pair")
        return self

    def _variant(self, ring: Ring, reduced: bool = False, subcomplex: Any = None) -> Source:
        """Return the source whose reduction over ``ring`` answers a question with these arguments."""
        if subcomplex is not None:
            return self._relative(subcomplex)._variant(ring)
        if reduced and not self._reduced:
            raise TypeError("only a cell complex has reduced homology")
        source: Any = self._source
        if reduced:
            return self._cached("augmented", source.augmented)
        if source.ring is ZZ or source.ring is ring:
            return source
        names = {k: self._grading.degree(k) for k in source.degrees()}
        if is_floating(source.ring):
            return self._cached("integral", lambda: integral(source, names, Run.current()))
        if ring.has_coerce_map_from(source.ring):
            return source
        return self._cached(("converted", ring), lambda: converted(source, ring, names, Run.current()))

    def _for_groups(self, ring: Ring, run: Run) -> Source:
        """Return the source for a question that needs no chains."""
        source = self._variant(ring)
        if self._symmetric is None or "symmetry" in run.strategy.without:
            return source
        if why := self._symmetric.obstacle(ring) if source is self._source else "the entries are converted":
            run.decline("symmetry", why)
            return source
        return self._symmetric

    def _cached(self, key: Any, compute: Any) -> Any:
        if key not in self._cache:
            self._cache[key] = compute()
        return self._cache[key]

    def _invariants(
        self, positions: Iterable[int], ring: Ring, run: Run, cohomology: bool, reduced: bool
    ) -> Mapping[int, Invariants]:
        known = self._known.setdefault(run.strategy.marked((ring, bool(cohomology))), {})
        missing = [k for k in positions if k not in known]
        if missing:
            source = self._variant(ring)
            with run.step(
                "cohomology" if cohomology else "homology", _asked(source, ring, run), heading=True
            ):
                if is_principal(ring) or ground_of(source, ring) is not None:
                    found = invariants(self._for_groups(ring, run), ring, missing, run, cohomology)
                else:  # a presentation refers to the generators
                    found = {k: self._classes_at(k, ring, run, cohomology, False).invariants for k in missing}
            if run.doubts:  # not remembered, so that it never comes without its warning
                known = dict(known)
            known.update(found)
        if not reduced:
            return known
        if 0 in known and known[0].presentation():
            return {**known, 0: self._classes_at(0, ring, run, cohomology, True).invariants}
        if self._source.bounds().stop <= 0:
            return {**known, -1: Invariants(1)}
        return {**known, 0: Invariants(known[0].rank - 1)} if 0 in known else known

    def _may_resolve(self, k: int | None) -> bool:
        """Return whether degree ``k`` is large enough for generators from a small resolution."""
        return False

    def _is_resolved(self, k: int | None, ring: Ring, run: Run) -> bool:
        """Return whether it has those."""
        return False

    def _translates(self, k: int, ring: Ring, run: Run) -> Translates | None:
        """Return the pieces whose translates make up a large graded complex around degree ``k``."""
        source = self._variant(ring)
        if not hasattr(source, "grading") or not run.allows("grading"):
            return None
        from .._sources.algebraic.translates import translates

        return self._cached(run.strategy.marked(("translates", ring, k)), lambda: translates(source, k, run))

    def _contraction(self, k: int, ring: Ring, run: Run, cohomology: bool, reduced: bool) -> Contraction:
        """Return the contraction of degree ``k``, which serves homology and cohomology."""

        def compute() -> Contraction:
            if pieces := self._translates(k, ring, run):
                from .._reduction.translated import TranslatedContraction

                run.route.note("grading", True, f"{len(pieces.pieces):,} pieces for {sum(pieces.counts):,}")
                return TranslatedContraction(pieces, ring, k, cohomology, run)
            source = self._variant(ring, reduced)
            if is_principal(ring) or kernel_ring(source.ring) is not None:
                return contract(source, ring, run, range(k, k + 1))
            # The generic engine reduces all degrees at once.
            key = run.strategy.marked(("contraction", ring, None, bool(reduced)))
            return self._cached(key, lambda: contract(source, ring, run))

        return self._cached(run.strategy.marked(("contraction", ring, k, bool(reduced))), compute)

    def _classes(
        self,
        degree: Any,
        ring: Ring,
        run: Run,
        cohomology: bool = False,
        reduced: bool = False,
        subcomplex: Any = None,
    ) -> Classes | None:
        """Return the classes of one degree, from its own contraction: earlier calls do not affect them."""
        if subcomplex is not None:
            return self._relative(subcomplex)._classes(degree, ring, run, cohomology)
        k = self._position(degree)
        if k is None:
            return None
        cohomology, reduced = bool(cohomology), bool(reduced and k <= 0)
        plain = partial(self._classes_at, k, ring, cohomology=cohomology, reduced=reduced)
        if (
            ring is not ZZ
            or not self._shortens
            or self._is_resolved(k, ZZ, run)
            or not run.allows("shortening")
        ):
            return plain(run)

        def group(dual: bool) -> Invariants:
            proved = run.under(run.strategy._replace(proof=True))
            known, j = self._known.get(proved.strategy.marked((ZZ, cohomology)), {}), k + 2 * cohomology - 1
            if dual != cohomology and k in known and j in known and not reduced:  # universal coefficients
                return Invariants(known[k].rank, known[j].torsion)
            return self._invariants([k], ZZ, proved, dual, reduced)[k]

        def compute() -> Classes:
            if self._translates(k, ZZ, run):
                return ShortClasses(plain(run), is_listed=False)
            return short_classes(self._variant(ZZ, reduced), k, cohomology, plain, group, run)

        return self._cached(run.strategy.marked(("short classes", k, cohomology, reduced)), compute)

    def _classes_at(self, k: int, ring: Ring, run: Run, cohomology: bool, reduced: bool) -> Classes:
        def compute() -> Classes:
            if (below := ground_of(self._variant(ring), ring)) is not None:
                return ExtendedClasses(self._classes_at(k, below, run, cohomology, reduced), ring)
            return classes_of(self._contraction(k, ring, run, cohomology, reduced), k, run, cohomology)

        return self._cached(
            run.strategy.marked(("classes", ring, k, bool(cohomology), bool(reduced))), compute
        )

    def _order(self, k: int, run: Run) -> Cells | None:
        """Return the cells in the order of the basis of ``chain_complex()``, unless that is their own."""
        return None

    def _label(self, k: int, cell: int) -> Any:
        return self._labels(k, [cell], Run.current())[0]

    def _labels(self, k: int, cells: Any, run: Run) -> list[Any]:
        source: Any = self._variant(self._source.ring, self._reduced and k < 0)
        if hasattr(source, "labels"):
            return source.labels(k, cells, run)
        return [source.label(k, cell) for cell in cells]

    def _chain_complex(self, ring: Ring, run: Run, cochain: bool = False, augmented: bool = False) -> Any:
        source = self._variant(ring, augmented)
        if isinstance(self._wrapped, ChainComplex_class) and ring is self._base_ring and not cochain:
            return self._wrapped
        return self._cached(
            ("chain complex", ring, bool(cochain), bool(augmented)),
            lambda: chain_complex_of(source, self._grading, ring, run, cochain, self._order),
        )

    def _elements(
        self,
        degree: Any,
        columns: Columns,
        ring: Ring,
        run: Run,
        cohomology: bool = False,
        source: Source | None = None,
    ) -> list[Any]:
        """Return chains as ``generators=True`` shows them; the rows are the cells of ``source``."""
        k = self._grading.position(degree)
        if k is None or not columns.ncols:
            return []
        if source is not None and k >= 0 and columns.nrows != self._source.size(k):
            columns = self._included(k, columns, source, run)
        run.require(_BYTES_PER_TERM * columns.nnz, f"{columns.ncols} chains with {columns.nnz} terms")
        return uncollected(self._chains, degree, k, columns, ring, run, cohomology)

    def _included(self, k: int, columns: Columns, quotient: Source, run: Run) -> Columns:
        """Return chains of a quotient by a subcomplex as chains of the whole."""
        used, rows = np.unique(columns.rows, return_inverse=True)
        cells = np.array(
            [self._source.index(k, quotient.label(k, cell)) for cell in used.tolist()], np.uint32
        )
        size = self._source.size(k)
        return Columns.from_entries(size, columns.ncols, cells[rows], columns.columns(), columns.values)

    def _chains(
        self, degree: Any, k: int, columns: Columns, ring: Ring, run: Run, cohomology: bool
    ) -> list[Any]:
        if type(self._source).label is not Source.label or self._reduced:
            from .cell_chains import CellChains

            return CellChains(self, degree, ring)._from_columns(columns, run)
        C = self._chain_complex(ring, run, cohomology)
        module = FreeModule(ring, columns.nrows, sparse=True)
        vectors = [module(entries) for entries in column_dicts(columns, None, ring)]
        for vector in vectors:
            vector.set_immutable()
        return [C({degree: vector}) for vector in vectors]

    _column = read_chain

    def _oriented(self, k: int, label: Any) -> tuple[int, int]:
        """Return the number of a cell, and -1 if the label names it with the other orientation, else 1."""
        return self._variant(self._source.ring, self._reduced and k < 0).index(k, label), 1


def _asked(source: Source, ring: Ring, run: Run) -> str:
    """Return the heading of a route, if anyone looks."""
    return f"{source.summary()}, over {_ring_name(ring)}" if run.route.is_watched else ""


def _ring_name(ring: Ring) -> str:
    try:
        return str(ring)
    except ValueError:  # Python refuses to print a modulus of thousands of digits
        return "the integers modulo a large number"


def _same_cells(first: Source, second: Source, k: int) -> bool:
    if first.size(k) != second.size(k):
        return False
    if any(first.label(k, cell) != second.label(k, cell) for cell in range(first.size(k))):
        return False
    a, b = (source.boundaries(k, None, Run.current()).over(source.ring) for source in (first, second))
    return all(np.array_equal(getattr(a, part), getattr(b, part)) for part in ("starts", "rows", "values"))
