"""No symmetry breaking: every solution is found."""

from __future__ import annotations

from dataclasses import dataclass

from ..search.context import Context
from ..search.method import Breaker, Method


@dataclass(frozen=True)
class NoBreaking(Method):
    name = "none"

    def _breaker(self, context: Context) -> Breaker:
        breaker = Breaker(context, self.name)
        breaker.complete = not context.problem.generators
        return breaker
