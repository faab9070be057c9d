"""How the degrees of a user's complex correspond to those of its source, where the differential goes down."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from .._sage import ZZ
from .._sources.matrices import CheckedSource


class Grading:
    """Integer degrees: the source's degree ``k`` is the user's ``sign * k + shift``."""

    group: Any = ZZ
    periodic = False

    def __init__(self, sign: int = 1, shift: int = 0) -> None:
        self._sign, self._shift = int(sign), int(shift)
        self.step = -self._sign

    def element(self, degree: Any) -> Any:
        """Return ``degree`` as an element of the grading group."""
        if type(degree) is int and self.group is ZZ:
            return degree
        try:
            if self.group is ZZ and degree not in ZZ:  # ZZ() would also read strings and lists of digits
                raise TypeError
            return self.group(degree)
        except (TypeError, ValueError, ArithmeticError, NotImplementedError):
            raise ValueError(f"degree is not an element of the grading group: {degree!r}") from None

    def several(self, degrees: Any) -> bool:
        """Return whether this is a collection of degrees, and not the coordinates of one."""
        if not isinstance(degrees, (list, tuple, range)):
            return False
        if self.group is ZZ or isinstance(degrees, range) or not degrees:
            return True
        return not all(isinstance(entry, Number) for entry in degrees)

    def position(self, degree: Any) -> int | None:
        """Return the degree in the source, or ``None`` where there can be no cells."""
        k = self._sign * (int(degree) - self._shift)
        return k if abs(k) < 1 << 30 else None

    def degree(self, k: int) -> Any:
        """Return the user's degree, or ``None`` if ``k`` stands for none."""
        return self._sign * k + self._shift

    def plus(self, degree: Any, steps: int) -> Any:
        """Return the degree that is one step of the differential later (1) or earlier (-1)."""
        return degree + self.step if steps > 0 else degree - self.step


class Strands(Grading):
    """
    Any group and step: the runs of degrees that the differential joins lie one after another.

    A run that closes up is unrolled, with a copy of its last degree before it and of its first after it.
    """

    def __init__(self, group: Any, step: Any) -> None:
        self.group, self.step = group, step
        self._positions: dict[Any, int] = {}
        self._degrees: dict[int, Any] = {}

    def position(self, degree: Any) -> int | None:
        return self._positions.get(degree)

    def degree(self, k: int) -> Any:
        return self._degrees.get(k)

    def lay_out(self, differentials: Mapping[Any, Any]) -> tuple[dict[int, Any], dict[int, Any]]:
        """Give positions to the degrees; return the degree at each one, copies included, and its matrix."""
        names: dict[int, Any] = {}
        matrices = {}
        bottom = 0
        for strand, closed in self._strands(differentials):
            self.periodic |= closed
            rising = [strand[0], *strand[::-1], strand[-1]] if closed else strand[::-1]
            for height, degree in enumerate(rising):
                names[bottom + height] = degree
                if height:
                    matrices[bottom + height] = differentials[degree]
                if not closed or 0 < height < len(rising) - 1:
                    self._positions[degree], self._degrees[bottom + height] = bottom + height, degree
            bottom += len(rising) + 1
        return names, matrices

    def _strands(self, differentials: Mapping[Any, Any]) -> Iterator[tuple[Sequence[Any], bool]]:
        """Yield the runs of degrees, in the direction of the differential, and whether each closes up."""
        left = dict.fromkeys(differentials)
        for start in [*(degree for degree in left if self.plus(degree, -1) not in left), *left]:
            strand, degree = [], start
            while degree in left:
                del left[degree]
                strand.append(degree)
                degree = self.plus(degree, 1)
            if strand and degree != start:
                yield strand, False
            elif strand:
                cut = next((i + 1 for i, k in enumerate(strand) if differentials[k].is_zero()), 0)
                yield strand[cut:] + strand[:cut], not cut


def read_chain_complex(C: Any) -> tuple[CheckedSource, Grading]:
    """Return the source of a Sage chain complex, and its grading; no entry is read yet."""
    group, step, given = C.grading_group(), C.degree_of_differential(), C.differential()
    plain = group is ZZ and abs(step) == 1 and max(map(abs, given), default=0) < 2 * len(given) + 64
    grading = Grading(-step) if plain else Strands(group, step)
    differentials = {int(k) if plain else grading.element(k): d for k, d in given.items()}
    for degree, d in differentials.items():
        target = grading.plus(degree, 1)
        if d.nrows() != (differentials[target].ncols() if target in differentials else 0):
            raise ValueError(
                f"not a chain complex: the differential that leaves degree {degree} has {d.nrows()} rows, "
                f"but degree {target} has rank {C.free_module_rank(target)}"
            )
    differentials = {degree: d for degree, d in differentials.items() if d.ncols()}
    if isinstance(grading, Strands):
        names, matrices = grading.lay_out(differentials)
    else:
        names = {-grading.step * degree: degree for degree in differentials}
        matrices = {k: differentials[degree] for k, degree in names.items() if k - 1 in names}
    sizes = {k: differentials[degree].ncols() for k, degree in names.items()}
    return CheckedSource(C.base_ring(), sizes, matrices, names), grading
