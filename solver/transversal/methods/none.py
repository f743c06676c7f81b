"""No symmetry breaking: every solution is found."""

from __future__ import annotations

from dataclasses import dataclass

from ..search.context import Context
from ..search.method import Breaker, Idle, Method, Traits


@dataclass(frozen=True)
class NoBreaking(Method):
    name = "none"
    traits = Traits(uses_group=False)

    def breaker(self, context: Context) -> Breaker:
        breaker = Idle(context)
        breaker.complete = not context.problem.generators
        return breaker
