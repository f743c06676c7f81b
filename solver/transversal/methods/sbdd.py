"""Symmetry breaking by dominance detection: backtrack from any node that holds an image of the
decisions of a finished subtree.

Sound and complete for any group, in any search order. Gent, Harvey, Kelsey and Linton, "Generic
SBDD using computational group theory". The test is gap_lib's sbdd.g.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..errors import MethodError
from ..search.branch import Branch
from ..search.context import Context
from ..search.method import Breaker, Cut, Idle, Method, Settled
from .dominance import DominanceTest, Nogoods
from .rare_values import ones_are_rare
from .subgraph_dominance import VARIANTS, SubgraphTest


@dataclass(frozen=True)
class SBDD(Method):
    name = "sbdd"
    #: Remove each value whose choice would make the node dominated.
    deletions: bool = True
    #: Test only at depths that are multiples of this. Solutions are always tested.
    every: int = 1
    #: For a 0/1 matrix, test by subgraph isomorphism, in Puget's variant "A", "B" or "C".
    subgraph: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.every, int) or self.every < 1:
            raise MethodError(f"SBDD's `every` is a positive integer, not {self.every!r}")
        if self.subgraph not in (None, *VARIANTS):
            raise MethodError(f"SBDD's `subgraph` is 'A', 'B' or 'C', not {self.subgraph!r}")

    def breaker(self, context: Context) -> Breaker:
        if context.group.trivial:
            return Idle(context)
        if context.orders.values is None and ones_are_rare(context):
            context.reorder(context.group.space.moved, descending=True)  # for shorter nogoods
        test = SubgraphTest(context, self.subgraph) if self.subgraph else DominanceTest(context)
        return Dominance(context, self, test)


class Dominance(Breaker):
    def __init__(
        self,
        context: Context,
        method: SBDD,
        test: Callable[[Nogoods, bool], Nogoods | Settled | Cut],
    ) -> None:
        super().__init__(context, method.name)
        self.method = method
        self._test = test

    def start(self) -> Nogoods:
        return Nogoods()

    def decide(self, nogoods: Nogoods, branch: Branch) -> Nogoods | Settled | Cut:
        return self._throttled(nogoods.decide(self.context.literal(branch)))

    def refute(self, nogoods: Nogoods, branch: Branch) -> Nogoods | Settled | Cut:
        return self._throttled(nogoods.refute(self.context.literal(branch)))

    def accept(self, nogoods: Nogoods) -> Cut | None:
        verdict = self._test(nogoods, False)
        return verdict if isinstance(verdict, Cut) else None

    def _throttled(self, nogoods: Nogoods) -> Nogoods | Settled | Cut:
        if len(self.context.path) % self.method.every:
            return nogoods
        return self._test(nogoods, self.method.deletions)
