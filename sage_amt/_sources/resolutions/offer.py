"""The small complex that a bar or Hochschild complex offers to the planner."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._kernel.resolutions import corner, square
from ..._kernel.syzygies import MOST_MODULUS
from ..._matrices.columns import Ring, is_integral
from ..._run import Declined, Run, thresholds
from ..._sage import ZZ
from ..source import Source
from . import groups, monoids
from .algebras import compiled_complex, presented
from .anick import Anick
from .compared import OfMonoid
from .work import Meter

if TYPE_CHECKING:
    from ..algebraic.tensor import TensorSource


def resolved(source: TensorSource, ring: Ring, top: int, run: Run) -> Source:
    """Return a complex with the homology of ``source`` over ``ring`` below the degree ``top``."""
    cells = source.size(top)
    if source.algebra is None:
        return _of_monoid(source, ring, top, Meter(run, cells // thresholds.BAR_CELLS_PER_TERM))
    return _of_algebra(source, top, Meter(run, cells // thresholds.HOCHSCHILD_CELLS_PER_TERM))


def _of_monoid(source: TensorSource, ring: Ring, top: int, meter: Meter) -> Source:
    own, is_trivial = source.ring, source.module is None
    table = square(corner(source.monoid())) if is_trivial else source.monoid_table()
    meter.spend(len(source.letters) ** 2 // thresholds.ENTRIES_PER_TERM)
    is_group = 1 < len(table) <= MOST_MODULUS and (np.sort(table) == np.arange(len(table))).all()
    is_small_field = is_integral(own) and 0 < own.characteristic() <= MOST_MODULUS and own.is_field()
    if is_group and (own is ZZ or is_small_field):
        action = np.ones((len(table), 1, 1), np.int64) if is_trivial else _matrices(source, meter)
        if own is ZZ:
            return groups.lattice_complex(table, action, ring, top, meter)
        return groups.modular_complex(table, action, own, top, meter)
    if is_trivial:
        return monoids.trivial_complex(table, top, meter)
    matched = OfMonoid(source)
    matched.reach(top, meter.allowed - meter.spent)
    return matched.complex(range(top + 1))


def _matrices(source: TensorSource, meter: Meter) -> Any:
    n, rank = len(source.letters), source.module_size
    meter.run.require(24 * (n + 1) * rank**2, "the matrices of the module")
    meter.spend(n * rank)
    matrices = np.zeros((n + 1, rank, rank), object)
    matrices[n] = np.identity(rank, object)
    for (x, a), image in source.tables[1].items():
        matrices[x, list(image), a] = list(image.values())
    return matrices


def _of_algebra(source: TensorSource, top: int, meter: Meter) -> Source:
    algebra = presented(source, source.generators(), meter)
    resolution = Anick(algebra.system, algebra.module)
    if is_integral(source.ring):
        with suppress(OverflowError):
            return compiled_complex(algebra, resolution, top, meter, source)
    if resolution.count(top) * (thresholds.TERMS_PER_CHAIN + source.module_size) > meter.allowed:
        raise Declined("Anick's resolution is not much smaller")
    return resolution.complex(resolution.chains(top))
