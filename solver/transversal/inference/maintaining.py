"""Maintains a level of consistency during a search, around any method's breaker.

What it removes is in no solution that agrees with the positive decisions (see inference.py), so to
the method it is only stronger propagation.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..errors import ModelError
from ..groups.generator import Pair
from ..search.branch import Branch
from ..search.method import (
    FAILED,
    Breaker,
    Cut,
    Settled,
    child_state,
    root_state,
    verdict_on_solution,
)
from .inference import Inference
from .levels import Level, arity_of, as_level, check_size
from .orbits import Flags

_INCONSISTENT = Cut("inconsistent at the level maintained")


def maintain(level: object) -> Callable[[Breaker], Breaker]:
    chosen = as_level(level)
    if chosen.given:
        raise ModelError("given= is for Model.enforce; a search takes its own decisions")
    return partial(_wrap, chosen)


def _wrap(level: Level, breaker: Breaker) -> Breaker:
    if arity_of(level) and not breaker.context.problem.generators:
        return breaker
    return Maintained(level, breaker)


class _LevelState(NamedTuple):
    inner: Any
    decisions: tuple[Pair, ...]
    #: The level has nothing more to offer below this node.
    spent: bool


def _joined(inner: Any, decisions: tuple[Pair, ...], spent: bool) -> _LevelState | Settled | Cut:
    """A node is settled only once both the method and the level have finished with it."""
    if isinstance(inner, Cut) or (spent and isinstance(inner, Settled)):
        return inner
    return _LevelState(inner, decisions, spent)


class Maintained(Breaker):
    def __init__(self, level: Level, inner: Breaker) -> None:
        context = inner.context
        super().__init__(context, inner.name, inner.reason)
        self.level = level
        self.inner = inner
        self.complete, self.follows_literal_order = inner.complete, inner.follows_literal_order
        self.counters = inner.counters
        sizes = [len(domain) for domain in context.flat.domains[: len(context.flat.names)]]
        check_size(level, sizes, 0 if level.root_only else len(sizes))
        # One entry for each saved level of the inference's store: a decision, and the relations
        # as they stood before it.
        self._taken: list[tuple[Pair, Flags | None]] = []

    def start(self) -> _LevelState | Settled | Cut:
        inner = root_state(self.inner)
        if isinstance(inner, Cut):
            return inner
        context = self.context
        self._inference = Inference(self.level, context.problem, context.oracle, context.clock.poll)
        self._literals = self._inference.literals(context.network)
        return self._adopt(self._inference.start()) or _joined(inner, (), self._is_spent())

    def branch(self, state: _LevelState, proposed: Branch) -> Branch | Cut | None:
        if isinstance(state.inner, Settled):
            return proposed
        return self.inner.branch(state.inner, proposed)

    def decide(self, state: _LevelState, branch: Branch) -> _LevelState | Settled | Cut:
        decisions, spent = state.decisions, state.spent
        # Other kinds of branch are not literals. Inferring without them is weaker, but sound.
        if type(branch) is Branch and not self.level.root_only:
            decisions = (*decisions, (branch.variable, branch.value))
            if cut := self._adopt(self._move_to(decisions)):
                return cut
            spent = self._is_spent()
        return _joined(child_state(self.inner, state.inner, branch, True), decisions, spent)

    def refute(self, state: _LevelState, branch: Branch) -> _LevelState | Settled | Cut:
        inner = child_state(self.inner, state.inner, branch, False)
        return _joined(inner, state.decisions, state.spent)

    def accept(self, state: _LevelState) -> Settled | Cut:
        return verdict_on_solution(self.inner, state.inner)

    def _is_spent(self) -> bool:
        """Whether the level stops here.

        Sym(i,0) stops early only so that the kernel can take over. It cannot if the orders are a
        user's functions.
        """
        if self.level.root_only:
            return True
        may_stop = arity_of(self.level) > 0 and not self.context.orders.call_python
        return may_stop and self._inference.stabiliser.trivial

    def _move_to(self, decisions: tuple[Pair, ...]) -> bool:
        """Backs up to the deepest ancestor that it holds, and goes down from there."""
        inference, taken = self._inference, self._taken
        shared = 0
        while (
            shared < min(len(taken), len(decisions) - 1) and taken[shared][0] == decisions[shared]
        ):
            shared += 1
        while len(taken) > shared:
            self._back_up()
        for depth in range(shared, len(decisions)):
            inference.store.save()
            taken.append((decisions[depth], inference.allowed))
            if not inference.resume(decisions[: depth + 1]):
                self._back_up()
                return False
        return True

    def _back_up(self) -> None:
        self._inference.store.restore()
        self._inference.allowed = self._taken.pop()[1]

    def _adopt(self, consistent: bool) -> Cut | None:
        """Copies the deletions to the search's store."""
        if not consistent:
            return _INCONSISTENT
        alive = self._inference.alive
        lost = np.flatnonzero(alive(self._literals, self.store) & ~alive()).tolist()
        if not self._literals.remove(self.store, lost):
            return _INCONSISTENT
        return None if self.store.propagate() else FAILED
