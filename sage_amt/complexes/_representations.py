"""From the forms in which users have a representation to a matrix on each edge."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import Any

from .._matrices.columns import Ring
from .._rings.units import proved_inverse
from .._sage import ZZ, matrix
from ._tables import checked_ring
from ._transport import Cells

# isort: split
from sage.categories.map import Map
from sage.structure.element import Matrix, get_coercion_model, parent


def edge_matrices(cells: Cells, representation: Any, base_ring: Ring) -> tuple[dict[int, Any], Any]:
    """Return the matrices of the edges that have one, by their numbers, and the identity matrix."""
    group = None
    if isinstance(representation, Map):
        group = representation.domain()
        representation = [representation(g) for g in group.gens()]
    elif (
        isinstance(representation, Mapping)
        and representation
        and hasattr(first := next(iter(representation)), "Tietze")
    ):
        group = first.parent()
        given = {g.Tietze(): value for g, value in representation.items()}  # equality may be undecidable
        if set(given) != {g.Tietze() for g in group.gens()}:
            raise ValueError(f"a representation needs one matrix for each of the generators {group.gens()}")
        representation = [given[g.Tietze()] for g in group.gens()]
    if isinstance(representation, (list, tuple)):
        images, one = _matrices(dict(enumerate(representation, 1)), base_ring, "the generator number")
        letters = {sign * i: pair[sign < 0] for i, pair in images.items() for sign in (1, -1)}
        words = _words(cells, group, len(images))
        return {e: prod((letters[i] for i in word), start=one) for e, word in words.items()}, one
    if not isinstance(representation, Mapping):
        if not callable(representation):
            raise TypeError(
                f"expected matrices on the edges or on the fundamental group, not {representation!r}"
            )
        representation = {edge: representation(edge) for edge in cells.labels(1)}
    images, one = _matrices(representation, base_ring, "the edge")
    found: dict[int, Any] = {}
    for label, pair in images.items():
        edge, sign = cells.edge(label)
        if found.setdefault(edge, pair[sign < 0]) != pair[sign < 0]:
            raise ValueError(f"the edge {label!r} is given twice, with matrices that do not agree")
    return found, one


def _matrices(given: Mapping[Any, Any], base_ring: Ring, what: str) -> tuple[dict[Any, Any], Any]:
    """Return each value as a matrix over one ring with its inverse, and the identity matrix."""
    values = {key: _as_matrix(value) for key, value in given.items()}
    if base_ring is None:
        base_ring = get_coercion_model().common_parent(ZZ, *{M.base_ring() for M in values.values()})
    ring, n = checked_ring(base_ring), next((M.nrows() for M in values.values()), 1)
    if not ring.is_exact():
        raise ValueError(f"{ring} is inexact: local coefficients need an exact ring")
    pairs = {}
    for key, value in values.items():
        if value.dimensions() != (n, n):
            raise ValueError(f"the matrix of {what} {key!r} must be {n} x {n}, square and like the first")
        M = matrix(ring, n, n, [ring(a) for a in value.list()])
        if (unit := proved_inverse(M.det(), ring)) is None:
            raise ValueError(f"the matrix of {what} {key!r} is not invertible over {ring}")
        pairs[key] = M, matrix(ring, [[unit]]) if n == 1 else M.adjugate() * unit
    return pairs, matrix.identity(ring, n)


def _as_matrix(value: Any) -> Any:
    if isinstance(value, Matrix):
        return value
    if hasattr(value, "matrix") and not hasattr(value, "is_unit"):  # of a group of matrices or permutations
        return matrix(value.matrix())
    if hasattr(value, "to_cycles") and hasattr(value, "to_matrix"):  # a Permutation, which acts on columns
        return value.to_matrix().transpose()
    if hasattr(value, "tolist"):  # from NumPy
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        return matrix(value)
    if not (isinstance(value, (int, float)) or hasattr(parent(value), "characteristic")):
        raise TypeError(f"expected a matrix, a scalar or a permutation, not {value!r}")
    return matrix([[value]])


def edge_generators(cells: Cells) -> tuple[Any, list[int]]:
    """Return Sage's unsimplified fundamental group, and the edges that are its generators."""
    X = cells.wrapper._sage()
    if not hasattr(X, "fundamental_group"):
        raise TypeError("Sage has no fundamental group of this complex: give the matrices of its edges")
    if not X.is_connected():
        raise ValueError("the complex is not connected: give the matrices of its edges")
    graph = X.graph()

    def number(edge: Any) -> int:
        return cells.edge(edge[2] if hasattr(X, "face_data") else edge[:2])[0]

    tree = set(map(number, graph.min_spanning_tree()))
    listed = graph.edges(sort=False) if hasattr(X, "face_data") else graph.edge_iterator()
    edges = [e for e in map(number, listed) if e not in tree]
    if not edges:
        return None, []
    # Sage does not say which edges it has taken. These are they if they give the very same relators.
    group, letter = X.fundamental_group(simplify=False), {e: i for i, e in enumerate(edges, 1)}
    relators = set()
    for first, second in cells.sides():
        word = [letter[e] for e in first if e in letter] + [-letter[e] for e in second if e in letter]
        relators.add(_cyclic(word))
    if group.ngens() != len(edges) or relators - {()} != {_cyclic(r.Tietze()) for r in group.relations()} - {
        ()
    }:
        raise NotImplementedError("cannot match Sage's generators with edges: give the matrices of the edges")
    return group, edges


def _cyclic(letters: Any) -> tuple[int, ...]:
    """Return a normal form, up to conjugation, of a word of at most three letters."""
    word = list(map(int, letters))
    for a in word[:]:
        if a in word and -a in word:
            word.remove(a)
            word.remove(-a)
    return min((tuple(word[i:] + word[:i]) for i in range(len(word))), default=())


def _words(cells: Cells, group: Any, count: int) -> dict[int, Any]:
    """Return the edges as words in the generators of ``group``, by default the simplified one."""
    whole, edges = edge_generators(cells)
    if whole is None:
        expected, words = 0, []
    elif group is not None and _presentation(group) == _presentation(whole):
        expected, words = count, [(i + 1,) for i in range(count)]
    else:
        simplify = whole.simplification_isomorphism()
        if group is not None and _presentation(group) != _presentation(simplify.codomain()):
            raise ValueError(f"{group} is not the fundamental_group() of the complex")
        expected, words = simplify.codomain().ngens(), [simplify(g).Tietze() for g in whole.gens()]
    if count != expected:
        raise ValueError(f"the fundamental group has {expected} generators, but there are {count} matrices")
    return dict(zip(edges, words))


def _presentation(group: Any) -> Any:
    if not hasattr(group, "relations"):
        return (group.ngens(), []) if hasattr(group.one(), "Tietze") else None
    return group.ngens(), [r.Tietze() for r in group.relations()]
