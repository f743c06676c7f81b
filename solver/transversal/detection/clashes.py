"""Which literals may not both be true: pairs of them, and sets in which any two clash.

A set could be one vertex of the graph, where its pairs are many edges. But the graph must have the
automorphisms that the pairs would give it, so that the spelling of a constraint does not matter. It
has them if the sets that become vertices are exactly the maximal cliques above some size.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, combinations
from math import inf

import numpy as np

from .graph import Ints, components, runs

#: A smaller set has no more pairs than a vertex would have edges.
_LEAST_SET = 4
#: With more sets than this on one literal, no set is large enough to be told from stray cliques.
_MOST_SETS = 10


class Clashes:
    """It spends only on pairs, so it never needs more of the budget than a list of them all."""

    def __init__(
        self, spend: Callable[[int], None], poll: Callable[[], None], keeps_sets: bool
    ) -> None:
        self._spend = spend
        self._poll = poll
        self._keeps_sets = keeps_sets
        #: Each has the lesser first.
        self.pairs: set[tuple[int, int]] = set()
        self._sets: dict[tuple[int, ...], int] = {}
        self._sets_of: dict[int, set[int]] = defaultdict(set)

    def add_pairs(self, pairs: Iterable[tuple[int, int]]) -> None:
        before = len(self.pairs)
        self.pairs.update(pairs)
        self._spend(len(self.pairs) - before)

    def add_set(self, rivals: Sequence[int]) -> None:
        """They are in increasing order."""
        if len(rivals) < _LEAST_SET or not self._keeps_sets:
            self.add_pairs(combinations(rivals, 2))
        elif tuple(rivals) not in self._sets:
            self._poll()
            number = self._sets[tuple(rivals)] = len(self._sets)
            for p in rivals:
                self._sets_of[p].add(number)
            if any(len(self._sets_of[p]) > _MOST_SETS for p in rivals):
                self._keeps_sets = False
                self._list_pairs(up_to=inf)

    def holds(self, p: int, q: int) -> bool:
        return ((p, q) if p < q else (q, p)) in self.pairs or (p != q and self._share_a_set(p, q))

    def _share_a_set(self, p: int, q: int) -> bool:
        sets = self._sets_of
        return p in sets and q in sets and not sets[p].isdisjoint(sets[q])

    def settle(self) -> list[tuple[int, ...]]:
        """The sets that can be vertices. All other clashes are then in `pairs`."""
        if self._sets:
            self._drop_pairs_in_sets()
            self._gather_pairs()
        if self._sets:
            self._list_pairs(up_to=self._largest_stray())
            self._drop_pairs_in_sets()
        return list(self._sets)

    def _list_pairs(self, up_to: float) -> None:
        """Replaces the sets of up to this size by their pairs."""
        for rivals in [rivals for rivals in self._sets if len(rivals) <= up_to]:
            number = self._sets.pop(rivals)
            for p in rivals:
                self._sets_of[p].remove(number)
            self.add_pairs(combinations(rivals, 2))

    def _drop_pairs_in_sets(self) -> None:
        inside = []
        for k, pair in enumerate(self.pairs if self._sets else ()):
            if not k % 4096:
                self._poll()
            if self._share_a_set(*pair):
                inside.append(pair)
        self.pairs.difference_update(inside)
        self._spend(-len(inside))

    def _pair_ends(self) -> Ints:
        return np.fromiter(chain.from_iterable(self.pairs), np.int64).reshape(-1, 2).T

    def _gather_pairs(self) -> None:
        """Makes a set of each component of the pairs that is a clique, as pairwise != gives."""
        if not self.pairs:
            return
        tails, heads = self._pair_ends()
        part = components(int(heads.max()) + 1, tails, heads, self._poll)
        sizes, edges = np.bincount(part), np.bincount(part[tails], minlength=part.max() + 1)
        members, ends = np.argsort(part, kind="stable"), np.cumsum(sizes)
        for k in np.flatnonzero((sizes >= _LEAST_SET) & (2 * edges == sizes * (sizes - 1))):
            rivals = members[ends[k] - sizes[k] : ends[k]].tolist()
            self.pairs.difference_update(combinations(rivals, 2))
            self._spend(-int(edges[k]))
            self.add_set(rivals)

    def _largest_stray(self) -> int:
        """A bound on the cliques that lie in no set, and on the sets that are not maximal.

        A literal outside a set clashes with at most `reach` of its members. So a clique that lies
        in no set has at most that many in each set of any one of its literals.
        """
        sets_of = self._sets_of
        most = max(map(len, sets_of.values()))
        overlaps: Counter[tuple[int, int]] = Counter()
        for numbers in sets_of.values() if most > 1 else ():
            self._poll()
            overlaps.update(combinations(sorted(numbers), 2))
        tails, heads = self._pair_ends()
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        size = max(*sets_of, heads.max(initial=0)) + 1
        members = np.fromiter(chain.from_iterable(self._sets), np.int64)
        numbers_of = np.repeat(np.arange(len(self._sets)), list(map(len, self._sets)))
        counts = np.bincount(members, minlength=size)
        # For each pair and each set of its one end, its other end and that set.
        entered = numbers_of[np.argsort(members)][
            runs((np.cumsum(counts) - counts)[heads], counts[heads])
        ]
        self._poll()
        keys = np.repeat(tails, counts[heads]) * len(self._sets) + entered
        by_pairs = np.unique(keys, return_counts=True)[1].max(initial=0)
        reach = max(1, int(by_pairs) + most * max(overlaps.values(), default=0))
        partners = np.bincount(tails, minlength=size)
        return max(reach, 1 + int((partners + counts * (reach - 1)).max()))
