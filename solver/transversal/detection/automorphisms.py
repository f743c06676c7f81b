"""A graph's automorphisms and their number.

GAP's search takes a generator for each point of a symmetric group, and time for each pair. So such
groups are taken out first, with two generators each. Every step is exact, or else is not taken.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, islice
from math import factorial
from typing import NamedTuple

import numpy as np

from ..groups.oracle import Oracle
from .graph import ColouredGraph, Ints, SparsePermutation, cells, components
from .twins import Twins, find_twins

#: GAP is quick enough on a smaller cell.
_LEAST_CELL = 12
_CELLS_TRIED = 2
#: A cell is split only into a few blocks, and only if one of its vertices sees few kinds in it.
_MOST_BLOCKS = 6


class Automorphisms(NamedTuple):
    generators: list[SparsePermutation]
    order: int


def orbit_minima(
    size: int, generators: Sequence[SparsePermutation], poll: Callable[[], None]
) -> Ints:
    if not generators:
        return np.arange(size)
    moved, images = map(np.concatenate, zip(*generators))
    return components(size, moved, images, poll)


class AutomorphismSearch:
    def __init__(self, oracle: Oracle, collapsing: bool = True) -> None:
        self._oracle = oracle
        self._collapsing = collapsing
        #: Many classes of twins may have parts of one shape.
        self._known: dict[tuple[bytes, ...], Automorphisms] = {}

    def of(self, graph: ColouredGraph) -> Automorphisms:
        steps: list[Twins] = []
        while not (rigid := graph.tells_apart(np.arange(len(graph)))):
            if not (twins := self._collapsing and find_twins(graph)):
                break
            steps.append(twins)
            graph = twins.quotient
        found = Automorphisms([], 1) if rigid else self._without_twins(graph)
        for twins in reversed(steps):
            found = self._expanded(found, twins)
        return found

    def _without_twins(self, graph: ColouredGraph) -> Automorphisms:
        for cell in islice(cells(graph.hashes, _LEAST_CELL), _CELLS_TRIED * self._collapsing):
            if found := self._by_symmetric_cell(graph, cell) or self._by_block(graph, cell):
                return found
        generators, order = self._oracle.ask("automorphisms", *graph.lists(), self._collapsing)
        return Automorphisms([SparsePermutation(*(np.array(g) - 1)) for g in generators], order)

    def _by_symmetric_cell(self, graph: ColouredGraph, cell: Ints) -> Automorphisms | None:
        """For a cell that can be permuted in every way, as the vertices of an unknown graph can."""
        swap = graph.extension(cell, np.concatenate([cell[1::-1], cell[2:]]))
        if not (swap and (cycle := graph.extension(cell, np.roll(cell, -1)))):
            return None
        generators, order = self.of(graph.fixing(cell))
        return Automorphisms([swap, cycle, *generators], order * factorial(len(cell)))

    def _by_block(self, graph: ColouredGraph, cell: Ints) -> Automorphisms | None:
        """For a cell such as the rows and columns of a square, which have twins once told apart.

        The block's stabiliser holds that of the cell's first vertex. So if further automorphisms
        take that vertex to the whole cell, they complete the group.
        """
        if (block := _block(graph, cell)) is None:
            return None
        generators, order = self.of(graph.marking(block))
        generators = generators[:]
        minima = orbit_minima(len(graph), generators, graph.poll)
        fixing = order // int(np.count_nonzero(minima == cell[0]))
        while len(unreached := cell[minima[cell] != cell[0]]):
            if not (g := graph.extension(cell[:1], unreached[:1])):
                return None
            generators.append(g)
            minima = orbit_minima(len(graph), generators, graph.poll)
        return Automorphisms(generators, fixing * len(cell))

    def _expanded(self, found: Automorphisms, twins: Twins) -> Automorphisms:
        """A class of k twins adds a swap, a cycle, and what the first twin can do by itself."""
        generators, order = [], found.order
        orbits = orbit_minima(len(twins.kept), found.generators, twins.quotient.poll)
        inside = np.zeros(len(twins.kept), np.int64)
        for k, (rows, conjugates) in enumerate(twins.classes(orbits), 1):
            own = self._of_part(twins, rows[0])
            inside[np.searchsorted(twins.kept, rows[0])] = k
            generators += own.generators
            generators.append(SparsePermutation(rows[:2].ravel(), rows[1::-1].ravel()))
            if len(rows) > 2:
                generators.append(SparsePermutation(rows.ravel(), np.roll(rows, -1, 0).ravel()))
            order *= (factorial(len(rows)) * own.order ** (len(rows) - 1)) ** conjugates
        for g in found.generators:
            twins.quotient.poll()
            # One that moves only one of those parts is a product of the generators above.
            if not (inside[g.moved[0]] and (inside[g.moved] == inside[g.moved[0]]).all()):
                generators.append(twins.lift(g))
        return Automorphisms(generators, order)

    def _of_part(self, twins: Twins, vertices: Ints) -> Automorphisms:
        if len(vertices) == 1:
            return Automorphisms([], 1)
        near, graph = twins.alone(vertices)
        key = tuple(part.tobytes() for part in (graph.colours, graph.tails, graph.heads))
        if key not in self._known:
            self._known[key] = self.of(graph)
        generators, order = self._known[key]
        return Automorphisms([SparsePermutation(near[p], near[q]) for p, q in generators], order)


def _block(graph: ColouredGraph, cell: Ints) -> Ints | None:
    """A share of the cell that its first vertex singles out, and refinement does not split."""
    kinds = np.unique(graph.fixing(cell[:1]).hashes[cell[1:]], return_inverse=True)[1]
    if kinds.max() >= _MOST_BLOCKS:
        return None
    for count in range(1, kinds.max() + 1):
        for chosen in combinations(range(kinds.max() + 1), count):
            block = np.append(cell[0], cell[1:][np.isin(kinds, chosen)])
            blocks, rest = divmod(len(cell), len(block))
            if (
                not rest
                and blocks <= _MOST_BLOCKS
                and np.ptp(graph.marking(block).hashes[block]) == 0
            ):
                return block
    return None
