"""Picks a method that breaks the whole group, and says why."""

from __future__ import annotations

from dataclasses import dataclass

from ..search.context import Context
from ..search.method import Breaker, Method
from .getree import GETree
from .lex import Lex


@dataclass(frozen=True)
class Auto(Method):
    name = "auto"

    def _breaker(self, context: Context) -> Breaker:
        if context.group.trivial:
            return Breaker(context, "none", "there is no symmetry to break")
        if context.group.keeps_variables:
            breaker = GETree(compiled=True)._breaker(context)
            breaker.reason = "the group moves only values, so a GE-tree breaks it in any order"
            return breaker
        return Lex(reorder=True)._breaker(context)
