"""The interface between a complex and its reduction."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from math import inf
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from .._kernel.base import NativeSource, boundaries
from .._matrices.columns import Cells, Columns, Ring
from .._run import Declined, Run, thresholds
from .._sage import ZZ
from .signed.eigenspaces import eigenspaces

if TYPE_CHECKING:
    from .._kernel.tiny import Counted
    from .contraction import Contraction

Pieces = Sequence[tuple["Source", int]]  # complexes with multiplicities


class Source(ABC):
    """
    A finite complex of free modules over ``ring``, whose differential lowers the degree by one.

    The cells of degree ``k`` are numbered from 0, in the order that the steepness matching uses.
    A source pickles as a small description: what it has computed is left behind.
    """

    ring: Ring = ZZ

    @abstractmethod
    def degrees(self) -> range:
        """Return a range outside which there are no cells."""

    def bounds(self) -> range:
        """Return a range that holds ``degrees()``, and is known without any work."""
        return self.degrees()

    @abstractmethod
    def size(self, k: int) -> int:
        """Return the number of cells of degree ``k``, for any integer ``k``."""

    def estimate(self, top: int) -> float:
        """Return about how many cells a listing up to the degree ``top`` goes through, if that is known."""
        return inf

    def summary(self) -> str:
        """Return the size in a few words, for the record of the route; nothing is listed for it."""
        return f"{sum(map(self.size, self.degrees())):,} cells"

    def native(self, degrees: range, run: Run) -> NativeSource | None:
        """Return the compiled form, good for the cells of ``degrees`` at least, if there is one."""
        return None

    def boundaries(self, k: int, cells: Cells | None, run: Run) -> Columns:
        """Return the columns ``cells`` (``None``: all) of the differential that leaves degree ``k``."""
        native = self.native(range(k - 1, k + 1), run)
        if native is None:
            raise NotImplementedError("a source without a compiled form gives its own boundaries")
        return Columns(*boundaries(native, k, cells, run))

    def label(self, k: int, cell: int) -> Hashable:
        """Return the user's name of a cell."""
        return cell

    def index(self, k: int, label: Any) -> int:
        """Return the number of the cell called ``label``; raise ``KeyError`` if there is none."""
        if label not in range(self.size(k)):
            raise KeyError(label)
        return int(label)

    # The rest are offers to the planner. A source makes one by overriding it, and may raise ``Declined``.

    def offers(self, name: str) -> bool:
        return getattr(type(self), name) is not getattr(Source, name)

    def tiny_homology(self) -> tuple[Counted, ...]:
        """Return the rank and the torsion of the unreduced homology over ZZ, in each degree from 0."""
        raise Declined

    def scanned(self, ring: Ring, run: Run) -> Source | None:
        """Return a small complex with the same homology over ``ring``, built one crossing at a time."""
        raise Declined

    def by_necklaces(self, top: int, run: Run) -> Source | None:
        """Return a sum with the same homology in the degrees below ``top``, most of which is only counted."""
        raise Declined

    def resolved(self, ring: Ring, top: int, run: Run) -> Source:
        """Return a small complex with the same homology over ``ring`` in the degrees below ``top``."""
        raise Declined

    def by_duality(self, run: Run) -> Source:
        """Return the homology itself, as a complex without differentials."""
        raise Declined

    def dual_degree(self) -> int:
        """Return n, if each differential d_k is equivalent to the transpose of d_(n + 1 - k)."""
        raise Declined

    def collapsed(self, run: Run) -> Source:
        """Return a subcomplex of the same homotopy type."""
        raise Declined

    def in_better_order(self, run: Run) -> Source:
        """Return an isomorphic complex whose order of cells reduces better."""
        raise Declined

    def arranged(self, modulus: int, run: Run) -> Source:
        """Return a complex that is isomorphic modulo ``modulus``, or over ZZ for 0, and reduces better."""
        raise Declined

    def swept(self, run: Run) -> Source:
        """Return a small complex with the same homology, found one star at a time."""
        raise Declined

    def matched(self, top: int | None, run: Run) -> Contraction:
        """Return a contraction that lists no cells, if that beats listing them up to the degree ``top``."""
        raise Declined

    def summands(self) -> Sequence[Summand]:
        """Return direct summands that together make the complex, or nothing if it is not split."""
        return ()

    def isotypes(self, degrees: range, run: Run) -> Pieces:
        """Return, like ``summands``, complexes that together give the homology of ``degrees``."""
        return [(summand, 1) for summand in self.summands()]

    def isotypes_up_to_symmetry(self, degrees: range, run: Run) -> Pieces:
        """Return the same with one piece for all that a symmetry maps to each other."""
        raise Declined

    def symmetry_cost(self, top: int, run: Run) -> float:
        """Return about how many operations ``eigenspaces`` takes."""
        raise Declined

    def eigenspaces(self, p: int, top: int, run: Run) -> Pieces:
        """
        Return complexes over ZZ whose sum is this one once ``p`` is inverted.

        They may end at the degree ``top``. They come from symmetries of the order ``p``, which is 2 or 3.
        """
        raise Declined


