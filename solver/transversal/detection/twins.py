"""Collapses twins: parts of a graph that are copies of each other, and are attached alike.

Take away the vertices in the smaller cells of colour refinement, and call them the frame. Every
automorphism keeps the frame, so it permutes the components that are left. Two of those parts are
twins if they can be exchanged while all else stays fixed. Interchangeable variables, values, rows
and copies of one small model all come out as twins.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np

from .graph import ColouredGraph, Hashes, Ints, SparsePermutation, components, hashed, ranks, runs

#: Lining up parts that have symmetries of their own takes a step for each vertex that is chosen.
_MOST_STEPS = 12
#: Each frame costs a pass over the graph. With more sizes of cell, one is tried for each doubling.
_MOST_FRAMES = 8


class Twins:
    """The graph with one part left of each class of twins, coloured by the class's size."""

    def __init__(self, graph: ColouredGraph, frame: Ints, part: Ints, model: Ints) -> None:
        """`part` has the least vertex of each vertex's part, and `model` its first twin vertex."""
        self._graph, self._frame = graph, frame
        #: The vertices that are left. The quotient numbers them from 0.
        self.kept = kept = np.flatnonzero(model == np.arange(len(graph)))
        self._part = np.searchsorted(kept, part[kept])
        self._copies = np.lexsort((part, model))
        self._counts = np.bincount(model)[kept]
        self._starts = np.cumsum(self._counts) - self._counts
        colours = ranks(graph.colours[kept], graph.hashes[kept], frame[kept], self._counts)
        self.quotient = graph.induced(kept, colours)

    def lift(self, g: SparsePermutation) -> SparsePermutation:
        """An automorphism of the quotient, made to move the k-th twins to k-th twins."""
        counts = self._counts[g.moved]
        return SparsePermutation(*(self._copies[runs(self._starts[side], counts)] for side in g))

    def classes(self, orbits: Ints) -> Iterator[tuple[Ints, int]]:
        """One class from each orbit, with a row of vertices for each twin, and the orbit's length.

        `orbits` has the least vertex in the orbit of each vertex of the quotient.
        """
        repeated = np.flatnonzero(self._counts > 1)
        repeated = repeated[np.argsort(self._part[repeated], kind="stable")]
        parts, starts, sizes = np.unique(
            self._part[repeated], return_index=True, return_counts=True
        )
        _, chosen, lengths = np.unique(
            np.minimum.reduceat(orbits[repeated], starts), return_index=True, return_counts=True
        )
        for k, length in zip(chosen.tolist(), lengths.tolist()):
            self._graph.poll()
            firsts = self._starts[repeated[starts[k] : starts[k] + sizes[k]]]
            yield self._copies[firsts + np.arange(self._counts[parts[k]])[:, None]], length

    def alone(self, vertices: Ints) -> tuple[Ints, ColouredGraph]:
        """A part and its neighbours, as a graph in which those neighbours cannot move."""
        graph = self._graph
        # The frame's vertices may have very many edges, so they are read from the part's side.
        edges = graph.edges_at(vertices)
        near = np.union1d(vertices, graph.heads[edges])
        fixed = self._frame[near]
        tails, heads = (np.searchsorted(near, end[edges]) for end in (graph.tails, graph.heads))
        back = fixed[heads]
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
        order = np.argsort(tails, kind="stable")
        colours = ranks(graph.colours[near], np.where(fixed, near, -1))
        return near, ColouredGraph(colours, tails[order], heads[order], graph.poll)


def find_twins(graph: ColouredGraph) -> Twins | None:
    tried = set()
    # Refinement stops before it has split a long path evenly, so the colours are tried too.
    for frame in chain(_frames(graph.hashes), _frames(graph.colours)):
        if (key := frame.tobytes()) not in tried and (twins := _around(graph, frame)):
            return twins
        tried.add(key)
    return None


def _frames(marks: Ints) -> Iterator[Ints]:
    """The vertices with rare marks. Large frames come first, so inner twins go before outer."""
    _, cell, sizes = np.unique(marks, return_inverse=True, return_counts=True)
    # A vertex that is alone in its cell is in no twin, and the largest cells must be left.
    bounds = np.union1d(sizes, [1])[:-1]
    if len(bounds) > _MOST_FRAMES:
        bounds = bounds[np.unique(np.log2(bounds).astype(int), return_index=True)[1]]
    return (sizes[cell] <= most for most in bounds[::-1])


def _sums(part: Ints, hashes: Hashes) -> Hashes:
    """For each vertex, a hash of all those in its part."""
    totals = np.zeros(len(part), np.uint64)
    np.add.at(totals, part, hashed(hashes, 2))
    return np.asarray(totals[part])


def _around(graph: ColouredGraph, frame: Ints) -> Twins | None:
    everything = np.arange(len(graph))
    inner = (graph.tails < graph.heads) & ~frame[graph.tails] & ~frame[graph.heads]
    part = components(len(graph), graph.tails[inner], graph.heads[inner], graph.poll)
    if np.count_nonzero((part == everything) & ~frame) < 2:
        return None
    hashes = graph.refined(np.where(frame, hashed(everything, 3), graph.hashes))
    # Each part is compared with the first that looks like it.
    shape, size = _sums(part, graph.hashes), np.bincount(part)[part]
    kind = ranks(shape, size, _sums(part, hashes), np.where(frame, everything, -1))
    first = np.unique(kind, return_index=True)[1][kind]
    if np.array_equal(first, part):
        return None
    for _ in range(_MOST_STEPS):
        order = np.lexsort((hashes, part))
        starts, model = np.searchsorted(part[order], everything), np.empty_like(order)
        model[order] = order[everything - starts[part[order]] + starts[first[order]]]
        unlike = _unlike(graph, model)
        ties = order[:-1][(np.diff(part[order]) == 0) & (np.diff(hashes[order]) == 0)]
        if not (unlike.any() and len(ties)):
            break
        chosen = ties[np.unique(part[ties], return_index=True)[1]]
        hashes[chosen] = hashed(hashes[chosen], 4)
        hashes = graph.refined(hashes)
    if unlike.any():
        # A class is collapsed only if all its images are, or the quotient would lose symmetry.
        model = np.where(np.isin(shape, shape[unlike]), everything, model)
    return None if np.array_equal(model, everything) else Twins(graph, frame, part, model)


def _unlike(graph: ColouredGraph, model: Ints) -> Ints:
    """The vertices whose colour or edges are not those of their models."""
    degrees = np.diff(graph.bounds)
    unlike = (graph.colours[model] != graph.colours) | (degrees[model] != degrees)
    copied = np.flatnonzero((model != np.arange(len(graph)))[graph.tails])
    tails, heads = graph.tails[copied], graph.heads[copied]
    unlike[tails[~graph.has_edges(model[tails], model[heads])]] = True
    return np.asarray(unlike)
