"""How to search: the method, the orders and the level of consistency that a user chose."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from ..clock import Clock
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from .context import Context, Orders
from .method import Breaker, Method, check_breaker


@dataclass(frozen=True)
class Strategy:
    method: Method
    orders: Orders = field(default_factory=Orders)
    #: Wraps the method's breaker in one that also maintains a level of consistency.
    consistency: Callable[[Breaker], Breaker] | None = None
    #: Paths will be stored. A later release may number the defined variables differently, so no
    #: branch may be on one.
    stores_paths: bool = False

    def breaker(self, problem: Problem, clock: Clock, oracle: Oracle) -> Breaker:
        """A breaker for one search, with a context and a store of its own."""
        method = self.method
        context = Context(problem, self.orders, clock, oracle, method.traits.spare_slots)
        breaker = method.breaker(context)
        check_breaker(breaker, method)
        breaker.name = breaker.name or method.name
        if self.stores_paths:
            breaker.covers = breaker.covers.on_decisions()
        return self.consistency(breaker) if self.consistency else breaker
