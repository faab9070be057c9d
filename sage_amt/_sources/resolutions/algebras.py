"""A Gröbner basis for an algebra that is given by structure constants, and its resolution by the kernel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from ..._kernel.resolutions import anick
from ..._matrices.columns import Columns
from ..._rings.units import proved_inverse
from ..._run import Declined, thresholds
from ..algebraic.constants import lift
from ..algebraic.graded import MOST_NUMBERED
from ..source import Source, StoredSource
from .anick import Anick, Module
from .orbits import orbits
from .rewriting import Rewriting, scalar
from .work import Meter, Vector, add

if TYPE_CHECKING:
    from ..algebraic.tensor import TensorSource

_MOST_WORDS = 2**16
_BYTES_PER_CELL = 64


class Presented(NamedTuple):
    generators: Sequence[int]
    system: Rewriting
    module: Module
    values: dict[str, Vector]  # of the irreducible words, in the basis of the algebra
    polynomials: list[Vector]  # the inverse: the basis in these words


def presented(source: TensorSource, generators: Sequence[int], meter: Meter) -> Presented:
    """
    Present the algebra of a Hochschild complex; ``chr(i)`` stands for its letter ``generators[i]``.

    The words come by length. Each is either a new basis element, or the left side of a rule.
    """
    ring, A, (_, left, right) = source.ring, source.algebra, source.tables
    one, letters = scalar(ring, 1), {chr(i): x for i, x in enumerate(generators)}
    pivots: list[tuple[int, Vector, Vector]] = []  # a place, an element with a 1 there, and its polynomial
    rules: dict[str, Vector] = {}
    values: dict[str, Vector] = {}

    def divided(element: Vector) -> tuple[Vector, Vector]:
        """Return what the words so far do not give of ``element``, and the polynomial for the rest."""
        rest, polynomial = dict(element), Vector()
        meter.spend(len(pivots))
        for place, row, combination in pivots:
            if factor := rest.get(place):
                meter.spend(len(row) + len(combination))
                add(rest, -factor, row)
                add(polynomial, factor, combination)
        return rest, polynomial

    queue = [("", {i: scalar(ring, value) for i, value in A.unit.items()})]
    for word, value in queue:
        if word and word[1:] not in values:
            continue
        rest, polynomial = divided(value)
        if not rest:
            rules[word] = polynomial
            continue
        inverses = ((place, proved_inverse(ring(entry), ring)) for place, entry in rest.items())
        if not (found := next((pair for pair in inverses if pair[1] is not None), None)):
            raise Declined("the words in its generators give no basis")
        inverse = scalar(ring, found[1])
        pivots.append((found[0], {}, {word: inverse}))
        add(pivots[-1][1], inverse, rest)
        add(pivots[-1][2], -inverse, polynomial)
        values[word] = value
        for letter, x in letters.items():
            queue.append((word + letter, multiple := Vector()))
            for i, entry in value.items():
                add(multiple, entry, A.table.get((i, A.letters[x]), {}))
    if len(values) < len(A.labels):
        raise Declined("the words in its generators give no basis")
    module = Module(
        source.module_size,
        lambda x, m: left.get((letters[x], m), {}),
        lambda x, m: right.get((m, letters[x]), {}),
    )
    polynomials = [divided({l: one})[1] for l in range(len(values))]
    return Presented(generators, Rewriting(ring, "".join(letters), rules, meter), module, values, polynomials)


def compiled_complex(
    algebra: Presented,
    resolution: Anick,
    top: int,
    meter: Meter,
    source: TensorSource | None = None,
    most_long: int | None = None,
) -> Source:
    """
    Return ``resolution.complex`` over ZZ or a quotient of it, or raise an ``OverflowError``.

    Of the summands that a symmetry of the Hochschild complex ``source`` exchanges, only one is made. For
    ``most_long`` see ``Anick.automaton``; the caller knows that those chains span a subcomplex.
    """
    ring, rank, words = algebra.system.ring, algebra.module.rank, list(algebra.values)
    place, chains = {word: i for i, word in enumerate(words)}, resolution.automaton(most_long)
    cells = sum(chains.counts(top, meter)) * rank
    if cells * thresholds.TERMS_PER_COMPILED_CELL > meter.allowed:
        raise Declined("Anick's resolution is not much smaller")
    meter.run.require(_BYTES_PER_CELL * cells, f"a resolution with {cells // max(rank, 1):,} generators")
    if len(words) > _MOST_WORDS or cells > MOST_NUMBERED:
        raise OverflowError("the cells cannot be numbered")

    def entries(vector: Vector, number: Any = int) -> list[tuple[int, int]]:
        return [(number(key), lift(ring, value)) for key, value in vector.items()]

    def start(tails: Iterable[str], word: str) -> tuple[int, int]:
        found = ((i, tail) for i, tail in enumerate(tails) if word.startswith(tail))
        return next(((i, place[word[len(tail) :]]) for i, tail in found), (-1, 0))

    symmetric = source and orbits(source, algebra.generators, chains, cells, top, meter.run)
    found = anick(
        [entries(algebra.system.normal(a + b), place.get) for a, b in product(words, words)],
        [entries(resolution.acted(b, m, "")) for b, m in product(words, range(rank))],
        [entries(resolution.acted("", m, a)) for a, m in product(words, range(rank))],
        [[(place[tail], state) for tail, state in tails.items()] for tails in chains.tails],
        [start(tails, word) for tails, word in product(chains.tails, words)],
        int(ring.characteristic()),
        top,
        symmetric.pieces if symmetric else None,
        int(min((meter.allowed - meter.spent) * thresholds.OPERATIONS_PER_TERM, 2**62)),
        meter.run,
    )
    if found is None:
        raise Declined("it would cost more than the listed complex")
    matrices = {k: Columns(*arrays).over(ring) for k, arrays in enumerate(found, 1)}
    if symmetric:
        return symmetric.split(ring, matrices)
    return StoredSource(ring, {0: rank} | {k: d.ncols for k, d in matrices.items()}, matrices)
