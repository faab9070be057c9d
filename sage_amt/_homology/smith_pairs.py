"""
The entries above 1 in the Smith form of a differential over ZZ, with short chains and cochains behind them.

Such an entry d comes with a chain b and a cochain whose boundary and coboundary it divides. Only their
residues modulo d matter, and a reduction modulo a number gives those. The cochains are then dual to the
cycles boundary(b) / d modulo d, and a few of their values are changed by multiples of d to make that exact.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from .._matrices.columns import Columns, Ring
from .._matrices.entries import balanced, integers, row_lengths, support
from .._matrices.stacking import beside, diagonal_matrix, rows_between, stacked
from .._reduction.arithmetic import add, difference, product
from .._run import Declined, Run, thresholds
from .._sage import ZZ, Zmod
from .._smith.transforms.diagonalization import Diagonalization
from .._sources.contraction import Contraction
from .._sources.source import Source
from .classes import Classes
from .modular import Primary, divided, less
from .short import descended, moves_of


class Pairs(NamedTuple):
    """The boundary of each chain is its cycle times its order. The cochains are dual to the cycles."""

    cycles: Columns
    chains: Columns
    cochains: Columns


def smith_pairs(
    source: Source,
    k: int,
    orders: list[int],
    contraction: Callable[[Ring], Contraction],
    plain: Callable[[Run], Classes],
    run: Run,
) -> Pairs:
    """Return those of the torsion in degree ``k``. If the modular way declines, ``plain`` gives them."""
    d = source.boundaries(k + 1, None, run)

    def modular() -> tuple[Columns, Columns]:
        chains, cochains = _residues(k, orders, contraction, run)
        chains = _annealed(chains, orders, source.boundaries(k + 2, None, run), d, run)
        before = source.boundaries(k, None, run).transpose()
        cochains = _annealed(cochains, orders, before, d.transpose(), run)
        return chains, made_dual(cochains, orders, bocksteins(d, chains, orders, run), run)

    found = run.attempt("shortening", f"the torsion of d{k + 1}", modular, lambda _: "modulo its orders")
    if found is None:
        classes = plain(run)
        cycles = classes.some_generators(np.arange(len(orders)), run)
        found = classes.bounding(_scaled(cycles, orders, run), run), classes.torsion_coordinates(run)
    cycles = bocksteins(d, found[0], orders, run)
    signs = np.where(cycles.values[cycles.starts[:-1]] < 0, -1, 1)
    return Pairs(*(_scaled(part, signs, run) for part in (cycles, *found)))


def _residues(
    k: int, orders: list[int], contraction: Callable[[Ring], Contraction], run: Run
) -> tuple[Columns, Columns]:
    """Return the chains and the cochains modulo their orders, put together from those at each prime."""
    if orders[-1] > thresholds.MODULAR_EXPONENT:
        raise Declined("it has a very large order")
    chains: list[Columns] = []
    cochains: list[Columns] = []
    for p, e in ZZ(orders[-1]).factor():
        part = Primary(contraction(Zmod(p ** (2 * e))), k, False, int(p), int(e), run)
        levels, own_chains, own_cochains = zip(*part.pivots(run))
        powers = [power for power, b in zip(levels, own_chains) for _ in range(b.ncols)]
        # The last orders are the largest, as are the last powers.
        rests = [d // power for d, power in zip(orders[-len(powers) :], powers)]
        idempotents = [rest * pow(rest, -1, power) for rest, power in zip(rests, powers)]
        for terms, own, factors in (chains, own_chains, rests), (cochains, own_cochains, idempotents):
            term = _scaled(beside(*own), factors, run)
            terms.append(beside(Columns.zero(term.nrows, len(orders) - len(powers)), term))
    plus = partial(add, ring=ZZ, run=run)
    return reduce(plus, chains), reduce(plus, cochains)


def _annealed(chains: Columns, orders: list[int], arriving: Columns, leaving: Columns, run: Run) -> Columns:
    """
    Shorten chains b together with their images z = ``leaving`` b / d, keeping their classes modulo d.

    A step adds to b a column of ``arriving``, or d times a cell, whose boundary then goes to z.
    """
    size, found = chains.nrows, []
    steps = thresholds.TORSION_STEPS * leaving.nnz // len(orders)
    for order in sorted(set(orders)):
        b = balanced(chains.take_columns(np.flatnonzero(integers(orders) == order)), order)
        pairs = stacked(b, divided(product(leaving, b, ZZ, run), order))
        moves = beside(
            stacked(arriving, Columns.zero(leaving.nrows, arriving.ncols)),
            stacked(diagonal_matrix(np.full(size, order)), leaving),
        )
        found.append(rows_between(descended(moves_of(moves, 0, run), pairs, steps, 1, run), 0, size))
    return beside(*found)


def made_dual(cochains: Columns, orders: list[int], chains: Columns, run: Run) -> Columns:
    """
    Return cochains that are dual to the first ``chains`` and vanish on the others.

    The given ones do so modulo their ``orders``. Their least residues are changed on a few cells.
    """
    moduli = integers(orders)[cochains.columns()]
    values = integers(cochains.values) % moduli
    cochains = replace(cochains, values=integers(np.where(values > moduli // 2, values - moduli, values)))
    cells, values_on = support(chains)[0], chains.transpose()
    cells = cells[np.argsort(row_lengths(chains)[cells], kind="stable")]  # those in few chains come first
    wanted = Columns.basis(chains.ncols, np.arange(len(orders)))
    excess = difference(product(values_on, cochains, ZZ, run), wanted, run)
    minors = Diagonalization(values_on.take_columns(cells), ZZ, run)
    if minors.rank < chains.ncols or len(minors.torsion()):
        raise Declined("the cycles span no direct summand")
    correction = minors.lift(minors.split(excess, run)[0], None, run)
    return less(cochains, Columns.basis(chains.nrows, cells), correction, run)


def bocksteins(d: Columns, chains: Columns, orders: list[int], run: Run) -> Columns:
    """Return the boundaries of ``chains``, each divided by its order."""
    images = product(d, chains, ZZ, run)
    return replace(images, values=integers(integers(images.values) // integers(orders)[images.columns()]))


def _scaled(matrix: Columns, factors: Any, run: Run) -> Columns:
    return product(matrix, diagonal_matrix(integers(factors)), ZZ, run)
