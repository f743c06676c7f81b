"""GAP's orbits under the stabiliser of some decisions, as arrays."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from transversal_bridge import Handle

from ..groups.generator import Pair
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import from_gap, to_gap
from ..lazy import cached_property

Flags = NDArray[np.bool_]
Indices = NDArray[np.integer[Any]]
Assignment = tuple[Pair, ...]


class SetStabiliser:
    """The setwise stabiliser of some decisions, on the first `size` literals."""

    def __init__(self, group: LiteralGroup, decisions: Collection[Pair], size: int) -> None:
        self.group = group
        self.size = size
        space = group.space
        self._points = [p for p in (space.literal(*d) for d in decisions) if p < space.degree]

    @cached_property
    def handle(self) -> Handle:
        whole = self.group.on_literals.handle
        if not self._points:
            return whole
        points = to_gap(self._points)
        return Handle("decision_stabiliser", whole, points, self.group.keeps_variables)

    @cached_property
    def minima(self) -> Indices:
        """For each literal, the least of its orbit."""
        if self.group.trivial:
            return np.arange(self.size)
        return self.extend(
            self.group.oracle.ask("orbit_minima", self.handle, self.group.space.degree)
        )

    @cached_property
    def trivial(self) -> bool:
        return bool((self.minima == np.arange(self.size)).all())

    def extend(self, images: Sequence[int]) -> Indices:
        """One of GAP's lists on the moved literals, with the others mapped to themselves."""
        return np.concatenate([np.array(images) - 1, np.arange(len(images), self.size)])

    def closure(self, literals: Flags) -> Flags:
        """The union of their orbits."""
        met = np.zeros(self.size, dtype=bool)
        met[self.minima[literals]] = True
        return met[self.minima]

    def images_outside(self, members: Sequence[Assignment]) -> dict[Assignment, Assignment]:
        """The members whose orbits leave the list, each with an image outside it."""
        if self.group.trivial:
            return {}
        space = self.group.space
        sets = [sorted(space.literal(*pair) + 1 for pair in member) for member in members]
        images = self.group.oracle.ask("images_outside", self.handle, sets)
        return {
            member: tuple(sorted(map(space.pair, from_gap(image))))
            for member, image in zip(members, images)
            if image
        }


class PairOrbits:
    """The orbits on ordered pairs of the live literals, which it numbers afresh from 0.

    The pair (p, q) is the number p * size + q. Symmetries say nothing of helper variables, so a
    pair with a helper's literal is alone in its orbit.
    """

    def __init__(self, stabiliser: SetStabiliser, live: Indices, helpers: Flags) -> None:
        self.size = size = len(live)
        number = np.zeros(stabiliser.size, dtype=np.intp)
        number[live] = np.arange(size)
        minima = number[stabiliser.minima[live]]
        moved = np.flatnonzero(np.bincount(minima) > 1)
        #: For each literal, its parent in a tree on its orbit and the generator that leads from it.
        self.edges: dict[int, tuple[int, Indices]] = {}
        #: The literals, each after its parent.
        self.order = list(range(size))
        #: For each pair, the representative of its orbit. None if each is its own.
        self.label: Indices | None = None
        if not len(moved):
            return

        group = stabiliser.group
        table = group.oracle.ask(
            "pair_orbits", stabiliser.handle, group.space.degree, to_gap(live[moved].tolist())
        )
        generators = [number[stabiliser.extend(g)[live]] for g in table["generators"]]
        rows = np.arange(size, dtype=np.int32)[:, None] * np.int32(size)
        self.label = label = rows + minima.astype(np.int32)
        trees = dict(zip(moved.tolist(), zip(table["trees"], table["minima"])))
        self.order = []
        for root in np.unique(minima).tolist():
            self.order.append(root)
            if root not in trees:
                continue
            tree, suborbits = trees[root]
            label[root] = root * size + number[stabiliser.extend(suborbits)[live]]
            for source, target, k in map(from_gap, tree):
                parent, child = int(number[source]), int(number[target])
                label[child, generators[k]] = label[parent]
                self.edges[child] = (parent, generators[k])
                self.order.append(child)
        alone = np.flatnonzero(helpers)
        label[alone] = rows[alone] + np.arange(size)
        label[:, alone] = rows + alone

    def representatives(self, p: int) -> Flags:
        """Which q make (p, q) the representative of its orbit."""
        if self.label is None:
            return np.ones(self.size, dtype=bool)
        own: Flags = self.label[p] == p * self.size + np.arange(self.size)
        return own

    def closure(self, pairs: Flags) -> Flags:
        """The union of their orbits."""
        if self.label is None:
            return pairs
        met = np.zeros(self.size**2, dtype=bool)
        met[self.label[pairs]] = True
        return met[self.label]

    def members(self, p: int, qs: Indices) -> tuple[Indices, Indices]:
        """The union of the orbits of a few pairs (p, q). It is faster than `closure` for those."""
        if self.label is None:
            return np.full(len(qs), p), qs
        pairs, labels = self._by_label
        wanted = np.unique(self.label[p, qs])
        spans = zip(labels.searchsorted(wanted), labels.searchsorted(wanted, "right"))
        return np.divmod(np.concatenate([pairs[low:high] for low, high in spans]), self.size)

    @cached_property
    def _by_label(self) -> tuple[Indices, Indices]:
        assert self.label is not None
        pairs = np.argsort(self.label, axis=None)
        return pairs, self.label.ravel()[pairs]
