"""Picks a method that breaks the whole group, and says why."""

from __future__ import annotations

from dataclasses import dataclass

from ..search.context import Context
from ..search.method import Breaker, Idle, Method
from .combination import Together
from .getree import GETree
from .lex import Lex
from .puget import Orderings, Puget, moves_distinct_variables


@dataclass(frozen=True)
class Auto(Method):
    name = "auto"

    def breaker(self, context: Context) -> Breaker:
        if context.group.trivial:
            return Idle(context, "none", "there is no symmetry to break")
        if context.group.keeps_variables:
            breaker = GETree(compiled=True).breaker(context)
            breaker.reason = "the group moves only values, so a GE-tree breaks it in any order"
            return breaker
        if not (context.network.consistent and moves_distinct_variables(context)):
            return Lex(reorder=True).breaker(context)
        if context.group.keeps_values:
            breaker = Puget().breaker(context)
            breaker.reason = "the group permutes all-different variables, so orderings break it"
            return breaker
        lex = Lex(reorder=True).breaker(context)
        # Lex implies x <= y for these variables, but does not know that they differ. The orderings
        # say x < y, which prunes more.
        reason = f"{lex.reason}, with orderings for the all-different variables"
        return Together(context, [lex, Orderings(context)], Lex.name, reason)
