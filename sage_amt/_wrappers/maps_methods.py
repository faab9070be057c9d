"""The methods of a wrapper that give its reduction and the classes of cycles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._matrices.columns import Ring
from .._run import Run

if TYPE_CHECKING:
    from .._maps.reduction import Reduction
    from .._maps.view import View


class MapMethods:
    def reduction(
        self: Any,
        base_ring: Ring = None,
        *,
        reduced: bool = False,
        subcomplex: Any = None,
        short: bool = False,
        **options: Any,
    ) -> Reduction:
        """
        Return a homotopy equivalence with a small complex, as a :class:`~sage_amt.Reduction`.

        INPUT:

        - ``base_ring`` -- any exact commutative ring (default: that of the complex)
        - ``reduced`` -- boolean (default: ``False``); reduce the augmented chain complex
        - ``subcomplex`` -- reduce the chain complex relative to it
        - ``short`` -- boolean (default: ``False``); over ``ZZ``, give the least complex, with short maps

        EXAMPLES::

            sage: import sage_amt
            sage: R = sage_amt.complexes.chessboard(5, 5).reduction(GF(3)); R
            Reduction of 1545 cells to 59 over Finite Field of size 3
            sage: R.sizes()
            {0: 1, 1: 0, 2: 1, 3: 57, 4: 0}
            sage: sage_amt.complexes.chessboard(5, 5).reduction(short=True).complex().differential(3).dict()
            {(0, 56): 3}
        """
        from .._maps.reduction import Reduction

        return Reduction(self, base_ring, reduced, subcomplex, short=short, **options)

    def homology_class(
        self: Any,
        dim: Any,
        cycle: Any,
        base_ring: Ring = None,
        *,
        cohomology: bool = False,
        subcomplex: Any = None,
        reduced: bool | None = None,
        **options: Any,
    ) -> Any:
        """
        Return the class of a cycle: its coordinates in the generators that :meth:`homology` gives.

        The coordinate of a torsion generator is reduced modulo its order.

        INPUT:

        - ``dim`` -- the degree
        - ``cycle`` -- a chain as ``generators=True`` gives, a dictionary of cells and coefficients,
          or a vector in the basis of :meth:`chain_complex`
        - ``base_ring``, ``cohomology``, ``subcomplex``, ``reduced`` -- as for :meth:`homology`

        EXAMPLES::

            sage: import sage_amt
            sage: A = sage_amt.wrap(simplicial_complexes.KleinBottle())
            sage: (_, a), (_, b) = A.homology(1, generators=True)
            sage: A.homology_class(1, 3 * a - 4 * b)
            (1, -4)
        """
        from .._maps.cycles import dense_vector, homology_class

        with Run(**options) as run:
            view = _view(self, base_ring, subcomplex, reduced)
            if self._resolves and self._is_resolved(k := self._position(dim), view.ring, run):
                return dense_vector(self._coordinates(k, cycle, view.ring, cohomology, run), view.ring)
            return homology_class(view, dim, cycle, cohomology, run)

    def bounding_chain(
        self: Any,
        dim: Any,
        cycle: Any,
        base_ring: Ring = None,
        *,
        cohomology: bool = False,
        subcomplex: Any = None,
        reduced: bool | None = None,
        **options: Any,
    ) -> Any:
        """
        Return a chain whose boundary is ``cycle``; the arguments are those of :meth:`homology_class`.

        EXAMPLES::

            sage: import sage_amt
            sage: A = sage_amt.wrap(simplicial_complexes.RealProjectivePlane())
            sage: (_, z), = A.homology(1, generators=True)
            sage: A.bounding_chain(1, 2 * z).boundary() == 2 * z
            True
            sage: A.bounding_chain(1, z)
            Traceback (most recent call last):
            ...
            ValueError: the cycle is not a boundary: its class is not zero
        """
        from .._maps.cycles import bounding_chain

        with Run(**options) as run:
            return bounding_chain(_view(self, base_ring, subcomplex, reduced), dim, cycle, cohomology, run)

    def shorten(
        self: Any,
        dim: Any,
        cycle: Any,
        base_ring: Ring = None,
        *,
        effort: Any = 1,
        cohomology: bool = False,
        subcomplex: Any = None,
        reduced: bool | None = None,
        **options: Any,
    ) -> Any:
        """
        Return a short cycle in the class of ``cycle``: never a longer one, but not always the shortest.

        The length of a chain over ``ZZ`` is the sum of the absolute values of its coefficients. Modulo a
        number, which must be less than `2^{31}`, it is the number of its terms. The search takes time in
        proportion to ``effort``, a positive integer. The other arguments are those of :meth:`homology_class`.

        EXAMPLES::

            sage: import sage_amt
            sage: A = sage_amt.AMTSimplicialComplex([[0, 1], [0, 4], [1, 2, 4], [2, 3, 4]])
            sage: z = A.shorten(1, {(0, 1): 1, (1, 2): 1, (2, 3): 1, (3, 4): 1, (0, 4): -1})
            sage: sorted(z)
            [((0, 1), 1), ((0, 4), -1), ((1, 4), 1)]
        """
        from .._maps.cycles import shorter_cycle

        with Run(**options) as run:
            view = _view(self, base_ring, subcomplex, reduced)
            return shorter_cycle(view, dim, cycle, cohomology, effort, run)


def _view(wrapper: Any, base_ring: Ring, subcomplex: Any, reduced: bool | None) -> View:
    from .._maps.view import View

    reduced = subcomplex is None and (wrapper._reduced if reduced is None else reduced)
    return View(wrapper._frozen()._relative(subcomplex), base_ring, reduced)
