"""Symmetry breaking during search: after refuting x = v below the decisions A, rule out g(x = v)
wherever g(A) holds, for every g in the group.

Sound and complete for any group, in any search order. Gent, Harvey, Kelsey and Linton, "Groups and
constraints: Symmetry breaking during search". The elements g are coset representatives from
gap_lib's sbds.g, and a coset is split into finer ones only as the literals of g(A) come true.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..groups.oracle import from_gap, to_gap
from ..search.context import Context
from ..search.method import Branch, Breaker, Cut, Method
from .dominance import DominanceTest, Nogoods

Element = NDArray[np.int32]

#: Past this many live cosets, GAP folds them by the assignment's own symmetries at each node.
MOST_COSETS = 5_000

_EXCLUDED = Cut("symmetric to a refuted branch")


@dataclass(frozen=True)
class SBDS(Method):
    name = "sbds"
    #: Use only the symmetries that keep the decisions. Complete only for value symmetries.
    restricted: bool = False

    def _breaker(self, context: Context) -> Breaker:
        if context.group.trivial:
            return Breaker(context, self.name)
        return Restricted(context) if self.restricted else Cosets(context)


class Stabiliser:
    """Of some decisions, each of which was moved by the stabiliser of those before."""

    def __init__(self, context: Context, decided: list[int]) -> None:
        self._decided = decided
        action = context.group.on_literals
        table = context.oracle.ask("getree_node", action.handle, action.degree, to_gap(decided))
        self.order: int = table["order"]
        self._minima = np.array(table["minima"])
        self._identity = np.arange(action.degree, dtype=np.int32)
        self._steps: dict[int, tuple[list[Element], Stabiliser]] = {}

    def orbits(self, literals: tuple[int, ...]) -> NDArray[np.intp]:
        if self.order == 1 or not literals:
            return np.array(literals, dtype=np.intp)
        return np.flatnonzero((self._minima[:, None] == self._minima[list(literals)]).any(axis=1))

    def step(self, context: Context, literal: int) -> tuple[list[Element], Stabiliser]:
        """The coset representatives for the next decision, and its stabiliser."""
        if self.order == 1 or len(self.orbits((literal,))) == 1:
            return [self._identity], self
        if literal not in self._steps:
            action = context.group.on_literals
            elements = context.oracle.ask(
                "coset_representatives",
                action.handle,
                action.degree,
                to_gap(self._decided),
                literal + 1,
            )
            below = Stabiliser(context, [*self._decided, literal])
            self._steps[literal] = list(np.array(elements, dtype=np.int32) - 1), below
        return self._steps[literal]


class Level(NamedTuple):
    """A decision: the elements that can replace it, and what was refuted just above it."""

    literal: int
    representatives: list[Element]
    excluded: NDArray[np.intp]


class State(NamedTuple):
    nogoods: Nogoods
    levels: tuple[Level, ...]
    stabiliser: Stabiliser
    #: The cosets g of the stabiliser for which all of g(A) holds. None once GAP has taken over.
    active: list[Element] | None
    #: (literal, k, g, u): once the literal holds, so do the first k decisions under g after u.
    waiting: list[tuple[int, int, Element, Element]]


class Cosets(Breaker):
    def __init__(self, context: Context) -> None:
        super().__init__(context, SBDS.name)
        self._folded = DominanceTest(context)
        self._literals = self._folded.literals

    def start(self) -> State:
        identity = np.arange(self.context.group.space.degree, dtype=np.int32)
        return State(Nogoods(), (), Stabiliser(self.context, []), [identity], [])

    def decide(self, state: State, branch: Branch) -> State | Cut:
        literal = self.context.literal(branch)
        nogoods = state.nogoods.decide(literal)
        if literal is None or state.active is None:
            return self._wake(state._replace(nogoods=nogoods))
        representatives, stabiliser = state.stabiliser.step(self.context, literal)
        level = Level(literal, representatives, state.stabiliser.orbits(state.nogoods.refuted[-1]))
        levels = (*state.levels, level)
        split = [w for g in state.active for w in _split(g, level, len(levels))]
        return self._wake(State(nogoods, levels, stabiliser, [], state.waiting + split))

    def refute(self, state: State, branch: Branch) -> State | Cut:
        literal = self.context.literal(branch)
        if literal is not None and state.active:
            orbit = state.stabiliser.orbits((literal,))
            images = np.concatenate([g[orbit] for g in state.active])
            if not self._literals.remove(self.store, images.tolist()) or not self.store.propagate():
                return _EXCLUDED
        return self._wake(state._replace(nogoods=state.nogoods.refute(literal)))

    def accept(self, state: State) -> Cut | None:
        final = self._wake(state)
        return final if isinstance(final, Cut) else None

    def is_done(self, state: State) -> bool:
        return state.nogoods.settled or (not state.waiting and self.stabiliser(state) == 1)

    def stabiliser(self, state: State) -> int | None:
        if state.active is None or state.waiting:
            return 1 if state.nogoods.settled else None
        return len(state.active) * state.stabiliser.order

    def _wake(self, state: State) -> State | Cut:
        """Activates the cosets whose literals now hold, until their exclusions wake no more."""
        if state.active is None:
            return self._wake_folded(state)
        store, literals, levels = self.store, self._literals, state.levels
        active, waiting = state.active[:], state.waiting
        last = state.stabiliser.orbits(state.nogoods.refuted[-1])
        while waiting:
            true, possible = set(literals.chosen(store)), set(literals.open(store))
            pending, waiting, excluded = waiting[:], [], []
            for entry in pending:
                literal, k, g, u = entry
                if literal in possible:
                    waiting.append(entry)
                elif literal in true:
                    g = g[u]
                    excluded += g[levels[k].excluded if k < len(levels) else last].tolist()
                    if k == len(levels):
                        active.append(g)
                    elif len(pending) + len(active) <= MOST_COSETS:
                        pending += _split(g, levels[k], k + 1)
                    else:
                        return self._wake_folded(state._replace(active=None, waiting=[]))
            if possible.isdisjoint(excluded) and true.isdisjoint(excluded):
                break
            if not literals.remove(store, excluded) or not store.propagate():
                return _EXCLUDED
        if len(active) > MOST_COSETS:
            return state._replace(active=None, waiting=[])
        return state._replace(active=active, waiting=waiting)

    def _wake_folded(self, state: State) -> State | Cut:
        while not state.nogoods.settled:
            nogoods = self._folded(state.nogoods, True)
            if isinstance(nogoods, Cut) or not self.store.propagate():
                return _EXCLUDED
            state = state._replace(nogoods=nogoods)
            if not self._folded.removed:
                break
        return state


def _split(g: Element, level: Level, k: int) -> list[tuple[int, int, Element, Element]]:
    return [(int(g[u[level.literal]]), k, g, u) for u in level.representatives]


class Restricted(Breaker):
    """A node's state is its decisions."""

    def __init__(self, context: Context) -> None:
        super().__init__(context, SBDS.name)
        self.complete = context.group.keeps_variables
        self._literals = context.literals(context.group)

    def start(self) -> tuple[int, ...]:
        return ()

    def decide(self, decisions: tuple[int, ...], branch: Branch) -> tuple[int, ...]:
        literal = self.context.literal(branch)
        return decisions if literal is None else (*decisions, literal)

    def refute(self, decisions: tuple[int, ...], branch: Branch) -> tuple[int, ...] | Cut:
        literal = self.context.literal(branch)
        if literal is None:
            return decisions
        handle = self.context.group.on_literals.handle
        orbit = self.context.oracle.ask("restricted_orbit", handle, to_gap(decisions), literal + 1)
        return decisions if self._literals.remove(self.store, from_gap(orbit)) else _EXCLUDED

    def is_done(self, decisions: tuple[int, ...]) -> bool:
        return False
