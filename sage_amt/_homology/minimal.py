"""
The minimal model of a complex over ZZ: the least complex that is equivalent to it, with short maps f and g.

Its basis in a degree is: the torsion cycles, the free cycles, and the chains that bound multiples of the
torsion cycles below. These are the columns of f, and the rows of g are dual cochains. Both come from
reductions modulo numbers where one over ZZ would have large coefficients.

The kernel of g has no homology. With p = 1 - f g, let s give a cycle of it p of a chain that bounds it. Then
h = s (p - s d p) is the homotopy.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .._matrices.columns import Cells, Columns
from .._matrices.entries import Indices, integers
from .._matrices.stacking import beside, diagonal_matrix
from .._reduction.arithmetic import difference, product
from .._run import Run
from .._sage import ZZ
from .._smith.transforms.diagonalization import Diagonalization
from .._sources.contraction import Contraction
from .._sources.source import Source, StoredSource
from .classes import Classes
from .contraction import contract
from .groups import Invariants
from .invariants import invariants
from .modular import less
from .short import contractions, short_classes
from .smith_pairs import Pairs, bocksteins, made_dual, smith_pairs

Result = TypeVar("Result")


class MinimalModel(Contraction):
    """Only the groups are found at once. The basis does not consist of cells, so ``critical`` only counts."""

    def __init__(self, source: Source, run: Run) -> None:
        self.source, self.ring, self._strategy = source, ZZ, run.strategy._replace(proof=True)
        self._groups = invariants(source, ZZ, source.degrees(), run.under(self._strategy))
        self._made: dict[tuple[Any, ...], Any] = {}
        sizes = {k: len(self._orders(k) + self._orders(k - 1)) + H.rank for k, H in self._groups.items()}
        matrices = {}
        for k in source.degrees()[1:]:
            d = diagonal_matrix(integers(self._orders(k - 1)))
            d = beside(Columns.zero(d.nrows, sizes[k] - d.ncols), d)
            matrices[k] = d.spread_rows(np.arange(d.nrows), sizes[k - 1])
        self.small = StoredSource(ZZ, sizes, matrices)

    def critical(self, k: int) -> Cells:
        return np.arange(self.small.size(k), dtype=np.uint32)

    def f(self, k: int, chains: Columns, run: Run, dual: bool = False) -> Columns:
        if dual:
            return product(self._chains(k, self.critical(k), run).transpose(), chains, ZZ, run)
        used = np.unique(chains.rows)
        return product(self._chains(k, used, run), chains.take_rows(used), ZZ, run)

    def g(self, k: int, chains: Columns, run: Run, dual: bool = False) -> Columns:
        cochains = self._once(self._cochains, k, run=run)
        return product(cochains if dual else cochains.transpose(), chains, ZZ, run)

    def h(self, k: int, chains: Columns, run: Run, dual: bool = False) -> Columns:
        if dual:
            return product(self._once(self._transposed_homotopy, k, run=run), chains, ZZ, run)
        chains = self._projected(k, chains, run)
        boundaries = product(self.source.boundaries(k, None, run), chains, ZZ, run)
        return self._section(k, difference(chains, self._section(k - 1, boundaries, run), run), run)

    def _transposed_homotopy(self, k: int, run: Run) -> Columns:
        return self.h(k, Columns.basis(self.source.size(k)), run).transpose()

    def _projected(self, k: int, chains: Columns, run: Run) -> Columns:
        return difference(chains, self.f(k, self.g(k, chains, run), run), run)

    def _section(self, k: int, cycles: Columns, run: Run) -> Columns:
        if not cycles.nnz:
            return Columns.zero(self.source.size(k + 1), cycles.ncols)
        return self._projected(k + 1, self._once(self._plain, k, False, run=run).bounding(cycles, run), run)

    def _once(self, make: Callable[..., Result], *arguments: Any, run: Run) -> Result:
        if (key := (make.__name__, *arguments)) not in self._made:
            self._made[key] = make(*arguments, run.under(self._strategy))
        return self._made[key]

    def _group(self, k: int, cohomology: bool = False) -> Invariants:
        free, torsion = (self._groups.get(j, Invariants(0)) for j in (k, k - cohomology))
        return Invariants(free.rank, torsion.torsion)

    def _orders(self, k: int) -> list[int]:
        return [int(d) for d, m in self._group(k).torsion for _ in range(m)]

    def _contraction(self, k: int, run: Run) -> Contraction:
        return contract(self.source, ZZ, run, range(k, k + 1))

    def _plain(self, k: int, cohomology: bool, run: Run) -> Classes:
        return Classes(self._once(self._contraction, k, run=run), k, run, cohomology)

    def _classes(self, k: int, cohomology: bool, run: Run) -> Classes:
        def plain(run: Run) -> Classes:
            return self._once(self._plain, k, cohomology, run=run)

        if not run.allows("shortening"):
            return plain(run)
        return short_classes(self.source, k, cohomology, plain, partial(self._group, k), run)

    def _pairs(self, k: int, run: Run) -> Pairs:
        def plain(run: Run) -> Classes:
            return self._once(self._plain, k, False, run=run)

        return smith_pairs(self.source, k, self._orders(k), contractions(self.source, k, run), plain, run)

    def _free(self, k: int, cohomology: bool, numbers: Indices, run: Run) -> Columns:
        """Return some generators of the free part."""
        if not len(numbers):
            return Columns.zero(self.source.size(k), 0)
        classes = self._once(self._classes, k, cohomology, run=run)
        return classes.some_generators(len(self._orders(k - cohomology)) + numbers, run.under(self._strategy))

    def _chains(self, k: int, numbers: Any, run: Run) -> Columns:
        """Return the columns of f with these ``numbers``, which increase."""
        torsion, rank = len(self._orders(k)), self._group(k).rank
        parts = np.split(numbers.astype(np.int64), np.searchsorted(numbers, [torsion, torsion + rank]))
        found = [self._free(k, False, parts[1] - torsion, run)]
        if len(parts[0]):
            found.insert(0, self._once(self._pairs, k, run=run).cycles.take_columns(parts[0]))
        if len(parts[2]):
            chains = self._once(self._pairs, k - 1, run=run).chains
            found.append(chains.take_columns(parts[2] - torsion - rank))
        return beside(*found)

    def _cochains(self, k: int, run: Run) -> Columns:
        """Return the rows of g. The first two kinds are corrected by the cocycles that follow them."""

        def vanishing_on(chains: Columns, duals: Columns, cochains: Columns) -> Columns:
            return less(cochains, duals, product(chains.transpose(), cochains, ZZ, run), run)

        numbers, last = np.arange(self._group(k).rank), Columns.zero(self.source.size(k), 0)
        cycles, cocycles = (self._free(k, cohomology, numbers, run) for cohomology in (False, True))
        values = Diagonalization(product(cycles.transpose(), cocycles, ZZ, run), ZZ, run)
        inverse = values.solve(Columns.basis(len(numbers)), run)
        assert inverse is not None  # the free parts of homology and cohomology are dual
        found, chains = product(cocycles, inverse, ZZ, run), last
        if below := self._orders(k - 1):
            cochains = self._once(self._cochains, k - 1, run=run).take_columns(np.arange(len(below)))
            last = bocksteins(self.source.boundaries(k, None, run).transpose(), cochains, below, run)
            chains = self._once(self._pairs, k - 1, run=run).chains
        found, others = beside(vanishing_on(chains, last, found), last), beside(cycles, chains)
        if not (orders := self._orders(k)):
            return found
        pairs = self._once(self._pairs, k, run=run)
        first = vanishing_on(others, found, pairs.cochains)
        return beside(made_dual(first, orders, beside(pairs.cycles, others), run), found)
