"""Symmetries of matrices, tables and boards."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..clock import uncollected
from ..errors import ModelError
from .declaration import Symmetry, all_values, grid, symmetric_group


def _axis(name: str, axis: int, arrays: tuple[Any, ...]) -> Symmetry:
    grids = [grid(array, name) for array in arrays]
    if any(array.ndim <= axis for array in grids):
        raise ModelError(f"sym.{name} needs arrays with two axes; write xs[None] for a single row")
    lengths = {array.shape[axis] for array in grids}
    if len(lengths) > 1:
        raise ModelError(f"sym.{name} needs arrays with equally many {name}, not {sorted(lengths)}")
    symmetry = Symmetry(name, *grids)
    sources = np.concatenate(grids, axis=None)
    for images in symmetric_group(lengths.pop()):
        targets = np.concatenate([array.take(images, axis) for array in grids], axis=None)
        symmetry._add_moves(sources, targets)
    return symmetry


def rows(a: Any, *more: Any) -> Symmetry:
    """Any permutation of the first axis, in all the arrays at once."""
    return _axis("rows", 0, (a, *more))


def columns(a: Any, *more: Any) -> Symmetry:
    """Any permutation of the second axis, in all the arrays at once."""
    return _axis("columns", 1, (a, *more))


def relabel(a: Any, values: bool = False) -> Symmetry:
    """One permutation on every axis, as for a graph; and on the values too, as for a table."""
    array = grid(a, "relabel")
    n = len(array)
    if set(array.shape) != {n}:
        raise ModelError(f"sym.relabel needs axes of one length, not the shape {array.shape}")
    symmetry = Symmetry("relabel", array)
    labels = all_values(array) if values else []
    if values and len(labels) != n:
        # Values beyond the labels, such as one for "undefined", stay as they are.
        if not set(labels).issuperset(range(n)):
            raise ModelError(f"{symmetry} needs the {n} labels as values, not {len(labels)} values")
        labels = list(range(n))
    for images in symmetric_group(n):
        targets = array[np.ix_(*[images] * array.ndim)]
        symmetry._add_moves(
            array.flat, targets.flat, {v: labels[i] for v, i in zip(labels, images)}
        )
    return symmetry


def square(a: Any) -> Symmetry:
    """The rotations and reflections of a square grid of variables."""
    array = grid(a, "square")
    if array.ndim < 2 or array.shape[0] != array.shape[1]:
        raise ModelError(f"sym.square needs a square array, not the shape {array.shape}")
    symmetry = Symmetry("square", array)
    symmetry._add_moves(array.flat, array[:, ::-1].flat)
    symmetry._add_moves(array.flat, array.swapaxes(0, 1).flat)
    return symmetry


class Board(Symmetry):
    """Tells a solution to draw these variables as pieces on a board."""


@uncollected()
def board(q: Any) -> Symmetry:
    """The rotations and reflections of a square board on which q[row] is a column."""
    array = grid(q, "board", 1)
    symmetry = Board("board", array)
    labels = all_values(array)
    if len(labels) != len(array) or any(len(x.domain) != len(array) for x in array):
        raise ModelError(
            f"{symmetry} needs each of its {len(array)} rows to have the same {len(array)} columns"
        )
    symmetry._add_moves(array, array, dict(zip(labels, reversed(labels))))
    symmetry._add_literals(
        {
            (x.index, column): (y.index, row)
            for x, row in zip(array, labels)
            for y, column in zip(array, labels)
        }
    )
    return symmetry
