"""GE-trees: one branch for each orbit of values under the stabiliser of the decisions so far.

Sound and complete for a group that moves no variable, in any order of variables and values.
Roney-Dougal, Gent, Kelsey and Linton, "Tractable symmetry breaking using restricted search trees".
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from .._kernel import Store, ValueTree
from ..errors import MethodError
from ..groups.chain import ChainTables
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import from_gap, to_gap
from ..search.branch import Branch
from ..search.context import Context
from ..search.method import Breaker, Cut, Idle, Method, Settled


@dataclass(frozen=True)
class GETree(Method):
    name = "getree"
    #: Search in the kernel, from GAP's tables. That is much faster, but lacks the pruning of Lemma
    #: 9.
    compiled: bool = False

    def breaker(self, context: Context) -> Breaker:
        if not context.group.keeps_variables:
            raise MethodError(
                "getree breaks value symmetries only, and this group moves variables; "
                "use 'auto', or combine it, as in ['getree', 'sbdd']"
            )
        if context.group.trivial:
            return Idle(context)
        return CompiledTree(context) if self.compiled else DynamicTree(context, context.group)


@dataclass
class PointStabiliser:
    """The subgroup that fixes each of the decided points."""

    decided: list[int]
    order: int
    #: For each point that it moves, its orbit.
    orbits: dict[int, list[int]]
    below: dict[int, PointStabiliser] = field(default_factory=dict)


#: How many variables are fixed, in order, and the stabiliser of their literals.
Prefix = tuple[int, PointStabiliser]


class DynamicTree(Breaker):
    """The paper's GE-tree, in any order of variables. A node's state is its stabiliser."""

    def __init__(self, context: Context, group: LiteralGroup) -> None:
        super().__init__(context, GETree.name)
        self.group = group
        self.complete = context.group.keeps_variables
        self._by_orbits: dict[tuple[int, ...], PointStabiliser] = {}

    def start(self) -> PointStabiliser:
        return self._stabiliser([])

    def branch(self, state: PointStabiliser, proposed: Branch) -> Branch | Cut | None:
        # By Lemma 9, if propagation has removed one value of an orbit, the others have no solution
        # either.
        orbit = self._orbit(state, proposed)
        if all(self.store.contains(proposed.slot, value) for value in orbit):
            return proposed
        return self._remove(proposed, orbit)

    def decide(self, state: PointStabiliser, branch: Branch) -> PointStabiliser | Settled:
        below = self.fixing(state, branch)
        return Settled(1) if below.order == 1 else below

    def refute(self, state: PointStabiliser, branch: Branch) -> PointStabiliser | Cut:
        return self._remove(branch, self._orbit(state, branch)) or state

    def accept(self, state: PointStabiliser) -> Settled:
        # A symmetry that fixes the decisions fixes the one solution that they leave.
        return Settled(state.order)

    def fixing(self, state: PointStabiliser, branch: Branch) -> PointStabiliser:
        """The subgroup that also fixes the branch's literal."""
        point = self._point(branch)
        if point not in state.orbits:
            return state
        if point not in state.below:
            state.below[point] = self._stabiliser([*state.decided, point])
        return state.below[point]

    def _point(self, branch: Branch) -> int:
        """The point that stands for the branch's literal, or -1 if no symmetry moves it."""
        space = self.group.space
        i = space.position[branch.variable]
        if i >= len(space.moved):
            return -1
        rank = space.literal(branch.variable, branch.value) - space.first[i]
        return self.group.first_value_points[i] + rank

    def _orbit(self, state: PointStabiliser, branch: Branch) -> list[int]:
        """The orbit of the branch's literal, as values of its variable."""
        point = self._point(branch)
        if point not in state.orbits:
            return []
        space = self.group.space
        values = space.values(branch.variable)
        first = self.group.first_value_points[space.position[branch.variable]]
        return [values[p - first] for p in state.orbits[point]]

    def _remove(self, branch: Branch, values: list[int]) -> Cut | None:
        if all(self.store.remove(branch.slot, value) for value in values):
            return None
        return Cut("the values left are symmetric to one ruled out")

    def _stabiliser(self, decided: list[int]) -> PointStabiliser:
        action = self.group.on_values
        table = self.context.oracle.ask(
            "getree_node", action.handle, action.degree, to_gap(decided)
        )
        minima = tuple(from_gap(table["minima"]))
        if minima not in self._by_orbits:
            orbits = defaultdict(list)
            for point, least in enumerate(minima):
                orbits[least].append(point)
            moved = {p: orbit for orbit in orbits.values() if len(orbit) > 1 for p in orbit}
            self._by_orbits[minima] = PointStabiliser(decided, table["order"], moved)
        return self._by_orbits[minima]


class OrderedTree(Breaker):
    """The GE-tree as the lex-leader constraint of a value group, to combine with static methods.

    Those methods remove values that do have solutions, so Lemma 9 cannot be used. A variable that
    they fix counts as a decision. See Puget, "Breaking symmetry in injective problems", Lemma 7.
    """

    follows_literal_order = True

    def __init__(self, context: Context, group: LiteralGroup) -> None:
        super().__init__(context, GETree.name)
        self.complete = context.group.keeps_variables
        self._tree = DynamicTree(context, group)

    def start(self) -> Prefix | Settled | Cut:
        return self._advance((0, self._tree.start()))

    def decide(self, state: Prefix, branch: Branch) -> Prefix | Settled | Cut:
        return self._advance(state)

    refute = decide

    def accept(self, state: Prefix) -> Cut | None:
        final = self._advance(state)
        return final if isinstance(final, Cut) else None

    def _advance(self, prefix: Prefix) -> Prefix | Settled | Cut:
        tree, store = self._tree, self.store
        space = tree.group.space
        position, stabiliser = prefix
        while position < len(space.moved) and stabiliser.order > 1:
            x, first = space.moved[position], tree.group.first_value_points[position]
            slot = self.context.network.slot[x]
            for point, value in enumerate(space.values(x), first):
                if stabiliser.orbits.get(point, [point])[0] != point and not store.remove(
                    slot, value
                ):
                    return Cut("a value symmetry gives a smaller image")
            if not store.fixed(slot):
                break
            stabiliser = tree.fixing(stabiliser, Branch(x, slot, store.min(slot)))
            position += 1
        return Settled() if stabiliser.order == 1 else (position, stabiliser)


class CompiledTree(Breaker):
    """The kernel's search follows the GE-tree itself, so the root is settled."""

    def __init__(self, context: Context) -> None:
        super().__init__(context, GETree.name)
        group = context.group
        self._tables = ChainTables(group.on_values, context.oracle, whole_chain=False)
        self._tree = ValueTree(
            self.store, context.literals(group), self._tables.chain, group.first_value_points
        )

    def start(self) -> Settled:
        return _InValueTree(self._tree)


class _InValueTree(Settled):
    """Tells the kernel's tree of the branches that Python takes, as when it replays a path."""

    stabiliser_order: ValueTree

    def below(self, store: Store, branch: Branch, positive: bool) -> Settled | Cut:
        tree = self.stabiliser_order
        if positive:
            tree.decide(store, branch.slot, branch.value)
        elif not tree.refute(store, branch.slot, branch.value):
            return Cut("the values left are symmetric to one ruled out")
        return self
