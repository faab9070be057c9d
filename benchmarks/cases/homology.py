"""From a Sage complex, already built, to its homology."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sage_amt._sage import GF, ZZ

from ..answers import groups, known, modulo
from ..case import Case
from ..inputs import Facets, chessboard_facets, matching_facets, sage_complex
from ..measure import Side, timed
from ..peers import gudhi, phat, polymake, stock_sage
from ..targets import faster, memory_under, seconds_under, within

TITLE = "Homology of simplicial complexes"

KNOWN = {
    "chessboard 5x5": "H2 = C3, H3 = Z^56",
    "chessboard 6x6": "H3 = Z^25 x C3^10, H4 = Z^210",
    "chessboard 6x7": "H3 = C3, H4 = Z^1092, H5 = Z",
    "chessboard 7x7": "H4 = Z^588 x C3^66, H5 = Z^792",
    "chessboard 8x8": "H4 = C3, H5 = Z^9212 x C3^364, H6 = Z^3003",
    "matching M9": "H2 = Z^42 x C3^8, H3 = Z^70",
    "matching M10": "H2 = C3, H3 = Z^1216",
    "matching M12": "H3 = C3^56, H4 = Z^12440",
    "matching M13": "H3 = C3, H4 = Z^24596 x C3^220, H5 = Z^924",
    "SumComplex(10, [0,1,2,3,6])": "H3 = C2728",
    "SumComplex(31, [0,1,4])": "H1 = C5^4 x C26951480558170926865",
}


def catalogue(name: str, *arguments: Any) -> Facets:
    from sage.topology import simplicial_complex_examples

    K = getattr(simplicial_complex_examples, name)(*arguments)
    number = {vertex: i for i, vertex in enumerate(K.vertices())}
    return [[number[vertex] for vertex in facet] for facet in K.facets()]


FACETS: dict[str, Callable[[], Facets]] = {
    **{f"chessboard {m}x{n}": partial(chessboard_facets, m, n) for m in range(5, 9) for n in (m, m + 1)},
    **{f"matching M{n}": partial(matching_facets, n) for n in range(9, 15)},
    "SumComplex(10, [0,1,2,3,6])": partial(catalogue, "SumComplex", 10, [0, 1, 2, 3, 6]),
    "SumComplex(31, [0,1,4])": partial(catalogue, "SumComplex", 31, [0, 1, 4]),
    "circle": partial(catalogue, "Sphere", 1),
    "torus": partial(catalogue, "Torus"),
    "Klein bottle": partial(catalogue, "KleinBottle"),
    "RP2": partial(catalogue, "RealProjectivePlane"),
    "CP2": partial(catalogue, "ComplexProjectivePlane"),
}


def built(name: str) -> Callable[[], Any]:
    return lambda: sage_complex(FACETS[name]())


def ours(name: str, ring: Any = ZZ, threads: int | None = None) -> Side:
    def work(K: Any) -> Any:
        return K.homology(base_ring=ring, algorithm="amt", **({"threads": threads} if threads else {}))

    return timed(f"sage_amt, {threads} thread" if threads else "sage_amt", built(name), work, groups)


def against_phat(name: str) -> list[Side]:
    def source() -> Any:
        from sage_amt._sources.simplicial import SimplicialSource

        return SimplicialSource.from_facets(FACETS[name]()).augmented()

    return phat(source)


def case(name: str, p: int, peers: Any = (), *targets: Any) -> Case:
    """Return the case of a complex over GF(p), or over ZZ if ``p`` is 0."""
    expected = None if name not in KNOWN else modulo(p)(known(KNOWN[name])) if p else known(KNOWN[name])
    side = ours(name, GF(p) if p else ZZ)
    return Case(f"{name} over {f'GF({p})' if p else 'ZZ'}", side, peers, targets, expected)


def is_homology_of_m14(homology: Any) -> bool:
    """Check what is known: the rank of H5, and that H4 is finite with 3- and 5-torsion (Jonsson)."""
    rank, torsion = homology[4]
    return homology[5][0] == 138048 and rank == 0 and torsion[-1][0] % 15 == 0


CASES = [
    case("chessboard 6x6", 3, stock_sage(built("chessboard 6x6"), base_ring=GF(3)), faster(100)),
    case("chessboard 7x7", 3, gudhi(FACETS["chessboard 7x7"], 3), faster(20)),
    case("chessboard 6x7", 0, polymake(FACETS["chessboard 6x7"]), faster(10)),
    case("chessboard 8x8", 0, against_phat("chessboard 8x8"), within(3), faster(), memory_under(2)),
    case("matching M13", 0, against_phat("matching M13"), faster()),
    *(
        case(name, 0, stock_sage(built(name)), faster())
        for name in ("circle", "torus", "Klein bottle", "RP2", "CP2")
    ),
    *(case(name, 0) for name in KNOWN if name not in ("chessboard 6x7", "chessboard 8x8", "matching M13")),
    *(
        Case(
            f"{name} over ZZ, 2 threads",
            ours(name, threads=2),
            [ours(name, threads=1)],
            [faster(1.6)],
            known(text),
        )
        for name, text in KNOWN.items()
        if name in ("chessboard 8x8", "matching M13")
    ),
    Case(
        "M14 over GF(3)",
        ours("matching M14", GF(3)),
        expected=lambda H: set(H) == {4, 5} and H[5][0] - H[4][0] == 138048,
        limit=600,
        on_request=True,
    ),
    Case(
        "M14",
        ours("matching M14"),
        targets=[seconds_under(1800), memory_under(16)],
        expected=is_homology_of_m14,
        limit=1800,
        on_request=True,
    ),
]
