"""Double-lex: neighbouring rows, and neighbouring columns, in lexicographic order.

Sound for any model, since these are some of the lex-leader constraints; it leaves duplicates.
Flener and others, "Breaking row and column symmetries in matrix models". GAP finds the rows and
columns from the group, however it was declared.
"""

from __future__ import annotations

from dataclasses import dataclass

from .._kernel import Elements
from ..errors import MethodError
from ..groups.oracle import from_gap
from ..search.context import Context
from ..search.method import Breaker, Idle, Method, Settled, Traits


@dataclass(frozen=True)
class DoubleLex(Method):
    name = "double-lex"
    traits = Traits(is_static=True)

    def breaker(self, context: Context) -> Breaker:
        return Idle(context) if context.group.trivial else Swaps(context)


class Swaps(Breaker):
    complete = False
    follows_literal_order = True

    def __init__(self, context: Context) -> None:
        super().__init__(context, DoubleLex.name)
        whole = context.group
        self._group = whole if whole.keeps_values else context.subgroup(*whole.variable_subgroup())
        self._swaps = []
        if not self._group.trivial:
            self._swaps = context.oracle.ask("neighbour_swaps", self._group.on_variables.handle)
        if not self._swaps:
            raise MethodError("double-lex found no interchangeable rows or columns; use 'lex'")

    def start(self) -> Settled:
        elements = Elements(self.context.literals(self._group))
        for moved, images in self._swaps:
            elements.post_on_variables(self.store, from_gap(moved), from_gap(images))
        return Settled()
