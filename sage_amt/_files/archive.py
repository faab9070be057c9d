"""A reduction in a file that runs no code when it is read."""

from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np

from .._columns import Columns
from .._maps.reduction import Reduction
from .._maps.stored import Layer
from .._run import Run
from .._sage import ZZ
from .._storage import container
from .._storage.values import Encoder, Unstorable

# isort: split
from sage.groups.additive_abelian.additive_abelian_group import (
    AdditiveAbelianGroup,
    AdditiveAbelianGroup_fixed_gens,
)
from sage.rings.integer import Integer
from sage.topology.cubical_complex import Cube
from sage.topology.simplicial_complex import Simplex

_KIND = "reduction"
_CELLS = {"simplex": Simplex, "cube": Cube}


def _describe_group(group: Any) -> list[Any]:
    if isinstance(group, AdditiveAbelianGroup_fixed_gens):
        return ["abelian", [int(x.additive_order()) if x.additive_order() in ZZ else 0 for x in group.gens()]]
    if hasattr(group, "is_ambient") and group.is_ambient():
        return ["free", group.base_ring(), int(group.rank())]
    return ["ring", group]


def _group(description: Any) -> Any:
    match description:
        case ["abelian", list(orders)]:
            return AdditiveAbelianGroup([ZZ(int(order)) for order in orders])
        case ["free", ring, int(rank)] if hasattr(ring, "characteristic"):
            return ring**rank
        case ["ring", ring] if hasattr(ring, "characteristic"):
            return ring
    raise ValueError("the grading group is unknown")


def _coordinates(kind: str, degree: Any) -> list[Any]:
    entries = [degree] if kind == "ring" else degree._hermite_lift() if kind == "abelian" else degree
    return [int(x) if x.parent() is ZZ else x for x in entries]


def _degree(group: Any, kind: str, coordinates: list[Any]) -> Any:
    if any(isinstance(x, str) for x in coordinates):  # Sage would evaluate it
        raise ValueError("a degree is no number")
    if kind == "abelian":
        return sum((int(c) * x for c, x in zip(coordinates, group.gens())), group.zero())
    return group(*coordinates) if kind == "ring" else group(coordinates)


def _storable(label: Any) -> Any:
    """Return ``label`` with its text in the place of any part that is no plain data."""
    if isinstance(label, tuple):
        return tuple(map(_storable, label))
    if isinstance(label, (int, str)):
        return label
    if isinstance(label, Integer):
        return int(label)
    try:
        Encoder().encode(label)
    except Unstorable:
        return repr(label)
    return label


def dump_reduction(R: Reduction, file: BinaryIO, run: Run) -> None:
    group = R.grading_group()
    description = _describe_group(group)
    layers = []
    for degree, layer in R._layers(run).items():
        labels = R.critical_cells(degree)
        cells = next(
            (name for name, kind in _CELLS.items() if labels and isinstance(labels[0], kind)), "plain"
        )
        layers.append(
            {
                "degree": _coordinates(description[0], group(degree)),
                "cells": cells,
                "labels": [_storable(label if cells == "plain" else label.tuple()) for label in labels],
                **layer._asdict(),
            }
        )
    step = _coordinates(description[0], group(R.degree_of_differential()))
    container.dump(_KIND, {"ring": R.base_ring(), "group": description, "step": step, "layers": layers}, file)


def load_reduction(name: str, data: bytes) -> Reduction:
    content = container.load(_KIND, data, name)
    with container.malformed(name):
        group, kind = _group(content["group"]), content["group"][0]
        layers, labels = {}, {}
        for stored in content["layers"]:
            degree = _degree(group, kind, stored["degree"])
            layer = layers[degree] = Layer(*(stored[field] for field in Layer._fields))
            if layer.critical.dtype != np.uint32 or not all(isinstance(M, Columns) for M in layer[1:]):
                raise ValueError(f"degree {degree} does not hold cells and matrices")
            cell = _CELLS.get(stored["cells"])
            labels[degree] = list(map(cell, stored["labels"])) if cell else stored["labels"]
        step = _degree(group, kind, content["step"])
        return Reduction._from_layers(content["ring"], group, step, layers, labels)
