"""GAPLex: at each node GAP tests whether the assignment can still be the least of its class.

Sound and complete for any group, in any search order; it prunes well only when the search follows
the order of the literals. Jefferson, Kelsey, Linton and Petrie, "GAPLex: Generalised static
symmetry breaking". The test is gap_lib's gaplex.g.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import takewhile

from ..groups.oracle import from_gap, to_gap
from ..search.context import Context
from ..search.method import Branch, Breaker, Cut, Method

#: In a larger group, watching the open literals just to learn when to stop asking does not pay.
WATCHED_ORDER = 100_000


@dataclass(frozen=True)
class GAPLex(Method):
    name = "gaplex"
    #: Remove the near misses: the literals that would fail the test.
    deletions: bool = True
    #: Test only solutions until the first backtrack.
    partial: bool = False

    def _breaker(self, context: Context) -> Breaker:
        return Breaker(context, self.name) if context.group.trivial else LeastTest(context, self)


class LeastTest(Breaker):
    """A node's state says whether every symmetry is known to give a greater image."""

    follows_literal_order = True

    def __init__(self, context: Context, method: GAPLex) -> None:
        super().__init__(context, method.name)
        self.method = method
        self._testing = not method.partial

    def start(self) -> bool:
        self._literals = self.context.literals(self.context.group)
        return False

    def decide(self, settled: bool, branch: Branch) -> bool | Cut:
        return settled or (self._testing and self._test())

    def refute(self, settled: bool, branch: Branch) -> bool | Cut:
        self._testing = True
        return settled or self._test()

    def accept(self, settled: bool) -> Cut | None:
        verdict = settled or self._test()
        return verdict if isinstance(verdict, Cut) else None

    def is_done(self, settled: bool) -> bool:
        return settled

    def stabiliser(self, settled: bool) -> int | None:
        return 1 if settled else None

    def _test(self) -> bool | Cut:
        group, store = self.context.group, self.store
        chosen = self._literals.chosen(store)
        watching = self.method.deletions or group.size <= WATCHED_ORDER
        verdict = group.oracle.ask(
            "gaplex",
            group.on_literals.handle,
            [p + 1 for p in chosen if p >= 0],
            to_gap(takewhile(lambda p: p >= 0, chosen)),
            to_gap(self._literals.open(store)) if watching else [],
            not group.keeps_variables,
        )
        if verdict is None:
            return Cut("a symmetry gives a smaller image")
        near_misses, settled = verdict
        if not self.method.deletions:
            return bool(settled and watching and not near_misses)
        self.counters["deletions"] += len(near_misses)
        if not self._literals.remove(store, from_gap(near_misses)):
            return Cut("every value left would give a smaller image")
        return bool(settled)
