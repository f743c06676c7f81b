"""Finds a symmetry that shows why a node, or a value, could go."""

from __future__ import annotations

from collections.abc import Sequence

from .._kernel import Store
from ..errors import GapError, TimeLimitError
from ..groups.generator import Pair
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import Oracle, from_gap, to_gap
from ..search.branch import Branch
from ..search.context import Context

#: Seconds of GAP's time that one picture's labels may take.
_BUDGET = 10.0
#: How many finished branches, the latest first, are tried against a node.
_MOST_NOGOODS = 12


class Witnesses:
    """It has its own oracle, so that its questions are in neither the trace nor the statistics."""

    def __init__(self, context: Context, names: Sequence[str], lex: bool) -> None:
        """With `lex`, the method keeps lex-least solutions; without, the first that it meets."""
        self._context = context
        self._names = names
        self._lex = lex
        self._oracle = Oracle()
        group = context.group
        self._group = LiteralGroup(
            group.generators,
            group.space.variables,
            context.flat.domains,
            self._oracle,
            group.space.descending,
            group.known_size,
        )
        self._moved = set(group.space.moved)
        self._given_up = group.trivial

    def find(self, store: Store, supposing: Pair | None = None) -> str | None:
        """Spells a symmetry that rules out the store's state, with `supposing` also true."""
        if self._given_up:
            return None
        space, slot, clock = self._group.space, self._context.network.slot, self._context.clock
        best = store.max if space.descending else store.min
        least, state = [], []
        for x in space.moved:
            supposed = supposing and slot[x] == slot[supposing[0]]
            least.append(
                space.literal(x, supposing[1] if supposing and supposed else best(slot[x]))
            )
            if supposed or store.fixed(slot[x]):
                state.append(least[-1])
        if not state:
            return None
        allowed = clock.started + clock.elapsed + _BUDGET - self._oracle.seconds
        self._oracle.clock.deadline = min(allowed, clock.deadline or allowed)
        try:
            return (self._smaller(state, least) if self._lex else None) or self._dominated(state)
        except (TimeLimitError, GapError):
            self._given_up = True  # the label falls back on the method's own words
            return None

    def _ask(self, operation: str, source: list[int], target: list[int]) -> list[int]:
        handle = self._group.on_literals.handle
        return from_gap(self._oracle.ask(operation, handle, to_gap(source), to_gap(target)) or [])

    def _smaller(self, state: list[int], least: list[int]) -> str | None:
        """`least` bounds from below whatever the state may become."""
        images = self._ask("explain_smaller", state, least)
        steps = []
        for (image, source), bound in zip(sorted(zip(images, state)), least):
            steps.append((source, image))
            if image != bound:
                return f"smaller image: {self._spell(steps)}"
        return None

    def _dominated(self, state: list[int]) -> str | None:
        space = self._group.space
        decided: list[int] = []
        nogoods = []
        for branch, positive in self._context.path:
            if type(branch) is not Branch:
                if positive:
                    break
            elif branch.variable in self._moved:
                literal = space.literal(branch.variable, branch.value)
                if positive:
                    decided.append(literal)
                else:
                    nogoods.append([*decided, literal])
        for nogood in reversed(nogoods[-_MOST_NOGOODS:]):
            if images := self._ask("explain_dominance", nogood, state):
                return f"already searched: {self._spell(list(zip(images, nogood)))}"
        return None

    def _spell(self, steps: list[tuple[int, int]]) -> str:
        """Puts the last step first. It decides the matter, and a long label loses its end."""

        def literal(point: int) -> str:
            x, value = self._group.space.pair(point)
            return f"{self._names[x]}={value}"

        return ", ".join(f"{literal(p)} → {literal(q)}" for p, q in reversed(steps) if p != q)
