"""The public face of a Morse reduction."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from .._homology.groups import Invariants
from .._homology.invariants import invariants
from .._matrices.columns import Columns, Ring
from .._results.groups import homology_group
from .._results.table import HomologyTable
from .._run import Run
from .._run.kept import lasting, running, under_kept_options
from .._sage import ZZ, private
from .._sage.pickles import renewed
from .._sources.contraction import Contraction
from .._wrappers.grading import Strands
from .._wrappers.sage_complex import chain_complex_of
from .._wrappers.wrap import wrap
from .cycles import generators_of
from .equivalence import Equivalence
from .sage_maps import SparseChainMap, SparseContraction, sparse_vector
from .stored import Layer, StoredContraction, check_shapes, complex_of
from .verify import verify
from .view import View

# isort: split
from sage.homology.chain_complex import Chain_class
from sage.structure.sage_object import SageObject


class Reduction(SageObject):
    r"""
    A homotopy equivalence between a complex `C` and a small complex `C'`.

    The chain maps `f\colon C' \to C` and `g\colon C \to C'` and the homotopy `h` satisfy `gf = 1`,
    `1 - fg = \partial h + h \partial` and `hf = gh = hh = 0`. No entry of the differential of `C'`
    is a unit, so over a field it is zero. The maps are sparse, and computed when they are asked for.

    INPUT:

    - ``X`` -- a chain complex, a cell complex, or a wrapper of one
    - ``base_ring`` -- any exact commutative ring (default: that of ``X``)
    - ``reduced`` -- boolean (default: ``False``); for a cell complex, whether `C` is augmented
    - ``subcomplex`` -- for a cell complex, a subcomplex; `C` is then the relative chain complex
    - ``short`` -- boolean (default: ``False``); over ``ZZ``, make `C'` the least complex, in Smith form, with
      small coefficients in `f` and `g`. Its basis is then numbered, and does not consist of cells of `C`.
    - ``options`` -- ``threads``, ``progress`` and ``memory_limit``, which also hold for the maps

    EXAMPLES::

        sage: import sage_amt
        sage: R = sage_amt.wrap(simplicial_complexes.RealProjectivePlane()).reduction(); R
        Reduction of 31 cells to 3 over Integer Ring
        sage: R.homology()
        {0: Z, 1: C2, 2: 0}
        sage: R.verify()
        True
    """

    def __init__(
        self,
        X: Any,
        base_ring: Ring = None,
        reduced: bool = False,
        subcomplex: Any = None,
        *,
        short: bool = False,
        **options: Any,
    ) -> None:
        with Run(**options) as run:
            wrapper = wrap(X)._frozen()
            if subcomplex is not None:
                wrapper, reduced = wrapper._relative(subcomplex), False
            view = View(wrapper, base_ring, reduced)
            if short and view.ring is not ZZ:
                raise ValueError(f"short=True needs the ring ZZ, not {view.ring}")
            if short and view.grading.periodic:
                raise ValueError("short=True needs degrees that do not run in a circle")
            self._hold(Equivalence(view, run, is_minimal=bool(short)), run)

    def _hold(self, equivalence: Equivalence, run: Run) -> None:
        self._equivalence, self._view = equivalence, equivalence.view
        self._options = lasting(run)
        self._labels: dict[Any, list[Any]] | None = None
        self._made: dict[str, Any] = {}
        if equivalence.is_minimal:
            self._labels = {n: list(range(size)) for n, size in self.sizes().items()}

    @classmethod
    def _from_contraction(cls, view: View, contraction: Contraction) -> Reduction:
        self, run = cls.__new__(cls), Run.current()
        self._hold(Equivalence(view, run, contraction), run)
        return self

    @classmethod
    def _from_layers(
        cls,
        ring: Ring,
        grading_group: Any,
        step: Any,
        layers: Mapping[Any, Layer],
        labels: Mapping[Any, Sequence[Any]] | None = None,
    ) -> Reduction:
        """Rebuild a reduction from its matrices. Their shapes are checked, their identities are not."""
        grading = Strands(grading_group, grading_group(step))
        layers = {grading.element(n): layer for n, layer in layers.items()}
        check_shapes(layers, grading)
        layers = {n: layer for n, layer in layers.items() if layer.d.ncols}
        view = View(
            wrap(complex_of({n: layer.d for n, layer in layers.items()}, ring, grading, Run.current()))
        )
        self = cls._from_contraction(view, StoredContraction(view, layers))
        if labels is not None:
            self._labels = {n: list(labels.get(n, ())) for n in view.degrees()}
            if any(len(self._labels[n]) != len(layer.critical) for n, layer in layers.items()):
                raise ValueError("there must be one label for each critical cell")
        return self

    def _layers(self, run: Run) -> dict[Any, Layer]:
        return self._equivalence.layers(run)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_made": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(renewed(state, state["_view"].ring))

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Reduction)
            and self.critical_cells() == other.critical_cells()
            and self.h() == other.h()
        )

    def __hash__(self) -> int:
        return hash((self.base_ring(), frozenset(self.sizes().items())))

    def _repr_(self) -> str:
        cells = sum(map(self._view.size, self._view.degrees()))
        left = sum(self.sizes().values())
        return f"Reduction of {cells} cell{'s' * (cells != 1)} to {left} over {self.base_ring()}"

    def _run(self, **options: Any) -> AbstractContextManager[Run]:
        return running(options, self._options)

    def _once(self, name: str, make: Any) -> Any:
        if name not in self._made:
            with self._run() as run:
                self._made[name] = make(run)
        return self._made[name]

    def base_ring(self) -> Ring:
        """
        Return the ring of both complexes.

        EXAMPLES::

            sage: import sage_amt
            sage: sage_amt.Reduction(simplicial_complexes.Torus(), GF(3)).base_ring()
            Finite Field of size 3
        """
        return self._view.ring

    def grading_group(self) -> Any:
        """
        Return the group of the degrees.

        EXAMPLES::

            sage: import sage_amt
            sage: sage_amt.Reduction(simplicial_complexes.Torus()).grading_group()
            Integer Ring
        """
        return self._view.grading.group

    def degree_of_differential(self) -> Any:
        """
        Return the degree of both differentials; `h` has the opposite one.

        EXAMPLES::

            sage: import sage_amt
            sage: sage_amt.Reduction(simplicial_complexes.Torus()).degree_of_differential()
            -1
        """
        return self.grading_group()(self._view.grading.step)

    def source(self) -> Any:
        """
        Return `C` as a Sage chain complex.

        EXAMPLES::

            sage: import sage_amt
            sage: K = simplicial_complexes.Torus()
            sage: sage_amt.Reduction(K).source() == K.chain_complex()
            True
        """
        view = self._view
        return self._once(
            "source", lambda run: view.wrapper._chain_complex(view.ring, run, False, view.reduced)
        )

    def complex(self) -> Any:
        """
        Return `C'` as a Sage chain complex. Its basis is that of :meth:`critical_cells`.

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(simplicial_complexes.MooreSpace(5))
            sage: R.complex().differential(2).apply_map(abs)
            [5]
        """
        view = self._view
        return self._once(
            "complex", partial(chain_complex_of, self._equivalence.small, view.grading, view.ring)
        )

    @under_kept_options
    def critical_cells(self, dim: Any = None) -> Any:
        """
        Return the cells of `C` that the basis of `C'` comes from: by degree, or those of degree ``dim``.

        The cells of a plain chain complex are the indices of its basis. With ``short=True`` they are those of
        the basis of `C'`.

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(SimplicialComplex([[1, 2], [2, 3], [1, 3]]))
            sage: R.critical_cells()
            {0: [(1,)], 1: [(2, 3)]}
        """
        if dim is None:
            return {n: self.critical_cells(n) for n in self._view.degrees()}
        n = self._view.grading.element(dim)
        if self._labels is not None:
            return list(self._labels.get(n, ()))
        return self._view.labels(n, self._equivalence.critical(n))

    def sizes(self) -> dict[Any, Any]:
        """
        Return the rank of `C'` in each degree in which `C` has cells.

        EXAMPLES::

            sage: import sage_amt
            sage: sage_amt.Reduction(simplicial_complexes.Torus()).sizes()
            {0: 1, 1: 2, 2: 1}
        """
        return {n: ZZ(len(self._equivalence.critical(n))) for n in self._view.degrees()}

    def _maps(self, name: str) -> tuple[Any, Any]:
        """Return the functions that give the matrices of a map and the images of chains."""

        def call(function: Any, *arguments: Any) -> Columns:
            with self._run() as run:
                return function(name, *arguments, run)

        return partial(call, self._equivalence.matrix), partial(call, self._equivalence.apply_in_sage)

    def f(self) -> SparseChainMap:
        r"""
        Return the ``ChainComplexMorphism`` `f\colon C' \to C`.

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(simplicial_complexes.Sphere(1))
            sage: R.f().in_degree(1)
            [ 1]
            [-1]
            [ 1]
            sage: R.f()(R.complex()({1: [3]}))
            Chain(1:(3, -3, 3))
        """
        return self._once("f", lambda _: SparseChainMap(self.complex(), self.source(), *self._maps("f")))

    def g(self) -> SparseChainMap:
        r"""
        Return the ``ChainComplexMorphism`` `g\colon C \to C'`.

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(simplicial_complexes.KleinBottle())
            sage: (R.g() * R.f()).is_identity()
            True
        """
        return self._once("g", lambda _: SparseChainMap(self.source(), self.complex(), *self._maps("g")))

    def h(self) -> SparseContraction:
        """
        Return the ``ChainHomotopy`` `h` between the identity of `C` and `fg`.

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(simplicial_complexes.KleinBottle())
            sage: d, h = R.source().differential, R.h().in_degree
            sage: d(2) * h(1) + h(0) * d(1) == 1 - (R.f() * R.g()).in_degree(1)
            True
        """
        return self._once("h", lambda _: SparseContraction(self.g(), self.f(), *self._maps("h")))

    def lift(self, dim: Any, chain: Any, cohomology: bool = False) -> Any:
        """
        Return `f` of one chain of `C'`, in the form of ``generators=True``. No matrix is built.

        INPUT:

        - ``dim`` -- the degree of the chain
        - ``chain`` -- a vector, a chain of :meth:`complex`, or a dictionary on the critical cells
        - ``cohomology`` -- boolean (default: ``False``); take a cochain, and apply the transpose of `g`

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(simplicial_complexes.Sphere(1))
            sage: R.lift(1, {(1, 2): 1})
            (0, 1) - (0, 2) + (1, 2)
        """
        n = self._view.grading.element(dim)
        with self._run() as run:
            column = self._small_column(n, chain, run)
            image = self._equivalence.apply("g" if cohomology else "f", n, column, run, cohomology)
            return self._view.elements(n, image, cohomology, run)[0]

    def project(self, dim: Any, chain: Any, cohomology: bool = False) -> Any:
        """
        Return `g` of one chain of `C`, as a vector on the critical cells. No matrix is built.

        INPUT:

        - ``dim`` -- the degree of the chain
        - ``chain`` -- a chain as ``generators=True`` gives, a vector, or a dictionary on the cells
        - ``cohomology`` -- boolean (default: ``False``); take a cochain, and apply the transpose of `f`

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(simplicial_complexes.Sphere(1))
            sage: R.project(0, {(1,): 2, (2,): 3})
            (5)
        """
        n = self._view.grading.element(dim)
        with self._run() as run:
            column = self._view.column(n, chain, cohomology, run)
            image = self._equivalence.apply("f" if cohomology else "g", n, column, run, cohomology)
        return sparse_vector(image, self.base_ring())

    def homotopy(self, dim: Any, chain: Any, cohomology: bool = False) -> Any:
        """
        Return `h` of one chain of `C`, or its transpose of a cochain; the input is as for :meth:`project`.

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(SimplicialComplex([[0, 1], [1, 2]]))
            sage: R.homotopy(0, {(2,): 1})
            (0, 1) + (1, 2)
        """
        view, n = self._view, self._view.grading.element(dim)
        with self._run() as run:
            image = self._equivalence.apply("h", n, view.column(n, chain, cohomology, run), run, cohomology)
            return view.elements(view.grading.plus(n, 1 if cohomology else -1), image, cohomology, run)[0]

    def _small_column(self, n: Any, chain: Any, run: Run) -> Columns:
        ring, critical = self.base_ring(), self._equivalence.critical(n)
        if isinstance(chain, Chain_class):
            if any(other != n for other in private.chain_parts(chain)):
                raise ValueError(f"the chain has terms outside degree {n}")
            chain = chain.vector(n)
        if not isinstance(chain, Mapping):
            if len(chain) != len(critical):
                raise ValueError(
                    f"the chain has {len(chain)} coefficients, "
                    f"but degree {n} has {len(critical)} critical cells"
                )
            return Columns.from_chains(len(critical), [dict(enumerate(map(ring, chain)))], ring)
        if self._labels is None:
            cells, terms = critical.tolist(), self._view.column(n, chain, False, run).chain(0, ring)
        else:
            cells, terms = self.critical_cells(n), dict(chain)
        places = {cell: i for i, cell in enumerate(cells)}
        for cell in terms.keys() - places.keys():
            label = cell if self._labels is not None else self._view.labels(n, [cell])[0]
            raise ValueError(f"{label!r} is not a critical cell of degree {n}")
        return Columns.from_chains(len(cells), [{places[cell]: ring(c) for cell, c in terms.items()}], ring)

    def homology(
        self,
        dim: Any = None,
        base_ring: Ring = None,
        generators: bool = False,
        *,
        cohomology: bool = False,
        deg: Any = None,
        **options: Any,
    ) -> Any:
        """
        Return the homology of `C` and `C'`: by degree, or in degree ``dim``.

        It is reduced only if `C` is augmented. With ``generators``, each degree has a list of cyclic
        summands and their cycles in `C`, as in Sage. ``base_ring`` is a ring that the reduction's maps to.

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.Reduction(simplicial_complexes.KleinBottle())
            sage: R.homology(2, cohomology=True)
            C2
            sage: [group for group, cycle in R.homology(1, generators=True)]
            [C2, Z]
        """
        if dim is not None and deg is not None:
            raise TypeError("give the degree as dim or as deg, not both")
        view, dim = self._view, deg if dim is None else dim
        ring = view.ring if base_ring is None else view.wrapper._ring(base_ring)
        if ring is not view.ring:
            if not ring.has_coerce_map_from(view.ring):
                raise ValueError(f"a reduction over {view.ring} does not give the homology over {ring}")
            options = {**self._options, **options}
            return view.wrapper.homology(
                dim, ring, generators, cohomology=cohomology, reduced=view.reduced, **options
            )

        def group(degree: Any) -> Any:
            n = view.grading.element(degree)
            k = view.wrapper._position(n)
            if generators:
                return generators_of(view, n, cohomology, run)
            if k is None:
                return homology_group(ring, Invariants(0, ()))
            return homology_group(ring, invariants(self._equivalence.small, ring, [k], run, cohomology)[k])

        with self._run(**options) as run:
            if dim is not None and not view.grading.several(dim):
                return group(dim)
            degrees = view.reported() if dim is None else dim
            return HomologyTable({view.grading.element(n): group(n) for n in degrees})

    def cohomology(
        self, dim: Any = None, base_ring: Ring = None, generators: bool = False, **kwds: Any
    ) -> Any:
        """
        Return the cohomology; the arguments are those of :meth:`homology`.

        EXAMPLES::

            sage: import sage_amt
            sage: sage_amt.Reduction(simplicial_complexes.KleinBottle()).cohomology()
            {0: Z, 1: Z, 2: C2}
        """
        return self.homology(dim, base_ring, generators, cohomology=True, **kwds)

    def verify(self, **options: Any) -> bool:
        r"""
        Check the identities on the whole matrices, with arithmetic that the engines do not share.

        They are `\partial\partial = 0` in both complexes, that `f` and `g` are chain maps, `gf = 1`,
        `1 - fg = \partial h + h \partial` and `hf = gh = hh = 0`.

        OUTPUT: ``True``; otherwise an ``ArithmeticError`` names the identity, the degree and the entry

        EXAMPLES::

            sage: import sage_amt
            sage: sage_amt.Reduction(simplicial_complexes.KleinBottle(), Zmod(12)).verify()
            True
        """
        with self._run(**options) as run:
            verify(self._layers(run), self._view.grading, self.base_ring(), run)
        return True
