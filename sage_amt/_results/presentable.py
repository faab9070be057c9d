"""What a presentation tells about a module, whatever its ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import prod
from typing import Any

from .._homology.presented import column_degrees
from .._homology.syzygies import Span, in_polynomials, irredundant
from .._matrices.columns import Columns, Ring
from .._rings.affine import affine
from .._rings.kinds import is_field
from .._rings.towers import is_a, is_laurent, terms, weights
from .._run.kept import running
from .._sage import QQ, ZZ, private, singular
from .elements import ModuleClass

# isort: split
from sage.modules.module import Module

_LARGEST_DENSE = 2**22  # entries of a presentation


class Presentable(Module):
    """The methods that sums of cyclic modules share with finitely presented modules."""

    Element = ModuleClass
    ngens: Any
    rank: Any

    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        private.make_hashable(ring)
        Module.__init__(self, ring)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _coerce_map_from_(self, other: Any) -> bool:
        return isinstance(other, Presentable) and self == other

    def _element_constructor_(self, x: Any) -> Any:
        if isinstance(x, ModuleClass) and x.parent() == self:
            x = x.lift()
        elif not hasattr(x, "__len__"):
            if isinstance(x, ModuleClass) or x != 0:
                raise TypeError(f"expected an element of {self} or its coordinates, not {x!r}")
            x = [0] * self.ngens()
        if len(x) != self.ngens():
            raise ValueError(f"the module has {self.ngens()} generators, but there are {len(x)} coordinates")
        return self.element_class(self, list(map(self._ring, x)))

    def _an_element_(self) -> Any:
        return self([1] * self.ngens())

    def gen(self, i: Any = 0) -> Any:
        """
        Return the class of the cycle number ``i`` of ``generators=True``.

        EXAMPLES::

            sage: simplicial_complexes.Torus().homology(1, base_ring=Zmod(4), algorithm="amt").gen(1)
            (0, 1)
        """
        if i not in range(self.ngens()):
            raise IndexError(f"the module has {self.ngens()} generators, and none with the number {i}")
        return self([int(i == j) for j in range(self.ngens())])

    def gens(self) -> tuple[Any, ...]:
        """
        Return the classes of the cycles of ``generators=True``.

        EXAMPLES::

            sage: simplicial_complexes.Torus().homology(1, base_ring=Zmod(4), algorithm="amt").gens()
            ((1, 0), (0, 1))
        """
        return tuple(map(self.gen, range(self.ngens())))

    def _normal(self, coordinates: list[Any]) -> list[Any]:
        """Return coordinates of the same element, which are zero if it is."""
        raise NotImplementedError

    def _relation_columns(self) -> Columns:
        raise NotImplementedError

    def _generator_degrees(self) -> Sequence[int] | None:
        raise NotImplementedError

    def _minors(self, size: int) -> Iterable[Any]:
        """Return generators of the ideal of the minors of the presentation that have this positive size."""
        raise NotImplementedError

    def _killers(self) -> list[Any]:
        """Return generators of the annihilator."""
        raise NotImplementedError

    def base_ring(self) -> Ring:
        """
        Return the ring of coefficients.

        EXAMPLES::

            sage: simplicial_complexes.Torus().homology(1, base_ring=Zmod(4), algorithm="amt").base_ring()
            Ring of integers modulo 4
        """
        return self._ring

    def presentation(self) -> Any:
        """
        Return a matrix whose columns are the relations; its rows are the cycles of ``generators=True``.

        EXAMPLES::

            sage: R.<x, y> = QQ[]
            sage: ChainComplex({0: matrix([[x, y, x + y]])}).homology(1, algorithm="amt").presentation()
            [y x]
        """
        M = self._relation_columns().to_sage(self._ring)
        return M if M.nrows() * M.ncols() > _LARGEST_DENSE else M.dense_matrix()

    def is_zero(self) -> bool:
        """
        Return whether this is the zero module. ``is_trivial`` is an alias.

        EXAMPLES::

            sage: K = simplicial_complexes.KleinBottle()
            sage: [K.homology(2, base_ring=Zmod(n), algorithm="amt").is_zero() for n in (4, 9)]
            [False, True]
        """
        return not self.ngens()

    is_trivial = is_zero

    def annihilator(self, **options: Any) -> Any:
        """
        Return the ideal of the scalars that kill every element.

        EXAMPLES::

            sage: R.<x, y> = QQ[]
            sage: ChainComplex({0: matrix([[x, y], [0, x]])}).homology(1, algorithm="amt").annihilator()
            Ideal (x^2) of Multivariate Polynomial Ring in x, y over Rational Field
        """
        with running(options):
            return self._ideal(self._killers())

    def fitting_ideal(self, i: Any = 0, **options: Any) -> Any:
        """
        Return the ideal of the minors of size `n - i` of a presentation with `n` generators.

        EXAMPLES::

            sage: R.<x, y> = QQ[]
            sage: H = ChainComplex({0: matrix([[x, y], [0, x]])}).homology(1, algorithm="amt")
            sage: [H.fitting_ideal(i) for i in range(3)] == [R.ideal(x^2), R.ideal(x, y), R.ideal(1)]
            True
        """
        with running(options):
            return self._ideal(self._fitting(i))

    def alexander_polynomial(self, i: Any = 0, **options: Any) -> Any:
        """
        Return the greatest common divisor of :meth:`fitting_ideal`, over a Laurent ring of ``ZZ`` or a field.

        It is a polynomial that no variable divides; its leading coefficient is positive, or 1 over a field.

        EXAMPLES::

            sage: R.<s, t> = LaurentPolynomialRing(ZZ)
            sage: d = (1/s + t) * matrix([[s - 1, t - 1]])
            sage: ChainComplex({0: d}).homology(1, algorithm="amt").alexander_polynomial()
            s*t + 1
        """
        ring = self._ring
        if not (is_laurent(ring) and (ring.base_ring() is ZZ or is_field(ring.base_ring()))):
            raise ValueError(f"{ring} is not a ring of Laurent polynomials over ZZ or a field")
        with running(options):
            divisor = ring.polynomial_ring().zero()
            for minor in self._fitting(i, pruned=False):
                for f in in_polynomials(Columns.from_chains(1, [{0: minor}], ring), ring).values:
                    divisor = divisor.gcd(f)
                if divisor.is_unit():
                    break
            lead = divisor.lc() if divisor else ZZ.one()
            return ring(divisor * (lead.sign() if ring.base_ring() is ZZ else ~ring.base_ring()(lead)))

    def _fitting(self, i: Any, pruned: bool = True) -> Any:
        if i not in ZZ or i < 0:
            raise ValueError(f"the index of a Fitting ideal is an integer from 0 on, not {i!r}")
        if i >= self.ngens():
            return [self._ring.one()]
        minors = self._minors(int(self.ngens() - i))
        return self._few(minors) if pruned else minors

    def _few(self, elements: Iterable[Any]) -> list[Any]:
        """Return few generators of the ideal of some elements."""
        return list(elements)

    def _ideal(self, generators: list[Any]) -> Any:
        ring = self._ring  # Sage keeps the ideals of a maximal order with its field
        owner = ring.number_field() if is_a(ring, "Order") and ring.is_maximal() else ring
        return owner.ideal(generators or [ring.zero()])

    def _graded(self, degrees: Iterable[Any] | None) -> tuple[list[int], Sequence[int]]:
        """Return the degrees of the variables and of the generators."""
        if (grading := weights(self._ring)) is None:
            raise ValueError(f"{self._ring} is no polynomial ring over a field, nor a graded quotient of one")
        shifts = self._generator_degrees() if degrees is None else [int(ZZ(e)) for e in degrees]
        if shifts is None:
            raise ValueError("the module has no grading from its complex; give the degrees of its generators")
        if len(shifts) != self.ngens():
            raise ValueError(f"the module has {self.ngens()} generators, but there are {len(shifts)} degrees")
        if column_degrees(self._relation_columns(), shifts, self._ring) is None:
            raise ValueError("the relations are not homogeneous for these degrees of the generators")
        return grading, shifts

    def hilbert_series(self, degrees: Iterable[Any] | None = None, **options: Any) -> Any:
        r"""
        Return `\sum_j \dim H_j \, t^j`, as a rational function, for the homology of a graded complex.

        The cells get the degrees that the differential keeps, with 0 as the least one in each set of
        cells that nonzero entries connect; in cohomology they are negated. Or give the ``degrees`` of
        the generators of the module.

        EXAMPLES::

            sage: R.<x, y> = QQ[]
            sage: C = ChainComplex({1: matrix([[x^2, x*y]]), 2: matrix([[-x*y], [x^2]])}, degree=-1)
            sage: H = C.homology(1, algorithm="amt")
            sage: H.hilbert_series(), H.hilbert_series([0])
            (-t^3/(t - 1), -1/(t - 1))
        """
        from sage.rings.polynomial.hilbert import first_hilbert_series

        with running(options):
            grading, shifts = self._graded(degrees)
            t, cover = ZZ["t"].fraction_field().gen(), singular.polynomial_ring(QQ, len(grading))
            leading = Span(self._relation_columns(), self._ring).lifted.leading_terms() if shifts else []
            total = 0 * t
            for i, shift in enumerate(shifts):
                monomials = [cover(dict.fromkeys(terms(v[i]), 1)) for v in leading if i in v]
                numerator = first_hilbert_series(cover.ideal(monomials), grading) if monomials else 1
                total += t**shift * t.parent()(numerator)
            return total / prod(1 - t**w for w in grading)

    def graded_betti_numbers(
        self, length: Any = None, degrees: Iterable[Any] | None = None, **options: Any
    ) -> dict[tuple[int, int], int]:
        """
        Return at `(i, j)` the number of generators of degree `j` in step `i` of a minimal free resolution.

        Only the steps up to ``length`` are found; over a quotient ring, where there may be no last one,
        it must be given. The ``degrees`` are as for :meth:`hilbert_series`.

        EXAMPLES::

            sage: R.<x, y> = QQ[]
            sage: ChainComplex({0: matrix([[x^2, y^3]])}).homology(1, algorithm="amt").graded_betti_numbers()
            {(0, 0): 1, (1, 2): 1, (1, 3): 1, (2, 5): 1}
        """
        ring = self._ring
        if length is not None and (length not in ZZ or length < 0):
            raise ValueError(f"the length is an integer from 0 on, not {length!r}")
        with running(options) as run:
            grading, shifts = self._graded(degrees)
            if length is None and affine(ring).relations:
                raise ValueError("a resolution over a quotient ring may never end: give a length")
            table, matrix = Counter((0, j) for j in shifts), self._relation_columns()
            for i in range(1, 1 + int(len(grading) if length is None else length)):
                matrix = irredundant(matrix if i == 1 else Span(matrix, ring).syzygies(run), ring, run)
                if (found := column_degrees(matrix, shifts, ring)) is None:
                    raise ArithmeticError("Singular has given syzygies that are not homogeneous")
                table.update((i, j) for j in found)
                shifts = found
            return dict(sorted(table.items()))

    def _number_field(self) -> Any:
        if not (is_a(self._ring, "Order") and self._ring.is_maximal()):
            raise ValueError(f"{self._ring} is not the ring of integers of a number field")
        return self._ring.number_field()

    def elementary_ideals(self, **options: Any) -> list[Any]:
        """
        Return the proper ideals `I_j`, each dividing the next, with the sum of the `R/I_j` as the torsion.

        The ring `R` must be the ring of integers of a number field.

        EXAMPLES::

            sage: O = QuadraticField(-5, "a").maximal_order(); a = O.gen(1)
            sage: ChainComplex({0: matrix(O, [[2, 1 + a]])}).homology(1, algorithm="amt").elementary_ideals()
            [Fractional ideal (2, a + 1)]
        """
        field = self._number_field()
        with running(options):
            ideals = [field.ideal(self._fitting(i)) for i in range(self.rank(), self.ngens() + 1)]
            return [I / J for I, J in pairwise(ideals) if I != J][::-1]

    def steinitz_class(self, **options: Any) -> Any:
        r"""
        Return the class of an ideal `I` such that the module modulo its torsion is `R^{r - 1} \oplus I`.

        The ring `R` must be the ring of integers of a number field. The class is trivial just if that
        quotient is free.

        EXAMPLES::

            sage: O = QuadraticField(-5, "a").maximal_order(); a = O.gen(1)
            sage: H = ChainComplex({0: matrix(O, [[2, 1 + a]])}).homology(0, algorithm="amt")
            sage: H.rank(), H.elementary_ideals(), H.steinitz_class().order()
            (1, [], 2)
        """
        field = self._number_field()
        with running(options):
            # The top exterior power of the saturated relations is the inverse of the ideal of these minors.
            M = self.presentation().change_ring(field)
            M = M.matrix_from_columns(M.pivots())
            return field.class_group()(field.ideal(M.minors(M.ncols()) if M.ncols() else 1))
