"""Canonical images of solutions, and the symmetries that take one solution to another."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from transversal_bridge import Handle

from ..lazy import cached_property
from .cell_form import Ints, form_handle
from .literal_group import LiteralGroup
from .oracle import from_gap, to_gap

#: A group of up to this order is searched faster than GAP can load its package for graphs.
_SMALL = 1_000


class Canoniser:
    """It labels a graph if the group has a form, and otherwise goes down a stabiliser chain."""

    def __init__(self, group: LiteralGroup) -> None:
        self._group = group

    def image(self, row: Sequence[int]) -> list[int]:
        if not self._form:
            return self._group.canonical(row)
        literals = self._group.space.assignment(row)
        return self._group.space.apply(self._element(literals)[literals].tolist(), row)

    def between(self, source: Sequence[int], target: Sequence[int]) -> list[int] | None:
        """The literals' images under an element that takes one row to the other, if any does."""
        group, space = self._group, self._group.space
        if any(source[x] != target[x] for x in space.variables[len(space.moved) :]):
            return None
        sets = space.assignment(source), space.assignment(target)
        if sets[0] == sets[1]:
            return list(range(space.degree))
        if not self._form:
            handle = group.on_literals.handle
            found = group.oracle.ask("set_transporter", handle, space.degree, *map(to_gap, sets))
            return None if found is None else from_gap(found)
        images = np.argsort(self._element(sets[1]))[self._element(sets[0])]
        return images.tolist() if sorted(images[sets[0]]) == sets[1] else None

    @cached_property
    def _form(self) -> Handle | None:
        handle = form_handle(self._group, _SMALL)
        return handle if handle and self._group.oracle.ask("has_cell_form", handle) else None

    def _element(self, literals: list[int]) -> Ints:
        images = self._group.oracle.ask("canonising_element", self._form, to_gap(literals))
        return np.array(from_gap(images))
