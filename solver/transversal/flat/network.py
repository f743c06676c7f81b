"""Loads a flat model into the kernel."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from itertools import product
from math import prod

from .._kernel import Completion, Store
from .core import FALSE_SLOT, LINEAR, TRUE_SLOT, is_equality
from .domain import Domain, intersect
from .fusion import Fusion
from .item import FlatModel, Item
from .look_ups import fuse_look_ups
from .matchings import post_matchings
from .rivals import fuse_rivals
from .tallies import fuse_tallies

#: A defined variable with a wider span keeps only its bounds.
_EXACT_SPAN = 1 << 16
_TABULATED_INDEX = 4096


def merge_classes(size: int, pairs: Iterable[tuple[int, int]]) -> list[int]:
    """For each of 0..size-1, the least number that the pairs connect it to."""
    parent = list(range(size))

    def root(x: int) -> int:
        while parent[x] != x:
            parent[x] = parent[parent[x]]
            x = parent[x]
        return x

    for pair in pairs:
        low, high = sorted(map(root, pair))
        parent[high] = low
    for x in range(size):
        parent[x] = parent[parent[x]]
    return parent


class Network:
    """A kernel store that holds a model's propagators, with propagation done.

    The kernel's variables are called slots. Variables that are constrained to be equal share a
    slot. If `consistent` is false, the model has no solution and the store cannot be searched.
    """

    def __init__(
        self,
        flat: FlatModel,
        poll: Callable[[], None],
        spare: int = 0,
        dormant: Collection[int] = (),
        fused: bool = False,
    ) -> None:
        """The `dormant` definitions get slots, but no propagators until they are woken.

        A `fused` network is for searching. It is faster and may prune more, but some defined
        variables have no slot in it.
        """
        assert not (fused and dormant)
        self.flat = flat
        self._fusion = Fusion(flat)
        if fused and flat.definitions:
            fuse_look_ups(self._fusion, poll)
            fuse_tallies(self._fusion, poll)
        if fused:
            fuse_rivals(self._fusion)
        self._dormant = dormant
        self.consistent = True
        self.store = Store(self._allot_slots(), spare)
        self.store.set_poll(poll)
        self.consistent = self.consistent and self._post() and self.store.propagate()
        if fused and self.consistent:
            self.consistent = post_matchings(flat, self.store, self.slot) and self.store.propagate()

    def slots(self, variables: Iterable[int]) -> list[int]:
        return [self.slot[x] for x in variables]

    def wake(self, variables: Iterable[int]) -> bool:
        """Posts the dormant definitions among these, until the store's next restore()."""
        return all(self._define(x) for x in variables if x in self._dormant)

    def completion(self) -> Completion:
        """A kernel object that finds values for the helpers, and then reads off a solution."""
        flat = self.flat
        objective = -1 if flat.objective is None else self.slot[flat.objective]
        everything = self.slots(range(len(flat.names)))
        return Completion(self.store, self.slots(sorted(flat.helpers)), everything, objective)

    def _allot_slots(self) -> list[tuple[int, int, tuple[int, ...], bool]]:
        flat = self._fusion.rest
        equal = [(i.args[0], i.args[1]) for i, truth in flat.constraints if is_equality(i, truth)]
        leader = merge_classes(len(flat.domains), [*equal, *enumerate(flat.merged)])
        domains: list[Domain] = [range(1), range(1, 2)]
        exact = [True, True]
        self.slot: dict[int, int] = {}
        for x in (*range(len(flat.names)), *sorted((*flat.definitions, *self._fusion.results))):
            domain = flat.domains[x]
            if leader[x] == x:
                self.slot[x] = len(domains)
                domains.append(domain)
                exact.append(x < len(flat.names) or domain[-1] - domain[0] < _EXACT_SPAN)
                continue
            slot = self.slot[x] = self.slot[leader[x]]
            shared = intersect(domains[slot], domain)
            self.consistent &= bool(shared)
            domains[slot] = shared or domain
        return [(d[0], d[-1], () if isinstance(d, range) else d, e) for d, e in zip(domains, exact)]

    def _post(self) -> bool:
        flat, store, slot = self._fusion.rest, self.store, self.slot
        # Constraints on one variable go first, because a propagator chooses its algorithm by the
        # domains that it is posted on.
        for item, truth in sorted(flat.constraints, key=lambda c: len(c[0].args) > 1):
            if not item.kind.post(store, int(truth), [slot[x] for x in item.args], item.data):
                return False
        for name, result, args, data in self._fusion.postings:
            first, *others = (FALSE_SLOT if x is None else slot[x] for x in (result, *args))
            if not store.post(name, first, others, data):
                return False
        return all(self._define(x) for x in flat.definitions if x not in self._dormant)

    @cached_property
    def _indices(self) -> set[int]:
        return {x for item in self.flat.definitions.values() for x in item.kind.indices(item)}

    def _define(self, x: int) -> bool:
        item = self._fusion.rest.definitions[x]
        args = self.slots(item.args)
        if item.kind is LINEAR and x in self._indices and self._is_small(args):
            return self._post_tabulated(self.slot[x], args, item)
        return item.kind.post(self.store, self.slot[x], args, item.data)

    def _is_small(self, args: list[int]) -> bool:
        return 0 < len(args) <= 4 and prod(map(self.store.size, args)) <= _TABULATED_INDEX

    def _post_tabulated(self, result: int, args: list[int], item: Item) -> bool:
        """Posts an index such as n*x + y as a table, so that holes in x and y reach it."""
        rows: list[int] = []
        for values in product(*map(self.store.values, args)):
            rows += (*values, item.kind.evaluate(values, item.data))
        return self.store.post("table", TRUE_SLOT, [*args, result], rows)
