"""Follows a search on a network that breaks no symmetry, to see what the constraints alone do."""

from __future__ import annotations

from ..flat.network import Network
from ..search.branch import Branch
from ..search.context import Context

#: A branch, and whether it was decided or refuted.
Turn = tuple[Branch, bool]


class Unbroken:
    def __init__(self, context: Context) -> None:
        # As in the search, so that it has the same slots and prunes as much.
        network = Network(context.flat, context.clock.poll, fused=True)
        self.store = network.store
        #: For the root and for each step taken: no domain has been wiped out.
        self._alive = [network.consistent]

    @property
    def alive(self) -> bool:
        return self._alive[-1]

    def take(self, step: Turn) -> None:
        branch, positive = step
        self._alive.append(self.alive)
        if self.alive:
            self.store.save()
            self.propagate(branch.decide(self.store) if positive else branch.refute(self.store))

    def back_to(self, depth: int) -> None:
        while len(self._alive) > depth + 1:
            self._alive.pop()
            if self.alive:
                self.store.restore()

    def propagate(self, narrowed: bool) -> None:
        self._alive[-1] = narrowed and self.store.propagate()
