"""Dominance in a 0/1 matrix as subgraph isomorphism, solved as a constraint problem of its own.

Rows and columns are vertices, and entries are edges. A nogood dominates a node if its graph maps
into the node's. Puget, "Breaking symmetry in injective problems", Section 6.3:

- A solves that problem plainly;
- B adds the ordering constraints of the nogood's automorphisms;
- C also keeps, for the first vertex, one value from each orbit of the node's automorphisms.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache, partial
from math import factorial

from transversal_bridge import Handle

from .._kernel import Brancher, Completion, Descent, Store
from ..errors import MethodError
from ..flat.core import TRUE_SLOT
from ..flat.descents import VARIABLE_ORDERS
from ..flat.domain import BOOLEAN
from ..groups.blocks import find_families
from ..groups.oracle import Oracle, from_gap
from ..search.context import Context
from ..search.method import Cut
from .dominance import Nogoods

VARIANTS = ("A", "B", "C")

#: A row, a column numbered after the rows, and the entry's value.
Edge = tuple[int, int, int]


class SubgraphTest:
    def __init__(self, context: Context, variant: str) -> None:
        self.context = context
        self.variant = variant
        group, space = context.group, context.group.space
        families = find_families(group, adjacent=False) if group.keeps_values else []
        columns = families[0] if len(families) == 1 else [[]]
        self.height, self.width = len(columns[0]), len(columns)
        if (
            self.height * self.width != len(space.moved)
            or any(space.domains[x] != BOOLEAN for x in space.moved)
            or group.size != factorial(self.height) * factorial(self.width)
        ):
            raise MethodError(
                "dominance by subgraph isomorphism needs one 0/1 matrix, three or more long, whose "
                "group is just its row and column permutations; use 'sbdd'"
            )
        self._edges = {
            space.literal(x, value): (r, self.height + c, value)
            for c, column in enumerate(columns)
            for r, x in enumerate(column)
            for value in BOOLEAN
        }
        self._literals = context.literals(group)
        self._orderings = lru_cache(1024)(partial(_orderings, context.oracle, self.height))

        # One variable for each row and column of a nogood: where it goes in the node's matrix.
        sizes = [self.height] * self.height + [self.width] * self.width
        constants = [(0, 0, (), True), (1, 1, (), True)]
        self.store = store = Store(constants + [(0, n - 1, (), True) for n in sizes])
        store.set_poll(context.clock.poll)
        for side in (range(2, 2 + self.height), range(2 + self.height, 2 + len(sizes))):
            store.post("all_different", TRUE_SLOT, side, [0] * len(side))
            store.post("matching", TRUE_SLOT, side, [])
        store.propagate()

    def __call__(self, nogoods: Nogoods, deletions: bool) -> Nogoods | Cut:
        """Its deletions do not depend on the variant, so that all three search the same tree."""
        if not any(nogoods.refuted):
            return nogoods
        if deletions and nogoods.refuted[-1] and not self._remove_twins(nogoods):
            return Cut("every value left is dominated by a finished subtree")
        used = {self._edges[p][2] for part in (nogoods.decisions, *nogoods.refuted) for p in part}
        chosen = (self._edges[p] for p in self._literals.chosen(self.context.store) if p >= 0)
        state = [edge for edge in chosen if edge[2] in used]
        embedding = _Embedding(self, state)
        pattern: list[Edge] = []
        depth = max(k for k, literals in enumerate(nogoods.refuted) if literals)
        for k in range(depth + 1):
            for literal in nogoods.refuted[k]:
                nogood = (*pattern, self._edges[literal])
                if embedding.extends(nogood, self._orderings(nogood) if self.variant > "A" else []):
                    return Cut("dominated by a finished subtree")
            if k < depth:
                pattern.append(self._edges[nogoods.decisions[k]])
                if not embedding.require(pattern[-1]):
                    break
        return nogoods

    def _remove_twins(self, nogoods: Nogoods) -> bool:
        """Repeats the last refutation in each column that has the same decisions as its own."""
        entries: dict[int, set[tuple[int, int]]] = defaultdict(set)
        for r, c, value in map(self._edges.__getitem__, nogoods.decisions):
            entries[c].add((r, value))
        row, column, wanted = self._edges[nogoods.refuted[-1][-1]]
        twins = [
            literal
            for literal, (r, c, value) in self._edges.items()
            if (r, value) == (row, wanted) and entries[c] == entries[column]
        ]
        return self._literals.remove(self.context.store, twins) and self.context.store.propagate()


class _Embedding:
    """The problem of mapping nogoods into one node's matrix."""

    def __init__(self, test: SubgraphTest, state: list[Edge]) -> None:
        self.test = test
        self.state = state
        height, self.store = test.height, test.store
        while self.store.depth:
            self.store.restore()
        self.store.save()
        self._tables = [
            [k for r, c, v in state if v == value for k in (r, c - height)] for value in BOOLEAN
        ]
        self._degrees = _degrees(state)
        self._minima: list[int] | None = None

    def require(self, edge: Edge) -> bool:
        r, c, value = edge
        store = self.store
        return (
            store.post("table", TRUE_SLOT, [2 + r, 2 + c], self._tables[value])
            and store.propagate()
        )

    def extends(self, nogood: tuple[Edge, ...], orderings: list[tuple[int, int]]) -> bool:
        """Whether the nogood embeds. All but its last edge are required already."""
        store = self.store
        store.save()
        vertices = sorted({v for r, c, _ in nogood for v in (r, c)})
        possible = (
            self.require(nogood[-1])
            and self._filter_by_degree(nogood)
            and all(store.post("le", TRUE_SLOT, [2 + u, 2 + v], (-1, 1, -1)) for u, v in orderings)
            and store.propagate()
            and (self.test.variant < "C" or self._keep_orbit_minima(vertices[0]))
            and self._search(vertices)
        )
        while store.depth > 1:
            store.restore()
        return possible

    def _search(self, vertices: list[int]) -> bool:
        """Rows first: once they are placed, the columns are only a matching."""
        store, height = self.store, self.test.height
        rows, columns = (
            [2 + v for v in vertices if (v < height) == side] for side in (True, False)
        )
        brancher = Brancher(store, rows, VARIABLE_ORDERS.index("smallest-domain"), 0, 0)
        descent = Descent(store, brancher, Completion(store, columns, [], -1))
        descent.start()
        descent.run(1, 1e9, False)
        return any(descent.found_by_order)

    def _filter_by_degree(self, nogood: Iterable[Edge]) -> bool:
        return all(
            self.store.remove(2 + r, image)
            for (r, value), degree in _degrees(nogood).items()
            for image in range(self.test.height)
            if self._degrees[image, value] < degree
        )

    def _keep_orbit_minima(self, row: int) -> bool:
        test = self.test
        if self._minima is None:
            size = test.height + test.width
            group = _automorphisms(self.state, list(range(size)), test.height)
            self._minima = from_gap(test.context.oracle.ask("orbit_minima", group, size))
        later = (r for r in range(test.height) if self._minima[r] != r)
        return all(self.store.remove(2 + row, r) for r in later) and self.store.propagate()


def _degrees(edges: Iterable[Edge]) -> Counter[tuple[int, int]]:
    return Counter((r, value) for r, _, value in edges)


def _automorphisms(edges: Iterable[Edge], vertices: list[int], height: int) -> Handle:
    """The automorphisms of some edges, on the vertices' places in the list.

    An entry 1 is an arc from its row to its column, and an entry 0 is an arc the other way.
    """
    place = {v: i for i, v in enumerate(vertices)}
    arcs: list[list[int]] = [[] for _ in vertices]
    for r, c, value in edges:
        tail, head = (r, c) if value else (c, r)
        arcs[place[tail]].append(place[head] + 1)
    return Handle("bipartite_automorphisms", arcs, sum(v < height for v in vertices))


def _orderings(oracle: Oracle, height: int, nogood: tuple[Edge, ...]) -> list[tuple[int, int]]:
    vertices = sorted({v for r, c, _ in nogood for v in (r, c)})
    pairs = oracle.ask("ordering_pairs", _automorphisms(nogood, vertices, height))
    return [(vertices[i - 1], vertices[j - 1]) for i, j in pairs]
