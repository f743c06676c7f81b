"""Colour refinement, as a quick test that a graph has no symmetry.

On most large models with no symmetry, it shows that in less time than GAP takes to read the graph.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

_MOST_ROUNDS = 40


def tells_apart(
    neighbours: Sequence[Sequence[int]],
    colours: Sequence[int],
    points: Sequence[int],
    poll: Callable[[], None],
) -> bool:
    """If true, no automorphism takes one of the points to another. Vertices count from 1.

    Each round colours a vertex by a hash of its colour and its neighbours', which automorphisms
    keep. A collision can only make two vertices look alike.
    """
    rng = np.random.default_rng(0)
    ends = np.fromiter(chain.from_iterable(neighbours), np.intp) - 1
    bounds = np.cumsum([0, *map(len, neighbours)])
    chosen = np.array(points, np.intp) - 1
    distinct, colour = np.unique(colours, return_inverse=True)
    for _ in range(_MOST_ROUNDS):
        poll()
        before = len(distinct)
        own, seen = rng.integers(2**64, size=(2, before), dtype=np.uint64)
        running = np.zeros(len(ends) + 1, np.uint64)
        np.cumsum(seen[colour][ends], out=running[1:])
        distinct, colour = np.unique(own[colour] + np.diff(running[bounds]), return_inverse=True)
        if len(np.unique(colour[chosen])) == len(chosen):
            return True
        if len(distinct) == before:
            break
    return False
