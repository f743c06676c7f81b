"""The nogoods of finished subtrees, and GAP's test of whether they dominate a node."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..flat.domain import BOOLEAN
from ..groups.oracle import from_gap, to_gap
from ..search.context import Context
from ..search.method import Cut, Settled
from .gaplex import WATCHED_ORDER


class Nogoods(NamedTuple):
    """The finished subtrees. Each is the first k decisions and one literal of refuted[k].

    Literals that no symmetry moves are left out. If one was decided, it is true in every image. If
    it was refuted, it is false at every node below.
    """

    decisions: tuple[int, ...] = ()
    refuted: tuple[tuple[int, ...], ...] = ((),)

    def decide(self, literal: int | None) -> Nogoods:
        if literal is None:
            return self
        return Nogoods((*self.decisions, literal), (*self.refuted, ()))

    def refute(self, literal: int | None) -> Nogoods:
        if literal is None:
            return self
        return Nogoods(self.decisions, (*self.refuted[:-1], (*self.refuted[-1], literal)))


class DominanceTest:
    def __init__(self, context: Context) -> None:
        self.store = context.store
        self.group = group = context.group
        self.literals = context.literals(group)
        space = group.space
        self._boolean = group.keeps_values and all(space.domains[x] == BOOLEAN for x in space.moved)
        #: How many literals the last test removed.
        self.removed = 0

    def __call__(self, nogoods: Nogoods, deletions: bool) -> Nogoods | Settled | Cut:
        """The node is settled if no symmetry can take its decisions into any node below."""
        group = self.group
        decisions, refuted = nogoods.decisions, nogoods.refuted
        self.removed = 0
        whole = group.size <= WATCHED_ORDER
        if not whole:
            depth = max((k for k, literals in enumerate(refuted) if literals), default=-1)
            if depth < 0:
                return nogoods
            decisions, refuted = decisions[:depth], refuted[: depth + 1]
        state = [p for p in self.literals.chosen(self.store) if p >= 0]
        open_literals = self.literals.open(self.store) if deletions or whole else []

        # If the nogoods give Booleans only one of their two values, each is just a set of
        # variables. GAP can then work on half as many points.
        ranks = {p & 1 for literals in (decisions, *refuted) for p in literals}
        rank = ranks.pop() if self._boolean and len(ranks) == 1 and not whole else None

        def points(literals: Iterable[int]) -> list[int]:
            return to_gap(literals if rank is None else (p >> 1 for p in literals if p & 1 == rank))

        verdict = group.oracle.ask(
            "dominance",
            (group.on_literals if rank is None else group.on_variables).handle,
            points(decisions),
            [points(literals) for literals in refuted],
            points(state),
            points(open_literals),
            not group.keeps_variables,
        )
        if verdict is None:
            return Cut("dominated by a finished subtree")
        near_misses = from_gap(verdict[0])
        if deletions:
            self.removed = len(near_misses)
            literals = near_misses if rank is None else [2 * p + rank for p in near_misses]
            if not self.literals.remove(self.store, literals):
                return Cut("every value left is dominated by a finished subtree")
        return Settled(1) if whole and verdict[1] and (deletions or not near_misses) else nogoods
