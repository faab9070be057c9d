"""Maps induced on homology and cohomology."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._matrices.columns import Ring
from .._run import Run
from .chain_maps import ChainMap, SimplicialMap, read_map
from .morphism import HomologyMap, induced

# isort: split
from sage.categories.morphism import IdentityMorphism
from sage.homology.chain_complex import ChainComplex_class
from sage.matrix.special import identity_matrix as identity


def induced_map(
    phi: Any,
    dim: Any,
    base_ring: Ring = None,
    cohomology: bool = False,
    *,
    reduced: bool = False,
    domain: Any = None,
    codomain: Any = None,
    **options: Any,
) -> HomologyMap:
    r"""
    Return the map that ``phi`` induces on the homology of degree ``dim``.

    Its matrix refers to the generators that ``homology(dim, generators=True)`` gives for the wrappers
    of the two complexes.

    INPUT:

    - ``phi`` -- a morphism of chain complexes, simplicial complexes or simplicial sets; or a
      dictionary or function on the vertices of ``domain``
    - ``dim`` -- a degree
    - ``base_ring`` -- any ring that has homology here (default: that of the complexes, or ``ZZ``)
    - ``cohomology`` -- boolean (default: ``False``); return the map on cohomology, which goes backwards
    - ``reduced`` -- boolean (default: ``False``); for cell complexes, use reduced homology
    - ``domain``, ``codomain`` -- for a map of vertices, two simplicial complexes or their wrappers.
      This form is much faster than building Sage's morphism, and reuses the work kept in a wrapper.
    - ``options`` -- those of any call; the map keeps them for its later work

    OUTPUT: a :class:`~sage_amt.HomologyMap`

    EXAMPLES::

        sage: import sage_amt
        sage: S = simplicial_complexes.Sphere(2)
        sage: reflection = Hom(S, S)({0: 1, 1: 0, 2: 2, 3: 3})
        sage: sage_amt.induced_map(reflection, 2).matrix()
        [-1]

    Transposing a chessboard, on `H_2 = \ZZ/3`::

        sage: A = sage_amt.complexes.chessboard(5, 5)
        sage: phi = sage_amt.induced_map(lambda square: square[::-1], 2, domain=A, codomain=A)
        sage: phi.domain(), (phi * phi).is_identity()
        (C3, True)
    """
    with Run(**options) as run:
        if isinstance(phi, IdentityMorphism) and isinstance(C := phi.domain(), ChainComplex_class):
            ranks = {k: C.free_module_rank(k) for k in C.differential()}
            phi = phi.parent()({k: identity(C.base_ring(), n, sparse=True) for k, n in ranks.items()})
        chain_map = read_map(phi, base_ring, reduced, run)
        if chain_map is not None and (domain is not None or codomain is not None):
            raise TypeError("a morphism has its own domain and codomain")
        if chain_map is None:
            if domain is None or codomain is None or not (isinstance(phi, Mapping) or callable(phi)):
                raise TypeError(
                    "expected a chain map, a simplicial map, or a map of vertices with domain= and codomain="
                )
            chain_map = SimplicialMap(phi, domain, codomain, base_ring, reduced, run)
        n = chain_map.domain.grading.element(dim)
        for degree in (n, chain_map.domain.grading.plus(n, -1)):
            chain_map.check(degree, run)
        return on_homology(chain_map, n, cohomology, run)


def on_homology(phi: ChainMap, n: Any, cohomology: bool, run: Run) -> HomologyMap:
    return induced(phi.matrix(n, run), (phi.domain, n), (phi.codomain, n), cohomology, run)
