"""
Ranks over finite fields, number fields and fields of rational functions, from ranks over simpler fields.

The kernel first cancels the units that fill in little. What is left over a field of degree n is a complex
over the prime field with n times the ranks. What is left over rational functions is evaluated at a point,
which can only lower a rank; where the homology then vanishes, it has not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial, reduce
from math import inf, prod
from random import Random
from typing import Any

from .._matrices.columns import Columns, Ring, is_integral
from .._matrices.entries import support
from .._reduction.compiled import Leftover
from .._reduction.polynomials import Shrunk, shrink, stored
from .._reduction.reduce import eliminate, lone, ordered
from .._rings.coding import coding_of, distinct_entries, fraction_of, is_function_field, with_entries
from .._rings.kinds import kernel_ring
from .._rings.towers import terms
from .._run import Declined, Run, thresholds
from .._sage import GF, QQ
from .._smith.principal.rank import domain_rank
from .._sources.source import Source
from .syzygies import in_polynomials

Ranks = dict[int, int]
Ranking = Callable[[Source, Ring, range, Run], Ranks]  # the route over any field

_PRIME = 2**31 - 1
_POINTS = 2**16  # in each coordinate, at least: a minor of degree d vanishes at a share d / _POINTS of them


def extension_ranks(
    source: Source, field: Ring, differentials: range, ranking: Ranking, run: Run
) -> Ranks | None:
    """Return the ranks of the ``differentials``, unless the entries are rational or the field is another."""
    if kernel_ring(source.ring) is not None:
        return None
    if is_function_field(field):
        return _over_functions(source, field, differentials, ranking, run)
    if (coding := coding_of(field)) is None:
        return None
    n = coding.scalars.degree
    share = thresholds.PIVOT_SHARE / n
    if n <= thresholds.LOW_DEGREE:  # GF(p) is quicker at once; over QQ the blocks would make numbers grow
        share = inf if coding.scalars.p else 1
    if "restriction" in run.strategy.without:
        share = 0
    if (shrunk := shrink(ordered(source, field, run), field, differentials, share, run)) is None:
        return None
    if not (rests := _restricted_ranks(shrunk, ranking, run)):
        rests = {k: eliminate(shrunk.rest(k, run), field, run).rank for k in differentials}
    return {k: shrunk.rank(k) + rests[k] for k in differentials}


def _restricted_ranks(shrunk: Shrunk, ranking: Ranking, run: Run) -> Ranks | None:
    def restricted() -> Source:
        try:
            return shrunk.restricted(run)
        except OverflowError:
            raise Declined("the entries are too large for the kernel") from None

    n = shrunk.coding.scalars.degree
    if small := run.attempt("restriction", f"the field has degree {n}", restricted, Source.summary):
        return {k: rank // n for k, rank in ranking(small, small.ring, shrunk.differentials, run).items()}
    return None


def _over_functions(source: Source, field: Ring, wanted: range, ranking: Ranking, run: Run) -> Ranks:
    from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

    base = field.ring().base_ring()
    # Sage has neither extensions of Zmod(p) nor gcds of polynomials over it.
    scalars = GF(base.order()) if is_integral(base) and base.is_finite() else base.fraction_field()
    ring = LaurentPolynomialRing(scalars, field.ring().variable_names())
    left: dict[int, Leftover] = {}
    least: Counter[int] = Counter()

    def most(k: int) -> int:
        """As dd = 0, the neighbours bound a rank from above."""
        own = left[k].rank + min(map(len, support(left[k].matrix)))
        return min(own, source.size(k - 1) - least[k - 1], source.size(k) - least[k + 1])

    def unproved() -> list[int]:
        return [k for k in wanted if least[k] < most(k)]

    def evaluate(found: dict[int, Leftover]) -> None:
        values, at_point = _evaluation(ring)
        for k, (rank, rest) in found.items():
            codes, elements = distinct_entries(rest)
            matrix = with_entries(rest, codes, list(map(at_point, elements))).over(values)
            least[k] = rank + ranking(lone(matrix, values), values, range(1, 2), run.unrecorded())[1]

    def bound(differentials: range) -> None:
        left.update(found := _monomials_cancelled(source, field, ring, differentials, run))
        least.update({k: rank for k, (rank, _) in found.items()})
        if unproved():
            run.attempt(
                "evaluation", "", partial(evaluate, found), lambda _: f"{len(unproved())} ranks are open"
            )

    bound(wanted)
    for end, beyond in (wanted[0], wanted[0] - 1), (wanted[-1], wanted[-1] + 1):
        if end in unproved() and beyond in source.bounds()[1:]:
            bound(range(beyond, beyond + 1))
    while remaining := unproved():
        k = min(remaining, key=lambda k: left[k].matrix.nnz)
        rank, rest = left[k]
        with run.step("elimination without fractions", f"d{k}, {rest.nnz:,} entries"):
            columns = in_polynomials(rest, ring).chains(ring.polynomial_ring())
            least[k] = rank + domain_rank(columns, run, most(k) - rank)
        left[k] = Leftover(least[k], Columns.zero(0, 0))
    return {k: least[k] for k in wanted}


def _monomials_cancelled(
    source: Source, field: Ring, ring: Ring, differentials: range, run: Run
) -> dict[int, Leftover]:
    """Return what is left of the differentials over the Laurent ``ring``, whose fractions are ``field``."""

    def laurent(x: Any) -> Any:
        top, bottom = map(ring, fraction_of(field(x), ring.polynomial_ring()))
        return top * ring(~bottom) if bottom.is_unit() else None

    def converted(matrix: Columns) -> Columns | None:
        codes, elements = distinct_entries(matrix)
        images = list(map(laurent, elements))
        return None if any(x is None for x in images) else with_entries(matrix, codes, images)

    def leftovers(matrices: dict[int, Any]) -> dict[int, Leftover]:
        span = range(min(matrices), max(matrices) + 1)
        shrunk = shrink(ordered(stored(ring, matrices), ring, run), ring, span, 0, run)
        return {k: shrunk.leftover(k, run) if shrunk else Leftover(0, matrices[k].over(ring)) for k in span}

    given = {k: source.boundaries(k, None, run) for k in differentials}
    matrices = {k: converted(matrix) for k, matrix in given.items()}
    if all(matrix is not None for matrix in matrices.values()):
        return leftovers(matrices)
    # Clearing denominators keeps the rank of each matrix, but they no longer make a complex.
    return {
        k: leftovers({k: matrix or _without_denominators(given[k], field, ring)})[k]
        for k, matrix in matrices.items()
    }


def _without_denominators(matrix: Columns, field: Ring, ring: Ring) -> Columns:
    polynomials, columns = ring.polynomial_ring(), []
    for chain in matrix.chains(field):
        fractions = {i: fraction_of(a, polynomials) for i, a in chain.items()}
        common = reduce(
            lambda f, g: f.lcm(g), (bottom for _, bottom in fractions.values()), polynomials.one()
        )
        columns.append({i: ring(top * (common // bottom)) for i, (top, bottom) in fractions.items()})
    return Columns.from_chains(matrix.nrows, columns, ring)


def _evaluation(ring: Ring) -> tuple[Ring, Callable[[Any], Any]]:
    """Return a large field, and a homomorphism to it from the entries of a matrix over a Laurent ring."""
    base, random = ring.base_ring(), Random(0)
    field = scalar = GF(_PRIME) if base is QQ else base
    if base.characteristic() and base.order() < _POINTS:
        degree = next(n for n in range(2, 17) if base.order() ** n >= _POINTS)
        field, scalar = base.extension(degree, "amt_z", map=True)
    a, p = field.gen(), int(field.characteristic()) or _POINTS
    point: list[Any] = []
    while len(point) < ring.ngens():
        if x := sum(random.randrange(p) * power for power in a.powers(field.degree() if p != _POINTS else 1)):
            point.append(x)

    def at_point(f: Any) -> Any:
        try:
            return sum(
                prod((x**e for x, e in zip(point, key)), start=scalar(c)) for key, c in terms(f).items()
            )
        except ZeroDivisionError:
            raise Declined("a denominator vanishes") from None

    return field, at_point
