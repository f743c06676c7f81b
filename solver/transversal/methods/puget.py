"""At most n - 1 ordering constraints, read off a stabiliser chain, for all-different variables.

Sound when the variables in each of the chain's orbits must differ (condition 7), in any search
order. Complete when the group moves only variables. Puget, "Breaking symmetry in injective
problems", Theorem 4. The chain is gap_lib's puget.g.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from math import prod

from ..clock import polled
from ..errors import MethodError
from ..flat.core import EQ, TRUE_SLOT
from ..groups.literal_group import LiteralGroup
from ..search.context import Context
from ..search.method import FAILED, Breaker, Cut, Method, Settled, Traits


@dataclass(frozen=True)
class Puget(Method):
    name = "puget"
    traits = Traits(is_static=True)

    def breaker(self, context: Context) -> Breaker:
        return Orderings(context)


class Orderings(Breaker):
    follows_literal_order = True

    def __init__(self, context: Context) -> None:
        super().__init__(context, Puget.name)
        self.complete = context.group.keeps_values
        #: (x, y) for each constraint x < y.
        self.pairs: list[tuple[int, int]] = []
        #: The order of the subgroup that they break.
        self.broken = 1
        group = context.group if self.complete else _variable_subgroup(context)
        if group.trivial:
            return
        moved = group.space.moved
        chain = context.oracle.ask("orderings", group.on_variables.handle)
        self.broken = prod(map(len, chain["orbits"]))
        stated = _stated_differences(context)
        for first, *others in ([moved[i - 1] for i in orbit] for orbit in chain["orbits"]):
            for other in others:
                if stated[first].isdisjoint(stated[other]):
                    self._verify(first, other)
        self.pairs = [(moved[i - 1], moved[j - 1]) for i, j in chain["pairs"]]
        if context.descending:
            self.pairs = [(y, x) for x, y in self.pairs]

    def start(self) -> Settled | Cut:
        slots = self.context.network.slots
        posted = all(
            self.store.post("le", TRUE_SLOT, slots(pair), (-1, 1, -1)) for pair in self.pairs
        )
        # Only the identity fixes a solution: any other element moves some variable to one that
        # differs from it.
        return Settled(1 if self.complete else None) if posted else FAILED

    def _verify(self, x: int, y: int) -> None:
        """Raises MethodError unless propagation refutes each way for x and y to be equal."""
        store, network = self.store, self.context.network
        if not network.consistent:
            return
        for value in store.values(network.slot[x]):
            self.context.clock.poll()
            store.save()
            equal = (
                all(store.assign(slot, value) for slot in network.slots((x, y)))
                and store.propagate()
            )
            store.restore()
            if equal:
                names = self.context.flat.names
                raise MethodError(
                    f"puget needs {names[x]} and {names[y]} to differ, but nothing rules out both "
                    f"being {value}; add all_different, or use 'lex'"
                )


def value_factor(context: Context) -> LiteralGroup | None:
    """The value symmetries, if the group is plainly their product with the variable symmetries.

    It is if each generator keeps every value, or does one thing to the values of all the variables.
    """
    group = context.group
    others = [g for g in group.generators if not g.keeps_values]
    commute = all(
        g.keeps_variables
        and len(g.moves) == len(group.space.moved)
        and len({values for _, values in g.moves.values()}) == 1
        for g in others
    )
    return context.subgroup(others) if commute else None


def _variable_subgroup(context: Context) -> LiteralGroup:
    """The elements that keep every value. In a product, GAP need not search for them."""
    if value_factor(context):
        return context.subgroup(g for g in context.group.generators if g.keeps_values)
    return context.subgroup(*context.group.variable_subgroup())


def _stated_differences(context: Context) -> dict[int, set[object]]:
    """For each variable, some labels. Two that share a label are constrained to differ."""
    labels: dict[int, set[object]] = defaultdict(set)
    for number, (item, truth) in enumerate(polled(context.flat.constraints, context.clock.poll)):
        if truth:
            for k, terms in enumerate(item.kind.differences(item)):
                for x, offset in terms:
                    labels[x].add((number, k, offset))
        elif item.kind is EQ and item.data == (0, 1, -1):
            for x in item.args:
                labels[x].add(number)
    return labels


def moves_distinct_variables(context: Context) -> bool:
    """Whether one constraint makes all the variables of each orbit differ."""
    group = context.group
    labels = _stated_differences(context)
    if not group.respects_variables or labels.keys().isdisjoint(group.space.moved):
        return False
    action = group.on_variables
    orbits = defaultdict(list)
    for x, least in zip(
        group.space.moved, context.oracle.ask("orbit_minima", action.handle, action.degree)
    ):
        orbits[least].append(labels[x])
    return all(len(orbit) == 1 or set.intersection(*orbit) for orbit in orbits.values())