class Summand(Source):
    """A direct summand of a source, spanned by some of its cells."""

    @abstractmethod
    def cells(self, k: int) -> Cells:
        """Return the numbers, increasing, that the cells of degree ``k`` have in the whole complex."""


class Sum(Source):
    """Some complexes, each taken several times, or taken away from another. It is only there to be split."""

    def __init__(self, ring: Ring, pieces: Pieces) -> None:
        self.ring, self.pieces = ring, pieces

    def degrees(self) -> range:
        return self.pieces[0][0].degrees()

    def size(self, k: int) -> int:
        return sum(times * piece.size(k) for piece, times in self.pieces)

    def isotypes(self, degrees: range, run: Run) -> Pieces:
        return self.pieces


# Kept outside the sources, whose attributes go into pickles and name checkpoints.
_EIGENSPACES: WeakKeyDictionary[Source, dict[tuple[int, int], Pieces]] = WeakKeyDictionary()


class MatrixSource(Source):
    """A complex that shows no structure but its matrices. Its symmetries are sought in those."""

    def estimate(self, top: int) -> float:
        return sum(map(self.size, self.degrees()))

    def symmetry_cost(self, top: int, run: Run) -> float:
        if self.ring is not ZZ:
            raise Declined("the entries are not integers")
        cells = sum(self.size(k) for k in self.degrees() if k <= top)
        return max(thresholds.LEAST_SYMMETRY_COST, thresholds.SIGNED_CELL_COST * cells)

    def eigenspaces(self, p: int, top: int, run: Run) -> Pieces:
        known = _EIGENSPACES.setdefault(self, {})
        if (p, top) not in known:
            degrees = [k for k in self.degrees() if k <= top]
            given = self._symmetries(p, 2 * sum(map(self.size, degrees)))
            found = eigenspaces({k: self.boundaries(k, None, run) for k in degrees}, p, given, run)
            ring = self.ring if self.ring.characteristic() else ZZ
            known[p, top] = [(_Eigenspace(ring, {k: d[k].ncols for k in degrees}, d), 1) for d in found]
        return known[p, top]

    def _symmetries(self, p: int, points: int) -> Sequence[Any] | None:
        """Return commuting ones of the order ``p`` on the first ``points``, unless they are to be sought."""
        return None


class StoredSource(MatrixSource):
    """A complex given by the number of its cells and its matrices; a missing matrix is zero."""

    def __init__(self, ring: Ring, sizes: Mapping[int, int], matrices: Mapping[int, Columns]) -> None:
        self.ring = ring
        self._sizes = dict(sizes)
        self._matrices = dict(matrices)

    def degrees(self) -> range:
        return range(min(self._sizes), max(self._sizes) + 1) if self._sizes else range(0)

    def size(self, k: int) -> int:
        return self._sizes.get(k, 0)

    def boundaries(self, k: int, cells: Cells | None, run: Run) -> Columns:
        whole = self._matrices.get(k) or Columns.zero(self.size(k - 1), self.size(k))
        return whole if cells is None else whole.take_columns(cells)

    def symmetry_cost(self, top: int, run: Run) -> float:
        entries = sum(d.nnz for k, d in self._matrices.items() if k <= top)
        return max(super().symmetry_cost(top, run), thresholds.SIGNED_ENTRY_COST * entries)


class _Eigenspace(StoredSource):
    symmetry_cost = Source.symmetry_cost  # it is not split again
