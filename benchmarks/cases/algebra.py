"""The paper's algebraic complexes at full size, and Khovanov homology. Building is on our clock."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import Any

import sage_amt.complexes
from sage_amt._sage import GF, QQ, ZZ

from ..answers import Groups, betti, groups, known, modulo, normal
from ..case import Case
from ..measure import Clock, Side, timed
from ..peers import phat
from ..peers.python import require
from ..tables import closure, exterior_sphere, maps_of, monoid_algebra
from ..targets import faster, memory_under, memory_within

TITLE = "Lie algebra, Hochschild and Khovanov homology"

GL_5 = [1, 1, 0, 25, 49, 25, 352, 1679, 2979, 2328, 2354, 7750, 14873]
HEISENBERG_13 = [1, 26, 324, 2575, 14652, 63530, 218178, 609220, 1409877, 2745560, 4559658, 6542875]
HEISENBERG_13 += [8222592, 9169460]
TREFOIL = [[1, 5, 2, 4], [3, 1, 4, 6], [5, 3, 6, 2]]


def witt(n: int) -> Any:
    """The vector fields x^(i+1) d/dx for 0 < i <= n, which have no symmetry to use."""
    table = {(i, j): {i + j: j - i} for i in range(1, n) for j in range(i + 1, n + 1 - i)}
    return sage_amt.complexes.chevalley_eilenberg(table)


COMPLEXES: dict[str, Callable[[], Any]] = {
    "gl_4": lambda: sage_amt.complexes.general_linear(4),
    "gl_5": lambda: sage_amt.complexes.general_linear(5),
    "Heisenberg 13": lambda: sage_amt.complexes.heisenberg(13),
    "Hochschild T3": lambda: sage_amt.complexes.hochschild(monoid_algebra(maps_of(3)), 3),
    "Hochschild exterior": lambda: sage_amt.complexes.hochschild(exterior_sphere(3), 8),
    "Witt 22": partial(witt, 22),
    "trefoil": lambda: sage_amt.complexes.khovanov(TREFOIL),
}
TOPS = {"gl_5": 25, "Heisenberg 13": 27, "Hochschild T3": 3, "Hochschild exterior": 8}


def homology(name: str, ring: Any) -> Side:
    return timed("sage_amt", lambda: COMPLEXES[name], lambda make: make().homology(base_ring=ring), groups)


def cyclic_groups(H: Groups, p: int, degrees: range) -> list[int]:
    return [sum(m for order, m in H.get(k, (0, ()))[1] if order % p == 0) for k in degrees]


def ranks(H: Groups, degrees: range) -> list[int]:
    return [H.get(k, (0,))[0] for k in degrees]


def is_gl_4(H: Groups) -> bool:
    return (
        ranks(H, range(17)) == [1, 1, 0, 1, 1, 1, 1, 1, 2, 1, 1, 1, 1, 1, 0, 1, 1]
        and cyclic_groups(H, 2, range(3, 13)) == [15, 35, 20, 15, 55, 55, 15, 20, 35, 15]
        and cyclic_groups(H, 3, range(5, 11)) == [15, 30, 15, 15, 30, 15]
    )


EXPECTED: dict[str, Callable[[Groups], bool]] = {
    "gl_5": lambda H: modulo(2)(H) == betti(GL_5 + GL_5[::-1]),
    "Heisenberg 13": lambda H: modulo(2)(H) == betti(HEISENBERG_13 + HEISENBERG_13[::-1]),
    "Hochschild T3": lambda H: {k: H[k] for k in H if k < 3} == known("H0 = Z^6, H1 = C2^4 x C3"),
    "Hochschild exterior": lambda H: (
        (ranks(H, range(6)), cyclic_groups(H, 2, range(6)))
        == ([4, 11, 21, 38, 59, 92], [3, 6, 12, 15, 26, 31])
    ),
}


def integral(name: str) -> Case:
    """The result over ZZ must give those over three fields, by universal coefficients."""

    def run(clock: Clock) -> Groups:
        with clock:
            H = COMPLEXES[name]().homology()
        H = groups(H)
        for p, label in (2, "GF(2)"), (3, "GF(3)"), (0, "QQ"):
            start = perf_counter()
            found = groups(COMPLEXES[name]().homology(base_ring=GF(p) if p else QQ))
            clock.notes[f"seconds over {label}"] = round(perf_counter() - start, 2)
            if found != betti(ranks(modulo(p)(H) if p else H, range(TOPS[name] + 1))):
                raise ArithmeticError(f"the homology over ZZ disagrees with that over {label}")
        return H

    return Case(f"{name} over ZZ", Side("sage_amt", run), [], [memory_under(8)], EXPECTED[name])


def against_phat(name: str, expected: Groups | None = None) -> Case:
    degrees = range(TOPS[name] + 1)
    peer = phat(lambda: COMPLEXES[name]()._source, modes=["dual twist"], degrees=degrees)
    return Case(
        f"{name} over GF(2)", homology(name, GF(2)), peer, [faster(), memory_within(1 / 4)], expected, 300
    )


def generators(name: str, ring: Any, degree: int, cell: Any = None) -> Case:
    """All generators of a degree, or of the grade of ``cell`` in it; some are checked to be cycles."""

    def run(clock: Clock) -> bool:
        with clock:
            A = COMPLEXES[name]()
            A = A if cell is None else A.summand(A.grade(cell))
            cycles = [z for _, z in A.homology(degree, ring, generators=True)]
        clock.notes.update(generators=len(cycles), entries=sum(map(len, cycles)))
        H = A.homology(degree, ring)
        count = len(H.invariants()) if ring is ZZ else H.dimension()
        return len(cycles) == count and all(z and not z.boundary() for z in cycles[:: count // 20 + 1])

    where = f"degree {degree}" if cell is None else f"the largest summand of degree {degree}"
    title = f"{name}, generators of {where} over {'ZZ' if ring is ZZ else 'QQ' if ring is QQ else 'GF(2)'}"
    return Case(title, Side("sage_amt", run), [], [memory_under(8)], lambda holds: holds, 300)


def link(word: list[int]) -> Any:
    from sage.knots.link import Link

    return Link(closure(word))


def bigraded(table: Any) -> Groups:
    return groups({(int(i), int(j)): H for j, row in table.items() for i, H in row.items()})


def khovanov(word: list[int], label: str = "sage_amt", **algorithm: str) -> Side:
    return timed(label, partial(link, word), lambda L: L.khovanov_homology(**algorithm), bigraded)


def khoca(word: list[int]) -> Side:
    def answer(result: Any) -> Groups:
        orders: dict[tuple[int, int], Counter[int]] = {}
        for i, j, order, count in result[1]:  # its complex is the dual
            orders.setdefault((bool(order) - i, j), Counter())[order] += count
        return normal({key: (counter[0], +counter) for key, counter in orders.items()})

    return timed("khoca", lambda: require("khoca").InteractiveCalculator(), lambda K: K(tuple(word)), answer)


KNOT_8_18 = [1, -2] * 4
BRAIDS = {"14 crossings, alternating": [1, -2] * 7, "14 crossings, T(3,7)": [1, 2] * 7}
MIDDLE = (*(f"{letter}{i}" for letter in "pq" for i in range(1, 7)), "z")

CASES = [
    Case("gl_4 over ZZ", homology("gl_4", ZZ), [], [], is_gl_4),
    Case("Khovanov, trefoil", homology("trefoil", ZZ), [], [], known("H0 = Z^2, H2 = Z, H3 = Z x C2")),
    against_phat("gl_5", betti(GL_5 + GL_5[::-1])),
    against_phat("Heisenberg 13", betti(HEISENBERG_13 + HEISENBERG_13[::-1])),
    against_phat("Hochschild T3"),
    Case(
        "Witt 22 over GF(2), without symmetry",
        homology("Witt 22", GF(2)),
        phat(lambda: witt(22)._source, modes=["dual twist", "twist"]),
        is_patient=True,
    ),
    *map(integral, TOPS),
    replace(generators("gl_5", GF(2), 12), on_request=True),
    generators("gl_5", GF(2), 12, ()),
    generators("gl_5", QQ, 12, ()),
    generators("gl_5", ZZ, 6),
    generators("Heisenberg 13", ZZ, 5),
    generators("Heisenberg 13", GF(2), 13, MIDDLE),
    generators("Heisenberg 13", ZZ, 13, MIDDLE),
    generators("Hochschild T3", ZZ, 3),
    generators("Hochschild exterior", ZZ, 8),
    Case(
        "Khovanov, 8 crossings",
        khovanov(KNOT_8_18, algorithm="amt"),
        [khovanov(KNOT_8_18, "Sage")],
        [faster(100)],
    ),
    *(
        Case(f"Khovanov, {name}", khovanov(word, algorithm="amt"), [khoca(word)], [memory_under(2)])
        for name, word in BRAIDS.items()
    ),
]
