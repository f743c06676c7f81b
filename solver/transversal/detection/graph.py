"""A coloured graph in arrays: colour refinement, components, and the test of a permutation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..lazy import cached_property

Ints = NDArray[Any]
#: A number for each vertex, which isomorphisms keep. A collision only makes two look alike.
Hashes = NDArray[np.uint64]

_MOST_ROUNDS = 40
_MOST_CHOICES = 12


class SparsePermutation(NamedTuple):
    moved: Ints
    images: Ints


def hashed(numbers: Ints, salt: int = 0) -> Hashes:
    h = (numbers.astype(np.uint64) + np.uint64(1 + (salt << 40))) * np.uint64(0x9E3779B97F4A7C15)
    h = (h ^ (h >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    h = (h ^ (h >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(h ^ (h >> np.uint64(31)))


def ranks(*keys: Ints) -> Ints:
    """Numbers from 0, which are equal exactly where all the keys are."""
    order = np.lexsort(keys)
    steps = np.zeros(len(order), bool)
    for key in keys:
        steps[1:] |= key[order[1:]] != key[order[:-1]]
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.cumsum(steps)
    return numbers


def runs(starts: Ints, lengths: Ints) -> Ints:
    """The ranges with these starts and lengths, one after another."""
    return np.asarray(
        np.repeat(starts + lengths - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
    )


def components(size: int, tails: Ints, heads: Ints, poll: Callable[[], None]) -> Ints:
    """For each of 0..size-1, the least number that the edges connect it to."""
    least = np.arange(size)
    while (apart := tails != heads).any():
        poll()
        tails, heads = tails[apart], heads[apart]
        np.minimum.at(least, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(least, onward := least[least]):
            least = onward
        tails, heads = least[tails], least[heads]
    return least


def cells(hashes: Hashes, least: int) -> Iterator[Ints]:
    """The sets of at least so many vertices that have one hash, the smallest first."""
    distinct, sizes = np.unique(hashes, return_counts=True)
    large = np.flatnonzero(sizes >= least)
    for k in large[np.argsort(sizes[large], kind="stable")]:
        yield np.flatnonzero(hashes == distinct[k])


def _distinct(hashes: Hashes) -> int:
    ordered = np.sort(hashes)
    return int(np.count_nonzero(ordered[1:] != ordered[:-1])) + bool(len(ordered))


@dataclass(frozen=True, eq=False)
class ColouredGraph:
    """Vertices count from 0. Each edge is listed from both its ends, in the order of `tails`."""

    colours: Ints
    tails: Ints
    heads: Ints
    poll: Callable[[], None]

    @classmethod
    def of_lists(
        cls, neighbours: Sequence[Sequence[int]], colours: Sequence[int], poll: Callable[[], None]
    ) -> ColouredGraph:
        """From lists of neighbours that count from 1, as GAP's do."""
        tails = np.repeat(np.arange(len(colours)), list(map(len, neighbours)))
        heads = np.fromiter(chain.from_iterable(neighbours), np.int64) - 1
        return cls(np.array(colours), tails, heads, poll)

    def lists(self) -> tuple[list[list[int]], list[int]]:
        heads = (self.heads + 1).tolist()
        return [heads[a:b] for a, b in pairwise(self.bounds.tolist())], self.colours.tolist()

    def __len__(self) -> int:
        return len(self.colours)

    @cached_property
    def bounds(self) -> Ints:
        """Where each vertex's edges start, and then their number."""
        return np.searchsorted(self.tails, np.arange(len(self) + 1))

    def edges_at(self, vertices: Ints) -> Ints:
        return runs(self.bounds[vertices], self.bounds[vertices + 1] - self.bounds[vertices])

    def induced(self, vertices: Ints, colours: Ints) -> ColouredGraph:
        """The subgraph on some vertices, which are in increasing order, with new colours."""
        edges = self.edges_at(vertices)
        tails, heads = (np.searchsorted(vertices, end[edges]) for end in (self.tails, self.heads))
        inside = vertices[np.minimum(heads, len(vertices) - 1)] == self.heads[edges]
        return ColouredGraph(colours, tails[inside], heads[inside], self.poll)

    def fixing(self, points: Ints) -> ColouredGraph:
        """The graph in which each of these points has a colour of its own, in turn."""
        return self.marking(points, np.arange(len(points)))

    def marking(self, points: Ints, marks: Ints | int = 0) -> ColouredGraph:
        """The graph in which the points' colours also show these marks."""
        colours = self.colours.copy()
        colours[points] += (self.colours.max() + 1) * (1 + marks)
        colours = np.unique(colours, return_inverse=True)[1]
        return ColouredGraph(colours, self.tails, self.heads, self.poll)

    @cached_property
    def hashes(self) -> Hashes:
        """Vertices with different hashes are in different orbits."""
        return self.refined(hashed(self.colours))

    def refined(self, hashes: Hashes) -> Hashes:
        """Colour refinement: each round mixes a vertex's hash with its neighbours'."""
        count, running = _distinct(hashes), np.zeros(len(self.heads) + 1, np.uint64)
        for _ in range(_MOST_ROUNDS):
            self.poll()
            np.cumsum(hashed(hashes, 1)[self.heads], out=running[1:])
            hashes = hashed(hashes + np.diff(running[self.bounds]))
            before, count = count, _distinct(hashes)
            if count in (before, len(self)):
                break
        return hashes

    def tells_apart(self, points: Ints) -> bool:
        """If true, no automorphism takes one of the points to another."""
        return _distinct(self.hashes[points]) == len(points)

    def has_edges(self, tails: Ints, heads: Ints) -> Ints:
        wanted, keys = tails * len(self) + heads, self._edge_keys
        return np.asarray(keys[np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)] == wanted)

    @cached_property
    def _edge_keys(self) -> Ints:
        return np.sort(self.tails * len(self) + self.heads)

    def extension(self, points: Ints, images: Ints) -> SparsePermutation | None:
        """An automorphism that takes the points to these images, if a guess at one proves right."""
        guess = np.empty(len(self), np.int64)
        guess[self.fixing(points)._lined_up()] = self.fixing(images)._lined_up()
        if not (
            np.array_equal(guess[points], images)
            and np.array_equal(self.colours[guess], self.colours)
            and self.has_edges(guess[self.tails], guess[self.heads]).all()
        ):
            return None
        moved = np.flatnonzero(guess != np.arange(len(self)))
        return SparsePermutation(moved, guess[moved])

    def _lined_up(self) -> Ints:
        """The vertices in an order that isomorphic graphs often share."""
        hashes = self.hashes
        for _ in range(_MOST_CHOICES):
            if (cell := next(cells(hashes, 2), None)) is None:
                break
            hashes = hashes.copy()
            hashes[cell[:1]] = hashed(hashes[cell[:1]], 4)
            hashes = self.refined(hashes)
            if len(cell) > 2 and _distinct(hashes[cell[1:]]) == 1:  # any order seems as good
                hashes[cell] += hashed(np.arange(len(cell)), 5)
                hashes = self.refined(hashes)
        return np.argsort(hashes, kind="stable")
