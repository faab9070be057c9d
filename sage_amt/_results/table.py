"""The dictionaries in which homology is returned."""

from __future__ import annotations

from html import escape
from numbers import Integral
from typing import Any

from .groups import IntegralHomologyGroup

_LATEX_TEXT = str.maketrans(
    {sign: "\\" + sign for sign in "{}$&#%_"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
)


class HomologyTable(dict[Any, Any]):
    r"""
    A dictionary from degrees to groups that is a table in LaTeX and in notebooks.

    Its values may also be lists of generators, or tables, one for each grade.

    EXAMPLES::

        sage: import sage_amt
        sage: H = simplicial_complexes.KleinBottle().homology(algorithm="amt"); H
        {0: 0, 1: Z x C2, 2: 0}
        sage: latex(H)
        \begin{array}{r|l}
        0 & 0 \\
        1 & \ZZ \times C_{2} \\
        2 & 0
        \end{array}
    """

    def _grid(self) -> tuple[list[Any], list[tuple[Any, list[Any]]]]:
        """Return the headings of the columns, if there are several, and the rows with their headings."""
        if not self or not all(isinstance(row, dict) for row in self.values()):
            return [], [(degree, [entry]) for degree, entry in self.items()]
        degrees = in_order({degree: None for row in self.values() for degree in row})
        return degrees, [(grade, [row.get(degree) for degree in degrees]) for grade, row in self.items()]

    def _latex_(self) -> str:
        headings, rows = self._grid()
        lines = [" & ".join([latex_label(name), *map(_latex, entries)]) for name, entries in rows]
        head = " & ".join(["", *map(latex_label, headings)]) + " \\\\ \\hline\n" if headings else ""
        body = " \\\\\n".join(lines)
        return f"\\begin{{array}}{{r|{'l' * max(1, len(headings))}}}\n{head}{body}\n\\end{{array}}"

    def _repr_html_(self) -> str:
        headings, rows = self._grid()
        corner = "grade \\ degree" if headings else "degree"
        head = "".join(f"<th>{escape(str(name))}</th>" for name in (corner, *(headings or ["group"])))
        body = "".join(
            f"<tr><th>{escape(str(name))}</th>"
            + "".join(f'<td style="text-align: left">{_html(entry)}</td>' for entry in entries)
            + "</tr>"
            for name, entries in rows
        )
        # The classes keep MathJax away from dollar signs in labels.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        )


def in_order(keys: Any) -> list[Any]:
    """Return degrees or grades sorted, or as they come if they cannot be compared."""
    try:
        return sorted(keys)
    except TypeError:
        return list(keys)


def latex_label(label: Any) -> str:
    """Return a label as text, so that nothing in it is taken for LaTeX."""
    return str(label) if isinstance(label, Integral) else f"\\text{{{str(label).translate(_LATEX_TEXT)}}}"


def _latex(entry: Any) -> str:
    from sage.misc.latex import latex

    if isinstance(entry, list):
        pairs = (f"{_latex(group)} : {latex_label(_abridged(cycle))}" for group, cycle in entry)
        return r",\ ".join(pairs) or "0"
    if entry is None:
        return ""
    return "0" if _is_space(entry) and not entry.dimension() else str(latex(entry))


def _html(entry: Any, listed: int = 20) -> str:
    if isinstance(entry, list):
        lines = [f"{_html(group)}: {escape(_abridged(cycle))}" for group, cycle in entry[:listed]]
        more = [f"and {len(entry) - listed} more"] if len(entry) > listed else []
        return "<br>".join(lines + more) or "0"
    if isinstance(entry, IntegralHomologyGroup):
        return " × ".join(entry._factors("ℤ", "C<sub>{}</sub>", "{}<sup>{}</sup>"))
    if entry is None:
        return ""
    if not _is_space(entry):
        return escape(str(entry))
    field = entry.base_ring()
    name = f"𝔽<sub>{field.order()}</sub>" if field.is_finite() else f"({escape(str(field))})"
    name = "ℚ" if field.is_prime_field() and not field.is_finite() else name
    return {0: "0", 1: name}.get(entry.dimension(), f"{name}<sup>{entry.dimension()}</sup>")


def _is_space(entry: Any) -> bool:
    return hasattr(entry, "dimension") and entry.base_ring().is_field()


def _abridged(cycle: Any, width: int = 200) -> str:
    text = str(cycle)
    return text if len(text) <= width else text[:width] + " ..."
