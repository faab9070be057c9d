"""
The route of a complex. Sources offer, the planner chooses, and no algorithm chooses another.

The cheap methods come first, in the order of ``prepared`` and ``split``. Those whose cost only a hard core
repays wait in ``escalation.py`` until the engine reports one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

from .._matrices.columns import Ring
from .._run import Declined, Run, thresholds
from .._sources.contraction import Contraction
from .._sources.source import Pieces, Source

Result = TypeVar("Result")


class Prepared(NamedTuple):
    """The complex to reduce, and the one before any matching, which has kept its symmetries."""

    source: Source
    unmatched: Source


def prepared(source: Source, ring: Ring, top: int, run: Run) -> Prepared:
    """Return a cheaper complex with the same homology over ``ring``, for use up to the degree ``top``."""
    source = scanned(source, ring, run)
    if not {"resolution", "grading"} & run.strategy.without:  # it gives summands of a resolution
        source = _shortcut("necklaces", "", source, "by_necklaces", run, top)
    source = _shortcut("resolution", "", source, "resolved", run, ring, top)
    source = _shortcut("duality", "it is an image", source, "by_duality", run)
    if source.offers("in_better_order") and source.estimate(top) < thresholds.FEW_FACES:
        run.decline("reordering", "the faces are too few for this, and for any other shortcut")
        return Prepared(source, source)
    source = _shortcut("collapse", "it is a clique complex", source, "collapsed", run)
    source = _shortcut("reordering", "", source, "in_better_order", run)
    source = _shortcut("sweep", "the graph is sparse", source, "swept", run)
    first = matched(source, top, run)
    return Prepared(source if first is None else first.small, source)


def scanned(source: Source, ring: Ring, run: Run) -> Source:
    return _shortcut("scanning", "it is a cube of resolutions", source, "scanned", run, ring)


def matched(source: Source, top: int | None, run: Run) -> Contraction | None:
    if not source.offers("matched"):
        return None
    why, offer = "the faces are many for their description", partial(source.matched, top, run)
    return run.attempt("matching", why, offer, lambda first: _change(source, first.small))


def mirror(source: Source, differentials: range, run: Run) -> int | None:
    """Return m, if the differentials k and m - k have the same divisors and that saves some of these."""
    if not source.offers("dual_degree") or (run.checkpoint is not None and run.checkpoint.predates_duality):
        return None

    def total() -> int:
        if 2 * differentials[-1] <= (m := source.dual_degree() + 1):
            raise Declined("the degrees are in the lower half")
        return m

    return run.attempt("duality", "", total, lambda m: f"the degrees up to {m // 2} give the others")


def split(source: Source, degrees: range, run: Run) -> Pieces:
    """Return complexes whose sum has the homology of ``source`` in ``degrees``."""
    if not (source.offers("isotypes") or source.offers("summands")) or not run.allows("grading"):
        return [(source, 1)]
    outcome = partial(described, source)
    if source.offers("isotypes_up_to_symmetry"):
        offer = partial(source.isotypes_up_to_symmetry, degrees, run)
        if pieces := run.attempt("symmetry", "it permutes the grades", offer, outcome):
            return pieces

    def summands() -> Pieces:
        if not (pieces := source.isotypes(degrees, run)):
            raise Declined("the summands are few or small")
        return pieces

    return run.attempt("grading", "", summands, outcome) or [(source, 1)]


def over_pieces(
    work: Callable[[Source, Run], Result],
    pieces: Pieces,
    degrees: range,
    run: Run,
    threaded: bool = False,
    key: tuple[Any, ...] | None = None,
) -> Iterator[tuple[Result, int]]:
    """Yield the result of ``work`` for each piece, with its multiplicity."""
    sources, multiplicities = zip(*pieces)
    costs = [sum(piece.size(k) for k in degrees) for piece in sources] if len(sources) > 1 else None
    return zip(run.map(work, sources, costs, threaded=threaded, key=key), multiplicities)


def stretches(degrees: Sequence[int], source: Source) -> Iterator[range]:
    """Yield the longest ranges that make up those ``degrees`` in which the source may have cells."""
    bounds = source.bounds()
    present = sorted({k for k in degrees if k in bounds})
    for _, group in groupby(enumerate(present), lambda pair: pair[1] - pair[0]):
        stretch = [k for _, k in group]
        yield range(stretch[0], stretch[-1] + 1)


def described(source: Source, pieces: Pieces) -> str:
    """Return what a splitting has done, for the record."""
    count = sum(times for _, times in pieces)
    return f"{source.summary()} -> {len(pieces):,} pieces" + f" for {count:,}" * (count > len(pieces))


def _shortcut(method: str, why: str, source: Source, offer: str, run: Run, *arguments: Any) -> Source:
    """Return what the source offers by a method, or else the source."""

    def taken() -> Source:
        if (result := getattr(source, offer)(*arguments, run)) is None:
            raise Declined("there is nothing to do")
        return result

    if not source.offers(offer):
        return source
    return run.attempt(method, why, taken, partial(_change, source)) or source


def _change(before: Source, after: Source) -> str:
    texts = before.summary(), after.summary()
    return texts[0] if texts[0] == texts[1] else " -> ".join(texts)
