"""Diagonal forms of the differentials of one piece: the engine first, and then what its cores call for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from math import inf
from threading import Lock

from .._matrices.columns import Columns, Ring
from .._reduction.compiled import Leftover, eliminate_units
from .._reduction.reduce import leftovers, ordered
from .._rings.subrings import Subring, clear_denominators
from .._run import Declined, Run, thresholds
from .._sage import QQ, ZZ
from .._smith.integer.ladder import Origin, Primes, integer_diagonal, is_dense
from .._smith.integer.rational import Pivots, pivots_of, rational_pivots
from .._sources.source import Source, StoredSource
from .escalation import Alarm, Symmetry
from .light import LightRoute

Wanted = Mapping[int, Primes]  # for the differential that leaves each degree


class Cores:
    """
    The ``wanted`` differentials over ``ring``, which is a field or maps to ``subring``.

    ``Origin`` says what ``faithful`` means.
    """

    def __init__(
        self,
        source: Source,
        ring: Ring,
        subring: Subring | None,
        wanted: Wanted,
        symmetry: Symmetry,
        faithful: bool,
        run: Run,
    ) -> None:
        self._ring, self._subring, self._wanted, self._run = ring, subring, wanted, run
        # The engine treats its last differential apart, so that must not be one without columns.
        last = max((k for k in wanted if source.size(k)), default=min(wanted))
        self._differentials = range(min(wanted), last + 1)
        self._source = ordered(source, ring, run)
        self._symmetry, self._light = symmetry, LightRoute(self._source, ring, faithful, symmetry.consider)
        self.faithful = faithful
        self.units = subring.primes if subring and subring.inverted else ()
        self._left = {k: Leftover(0, Columns.zero(0, 0)) for k in wanted if k > last}
        self._rescued: dict[int, Counter[int]] = {}
        self._rational: dict[int, Pivots] = {}
        self._passes: set[range] = set()
        self._turn = Lock()  # the differentials may be on different threads

    def diagonals(self) -> list[dict[int, int]]:
        """Return the nonzero entries, counted, of each; raise ``Split`` if symmetry turns out to be due."""
        run = self._run
        alarm = self._alarm(partial(self._rescue, run=run))
        for stretch in self._for_the_engine():
            self._left.update(leftovers(self._source, self._ring, run, stretch, alarm))
        if self._symmetry.cost < inf:  # a split has to reach the caller, so it must be on this thread
            return [self._finished(k, run) for k in self._wanted]
        # One summand may hold most of the work; its differentials then go to the other threads.
        areas = [self._left[k].matrix.nrows * self._left[k].matrix.ncols for k in self._wanted]
        return run.share(self._finished, list(self._wanted), areas)

    def _for_the_engine(self) -> Iterator[range]:
        """Yield the differentials between those that are too dense for it."""
        first, source = self._differentials.start, self._source
        if (
            self._ring is ZZ
            and isinstance(source, StoredSource)
            and "dense" not in self._run.strategy.without
        ):
            for k in self._differentials:
                small = max(source.size(k - 1), source.size(k)) <= thresholds.DENSE_SIDE
                if small and self._primes(k) is None and is_dense(d := source.boundaries(k, None, self._run)):
                    self._left[k] = Leftover(0, d)
                    yield range(first, k)
                    first = k + 1
        yield range(first, self._differentials.stop)

    def _primes(self, k: int) -> Primes:
        if self._subring is None:
            return ()
        primes = self._wanted[k]
        return self._subring.primes if primes is None and not self._subring.inverted else primes

    def _finished(self, k: int, run: Run) -> dict[int, int]:
        units, core = self._left.pop(k)
        found = Counter({1: int(units)})
        if k in self._rescued:
            found = self._rescued[k]
        elif core.nnz:
            core = (
                run.on_caller(clear_denominators, core, self._ring)[1]
                if core.values.dtype == object
                else core
            )
            with run.step("core", f"d{k}, {core.nrows:,} x {core.ncols:,}", heading=True):
                found += integer_diagonal(core, self._primes(k), _Differential(self, k, units), run)
        diagonal: Counter[int] = Counter()
        for d, m in found.items():
            diagonal[self._subring.associate(d) if self._subring else 1] += m
        return dict(diagonal)

    def _alarm(self, rescue: Callable[[int, float], bool]) -> Alarm:
        if not self._light.applies:
            return Alarm(self._symmetry)
        least = thresholds.LIKELY_ROW_COST * thresholds.SMALL_CORE
        return Alarm(self._symmetry, rescue, least)

    def _rescue(self, k: int, stake: float, run: Run) -> bool:
        """Finish a differential by light pivots if that is likely to cost less than ``stake``."""
        if k in self._rescued:
            return True
        if k not in self._wanted or stake < self._light.cost(k, k == self._differentials[-1], run):
            return False
        ranks = self._light.cores(k, f"{stake:.0e} operations are at stake", run)
        if ranks is None or _finishing_cost(ranks) > stake:
            return False
        if (found := self._light.diagonal(k, self._primes(k), self.units, run)) is not None:
            self._rescued[k] = found
        return found is not None

    def rational_pivots(self, k: int, found: int, core: Columns, run: Run) -> Pivots:
        """
        Return those of the core of a differential, of which so many divisors are ``found``.

        The elimination over ZZ passes over non-units, which can spoil the order that kept the numbers
        small. Where they outgrow a machine word and light pivots leave much, the source itself is eliminated
        over QQ: once for all degrees, and failing that in the one degree, which no neighbour has cleared.
        """
        if self._subring is None:
            raise Declined("the engine has tried it")
        if k not in self._rational and k not in self._rescued:
            # Alone, the core is the differential that leaves degree 1.
            alarm = self._alarm(lambda _, stake: self._rescue(k, stake, run))
            shorter, longer = sorted((core.nrows, core.ncols))
            if (
                longer >= thresholds.WIDE * shorter
                and shorter * longer >= alarm.least
                and alarm(1, shorter * longer)
            ):
                raise Declined("light pivots have overtaken it")
            try:
                pivots = rational_pivots(core, run, alarm)
                if k not in self._rescued:
                    return pivots
            except Declined:
                if shorter <= thresholds.DENSE_RANK or self._source.ring is not ZZ:
                    raise
                if self._light.applies:  # they cost no more than the pass, which seldom succeeds by now
                    self._rescue(k, self._light.cost(k, False, run), run)
        for differentials in self._differentials, range(k, k + 1):
            with self._turn:
                if k not in {*self._rational, *self._rescued} and differentials not in self._passes:
                    self._rational_pass(differentials, run)
        if k in self._rescued:
            raise Declined("light pivots have overtaken it")
        if k not in self._rational:
            raise Declined("the numbers outgrow a machine word, also in the order of the source")
        rank, numbers = self._rational[k]
        return rank - found, numbers

    def _rational_pass(self, differentials: range, run: Run) -> None:
        self._passes.add(differentials)
        alarm = self._alarm(partial(self._rescue, run=run))
        engine = eliminate_units(self._source, QQ, differentials, "ranks", run, alarm)
        for k in set(differentials) - set(self._rescued):  # the engine has dropped the others
            with suppress(Declined):
                self._rational[k] = pivots_of(engine, k)

    def afresh(self, k: int, core: Columns, primes: Primes, run: Run) -> Counter[int] | None:
        """Return all divisors of a differential with a hard core, if light pivots leave a far smaller one."""
        if k in self._rescued:
            return self._rescued[k]
        shorter, longer = sorted((core.nrows, core.ncols))
        if longer <= thresholds.SMALL_CORE:
            return None
        self._symmetry.consider(_finishing_cost([shorter]))
        if not self._light.applies or _finishing_cost([shorter]) * longer < shorter * self._light.cost(
            k, True, run
        ):
            return None
        ranks = self._light.cores(k, "the core is hard", run)
        if ranks is None or (
            thresholds.SHRINKING * max(ranks) > shorter and longer < thresholds.WIDE * shorter
        ):
            return None
        return self._light.diagonal(k, primes, self.units, run)


def _finishing_cost(ranks: Iterable[int]) -> float:
    """Return about what dense cores of these ranks cost."""
    return thresholds.CUBE_COST * sum(rank**3 for rank in ranks)


class _Differential(Origin):
    """The origin of the core that the engine has left of the differential ``k``, after so many ``pivots``."""

    def __init__(self, cores: Cores, k: int, pivots: int) -> None:
        self._cores, self._k, self._pivots = cores, k, pivots
        self.units, self.faithful = cores.units, cores.faithful

    def rational_pivots(self, found: int, core: Columns, run: Run) -> Pivots:
        return self._cores.rational_pivots(self._k, self._pivots + found, core, run)

    def afresh(self, core: Columns, primes: Primes, run: Run) -> Counter[int] | None:
        found = self._cores.afresh(self._k, core, primes, run)
        return None if found is None else found - Counter({1: self._pivots})
