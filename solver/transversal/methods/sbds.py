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
from ..search.branch import Branch
from ..search.context import Context
from ..search.method import Breaker, Cut, Idle, Method, Settled
from .dominance import DominanceTest, Nogoods

Images = NDArray[np.int32]

#: With more live cosets than this, they are no longer listed. GAP's dominance test then finds the
#: same exclusions at each node, using the assignment's own symmetries to avoid repeats.
MOST_COSETS = 5_000

_EXCLUDED = Cut("symmetric to a refuted branch")


@dataclass(frozen=True)
class SBDS(Method):
    name = "sbds"
    #: Use only the symmetries that keep the decisions. Complete only for value symmetries.
    restricted: bool = False

    def breaker(self, context: Context) -> Breaker:
        if context.group.trivial:
            return Idle(context)
        return Restricted(context) if self.restricted else Cosets(context)


class DecisionChain:
    """The stabiliser of some decisions, with its coset representatives for each next one."""

    def __init__(self, context: Context, decided: list[int]) -> None:
        self._decided = decided
        action = context.group.on_literals
        table = context.oracle.ask("getree_node", action.handle, action.degree, to_gap(decided))
        self.order: int = table["order"]
        self._minima = np.array(table["minima"])
        self._identity = np.arange(action.degree, dtype=np.int32)
        self._steps: dict[int, tuple[list[Images], DecisionChain]] = {}

    def orbits(self, literals: tuple[int, ...]) -> NDArray[np.intp]:
        if self.order == 1 or not literals:
            return np.array(literals, dtype=np.intp)
        return np.flatnonzero((self._minima[:, None] == self._minima[list(literals)]).any(axis=1))

    def step(self, context: Context, literal: int) -> tuple[list[Images], DecisionChain]:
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
            below = DecisionChain(context, [*self._decided, literal])
            self._steps[literal] = list(np.array(elements, dtype=np.int32) - 1), below
        return self._steps[literal]


class Decision(NamedTuple):
    """A decided literal, an element for each of its images, and what was refuted just before it."""

    literal: int
    representatives: list[Images]
    excluded: NDArray[np.intp]


class CosetState(NamedTuple):
    nogoods: Nogoods
    decisions: tuple[Decision, ...]
    stabiliser: DecisionChain
    #: The cosets g of the stabiliser for which all of g(A) holds. None once GAP has taken over.
    active: list[Images] | None
    #: Cosets that wait for a literal, as (literal, k, g, u). The coset's element h applies u and
    #: then g. The literal is h's image of the k-th decision, and its images of the earlier ones are
    #: true.
    waiting: list[tuple[int, int, Images, Images]]

    @property
    def stabiliser_order(self) -> int | None:
        """How many symmetries keep the decisions true, once no coset is in doubt."""
        if self.active is None or self.waiting:
            return None
        return len(self.active) * self.stabiliser.order


class Cosets(Breaker):
    def __init__(self, context: Context) -> None:
        super().__init__(context, SBDS.name)
        self._folded = DominanceTest(context)
        self._literals = self._folded.literals

    def start(self) -> CosetState:
        identity = np.arange(self.context.group.space.degree, dtype=np.int32)
        return CosetState(Nogoods(), (), DecisionChain(self.context, []), [identity], [])

    def decide(self, state: CosetState, branch: Branch) -> CosetState | Settled | Cut:
        literal = self.context.literal(branch)
        nogoods = state.nogoods.decide(literal)
        if literal is None or state.active is None:
            return self._wake(state._replace(nogoods=nogoods))
        representatives, stabiliser = state.stabiliser.step(self.context, literal)
        excluded = state.stabiliser.orbits(state.nogoods.refuted[-1])
        decision = Decision(literal, representatives, excluded)
        decisions = (*state.decisions, decision)
        split = [w for g in state.active for w in _split(g, decision, len(decisions))]
        return self._wake(CosetState(nogoods, decisions, stabiliser, [], state.waiting + split))

    def refute(self, state: CosetState, branch: Branch) -> CosetState | Settled | Cut:
        literal = self.context.literal(branch)
        if literal is not None and state.active:
            orbit = state.stabiliser.orbits((literal,))
            images = np.concatenate([g[orbit] for g in state.active])
            if not self._literals.remove(self.store, images.tolist()) or not self.store.propagate():
                return _EXCLUDED
        return self._wake(state._replace(nogoods=state.nogoods.refute(literal)))

    def accept(self, state: CosetState) -> Settled | Cut:
        final = self._wake(state)
        return final if isinstance(final, Cut) else Settled(state.stabiliser_order)

    def _wake(self, state: CosetState) -> CosetState | Settled | Cut:
        """Activates each coset whose literal is now true, and makes its exclusions, repeatedly."""
        if state.active is None:
            return self._wake_folded(state)
        store, literals, decisions = self.store, self._literals, state.decisions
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
                    excluded += g[decisions[k].excluded if k < len(decisions) else last].tolist()
                    if k == len(decisions):
                        active.append(g)
                    elif len(pending) + len(active) <= MOST_COSETS:
                        pending += _split(g, decisions[k], k + 1)
                    else:
                        return self._wake_folded(state._replace(active=None, waiting=[]))
            if possible.isdisjoint(excluded) and true.isdisjoint(excluded):
                break
            if not literals.remove(store, excluded) or not store.propagate():
                return _EXCLUDED
        if len(active) > MOST_COSETS:
            return state._replace(active=None, waiting=[])
        state = state._replace(active=active, waiting=waiting)
        return Settled(1) if state.stabiliser_order == 1 else state

    def _wake_folded(self, state: CosetState) -> CosetState | Settled | Cut:
        while True:
            verdict = self._folded(state.nogoods, True)
            if isinstance(verdict, Cut) or not self.store.propagate():
                return _EXCLUDED
            if isinstance(verdict, Settled):
                return verdict
            if not self._folded.removed:
                return state


def _split(g: Images, decision: Decision, k: int) -> list[tuple[int, int, Images, Images]]:
    return [(int(g[u[decision.literal]]), k, g, u) for u in decision.representatives]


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
