"""A level of consistency at work on a store of its own.

The store holds the constraints and some positive decisions, and nothing else. A literal that it
loses is in no solution with those decisions, and so neither is any image under their stabiliser.
Refutations and symmetry breaking, which do remove solutions, never reach it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from .._kernel import Literals, Store
from ..flat.core import FALSE_SLOT
from ..flat.network import Network
from ..groups.generator import Pair
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from .levels import Level, arity_of, uses_group
from .orbits import Assignment, Flags, PairOrbits, SetStabiliser
from .path import SymPath, relations
from .scopes import Assignments
from .singleton import enforce_singleton


def whole_group(problem: Problem, oracle: Oracle) -> LiteralGroup:
    """The group on every literal. One that is false at the root still has an orbit to remove."""
    flat = problem.flat
    generators = (g.without(flat.helpers) for g in problem.generators)
    return LiteralGroup(generators, range(len(flat.names)), flat.domains, oracle)


class Inference:
    def __init__(
        self, level: Level, problem: Problem, oracle: Oracle, poll: Callable[[], None]
    ) -> None:
        self.level = level
        self.flat = flat = problem.flat
        self.poll = poll
        self.network = Network(flat, poll)
        self.store = self.network.store
        self.group = whole_group(problem if uses_group(level) else Problem(flat, []), oracle)
        self.space = space = self.group.space
        #: Constraint checks for path consistency, and probes for singleton consistency.
        self.checks = 0
        #: For path consistency, the pairs of literals that are still allowed.
        self.allowed: Flags | None = None
        #: What Sym(i,0) has forbidden, for i > 1.
        self.nogoods: list[Assignment] = []

        self._variables = space.moved if arity_of(level) else space.variables
        self._sizes = [len(flat.domains[x]) for x in self._variables]
        self._values = list(chain.from_iterable(map(space.values, self._variables)))
        self._literals = self.literals(self.network)
        # Deciding a variable also decides those that are merged with it. The larger set of
        # decisions may have a larger stabiliser.
        self._equals: dict[int, list[int]] = defaultdict(list)
        if all(g.on_classes(flat.merged, flat.domains) for g in self.group.generators):
            for x in flat.decisions:
                self._equals[flat.merged[x]].append(x)

    def literals(self, network: Network) -> Literals:
        """The literals that this level can remove, in some network of the same model."""
        return Literals(network.slots(self._variables), self._sizes, self._values)

    def alive(self, literals: Literals | None = None, store: Store | None = None) -> Flags:
        """Which literals are possible in a store. By default that is this level's own store."""
        literals, store = literals or self._literals, store or self.store
        # `chosen` gives -1 for each open variable, which lands in this extra last place.
        flags = np.zeros(len(self._values) + 1, dtype=bool)
        flags[literals.open(store) + literals.chosen(store)] = True
        return flags[:-1]

    def start(self, decisions: Sequence[Pair] = ()) -> bool:
        """Enforces the level for the first time. False if there is no solution."""
        self._stabilise(decisions)
        if arity_of(self.level) > 1 and not self.group.trivial:
            self.nogoods = self._with_inconsistent_images(dict(decisions))
        if not (self.network.consistent and self._post_nogoods() and self._assume(decisions)):
            return False
        if self.level.name.endswith("path"):
            self.allowed = relations(self.flat, self.space, self.alive(), self.poll)
        return self._strengthen()

    def resume(self, decisions: Sequence[Pair]) -> bool:
        """Enforces it again, with all the decisions so far."""
        self._stabilise(decisions)
        return self._assume(decisions) and self._strengthen()

    def remove(self, literals: list[int]) -> bool:
        """Removes these literals, and then the orbit of each literal that is lost: Sym(1,0)."""
        while self._literals.remove(self.store, literals) and self.store.propagate():
            self.poll()
            alive = self.alive()
            literals = np.flatnonzero(alive & self.stabiliser.closure(~alive)).tolist()
            if not literals:
                return True
        return False

    def lost_pairs(self) -> list[Assignment]:
        """The pairs of live literals that the constraints allow, and path consistency does not."""
        if self.allowed is None:
            return []
        lost = relations(self.flat, self.space, self.alive(), lambda: None) & ~self.allowed
        pairs = np.argwhere(np.triu(lost)).tolist()
        return sorted(tuple(sorted(map(self.space.pair, pair))) for pair in pairs)

    def _stabilise(self, decisions: Sequence[Pair]) -> None:
        merged = self.flat.merged
        implied = [(y, value) for x, value in decisions for y in self._equals.get(merged[x], [x])]
        self.stabiliser = SetStabiliser(self.group, implied, len(self._values))

    def _assume(self, decisions: Sequence[Pair]) -> bool:
        slot = self.network.slot
        return all(self.store.assign(slot[x], value) for x, value in decisions) and self.remove([])

    def _strengthen(self) -> bool:
        if self.level.name.endswith("singleton"):
            return enforce_singleton(self, self.level.representatives)
        return self.allowed is None or self._enforce_path(self.allowed)

    def _enforce_path(self, allowed: Flags) -> bool:
        """Alternates path consistency with propagation, which handles the wider constraints."""
        position = np.repeat(np.arange(len(self._sizes)), self._sizes)
        helpers = np.array([x in self.flat.helpers for x in self._variables], dtype=bool)[position]
        # The parent node keeps its own relations.
        self.allowed = allowed = allowed.copy()
        live = np.flatnonzero(self.alive())
        while len(live):
            block = np.ix_(live, live)
            orbits = PairOrbits(self.stabiliser, live, helpers[live])
            respects = self.group.respects_variables or self.stabiliser.trivial
            path = SymPath(
                allowed[block], position[live], helpers[live], orbits, respects, self.poll
            )
            consistent = path.run()
            self.checks += path.checks
            if not consistent or not self.remove(live[~path.alive].tolist()):
                return False
            allowed[block] = path.allowed
            live = np.flatnonzero(self.alive())
            if len(live) == np.count_nonzero(path.alive):
                break
        return True

    def _with_inconsistent_images(self, given: dict[int, int]) -> list[Assignment]:
        """The consistent assignments of i variables that Sym(i,0) forbids."""
        size = arity_of(self.level)
        consistent = [
            pairs
            for pairs in Assignments(self.flat, self.poll, size).of_size(size)
            if all(given.get(x, value) == value for x, value in pairs)
        ]
        return list(self.stabiliser.images_outside(consistent))

    def _post_nogoods(self) -> bool:
        tables: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for nogood in self.nogoods:
            scope, values = zip(*nogood)
            tables[scope] += values
        return all(
            self.store.post("table", FALSE_SLOT, self.network.slots(scope), rows)
            for scope, rows in tables.items()
        )
