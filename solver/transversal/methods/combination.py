"""Several methods at once, where that is sound.

Static methods all keep the least member of each class in one order of the literals, so any of them
combine, and a GE-tree joins them if the search follows that order (Puget, Theorem 5). A GE-tree on
the value symmetries also combines with SBDD or SBDS (Roney-Dougal and others, Theorem 13). Other
pairs can each keep a different member of a class, and so lose it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import MethodError
from ..search.context import Context
from ..search.method import FAILED, Branch, Breaker, Cut, Method
from .getree import OrderedTree, Tree

STATIC = {"lex", "gaplex", "puget", "double-lex"}

States = tuple[Any, ...]


@dataclass(frozen=True)
class Combination(Method):
    members: tuple[Method, ...]

    def __post_init__(self) -> None:
        names = [member.name for member in self.members]
        others = set(names) - {"getree"}
        if len(set(names)) < len(names) or not (others <= STATIC or others in ({"sbdd"}, {"sbds"})):
            raise MethodError(
                f"combining {' with '.join(names)} could lose classes; combine any of "
                "lex, gaplex, puget, double-lex and getree, or getree with one of sbdd and sbds"
            )
        object.__setattr__(self, "name", "+".join(names))

    def _breaker(self, context: Context) -> Breaker:
        # Lex first: it may choose the order of the literals, which the rest then share.
        others = sorted(
            (m for m in self.members if m.name != "getree"), key=lambda m: m.name != "lex"
        )
        static = others[0].name in STATIC
        with_tree = len(others) < len(self.members)
        strategy = context.strategy
        ordered = strategy.var_order is None or strategy.fixes_variable_order
        if (
            with_tree
            and static
            and not (ordered and strategy.val_order in (None, "ascending", "descending"))
        ):
            raise MethodError(
                f"{self.name} needs the search to follow the order of its constraints; give "
                "var_order as 'input' or a list and val_order as a direction, or use 'lex'"
            )
        breakers = [member._breaker(context) for member in others]
        if with_tree:
            values = context.subgroup(*context.group.value_subgroup())
            if not values.trivial:
                breakers.insert(0, (OrderedTree if static else Tree)(context, values))
        return Together(context, breakers, self.name)


class Together(Breaker):
    def __init__(
        self, context: Context, breakers: Sequence[Breaker], name: str, reason: str = ""
    ) -> None:
        super().__init__(context, name, reason)
        self.breakers = breakers
        self.complete = any(b.complete for b in breakers)
        self.follows_literal_order = any(b.follows_literal_order for b in breakers)
        for breaker in breakers:
            breaker.counters = self.counters

    def start(self) -> States | Cut:
        states = self._each(lambda breaker, _: breaker.start(), [None] * len(self.breakers))
        self.census = next((b.census for b in self.breakers if b.census), None)
        return states

    def branch(self, states: States, proposed: Branch) -> Branch | Cut | None:
        for breaker, state in zip(self.breakers, states):
            if (verdict := breaker.branch(state, proposed)) is not proposed:
                return verdict
        return proposed

    def decide(self, states: States, branch: Branch) -> States | Cut:
        return self._each(lambda breaker, state: breaker.decide(state, branch), states)

    def refute(self, states: States, branch: Branch) -> States | Cut:
        return self._each(lambda breaker, state: breaker.refute(state, branch), states)

    def accept(self, states: States) -> Cut | None:
        return next(
            filter(None, (b.accept(state) for b, state in zip(self.breakers, states))), None
        )

    def is_done(self, states: States) -> bool:
        return all(b.is_done(state) for b, state in zip(self.breakers, states))

    def stabiliser(self, states: States) -> int | None:
        known = (b.stabiliser(state) for b, state in zip(self.breakers, states) if b.complete)
        return next(filter(None, known), None)

    def _each(self, hook: Callable[[Breaker, Any], Any], states: Sequence[Any]) -> States | Cut:
        results = []
        for breaker, state in zip(self.breakers, states):
            results.append(hook(breaker, state))
            if isinstance(results[-1], Cut):
                return results[-1]
            if not self.store.propagate():
                return FAILED
        return tuple(results)
