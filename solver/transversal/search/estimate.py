"""How many nodes are left, from random dives into what is still to be searched.

Knuth, "Estimating the efficiency of backtrack programs". The estimate is unbiased, but where a few
deep branches hold most of the work it is usually too low, and now and then far too high.
"""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Generator, Sequence
from statistics import fmean

from .cursor import Cursor
from .method import Cut
from .pieces import Piece

#: The share of the run's time that goes to diving.
_EFFORT = 0.03
#: A shorter run is not worth a second store.
_FIRST_SECONDS = 0.3
_MOST_PIECES = 8
_MOST_NODES = 1e100

#: A dive yields at every node, so that it can be paused. It returns an estimated number of nodes.
Dive = Generator[None, None, float]


class Estimator:
    """It dives with a cursor and a store of its own, so the search is not disturbed."""

    def __init__(self, build: Callable[[], Cursor]) -> None:
        self._build = build
        self._cursor: Cursor | None = None
        self._random = random.Random(0)
        self._spent = 0.0
        self._dive: Dive | None = None
        self._started_at = 0
        #: The nodes done when each sample began, and how many it found were left.
        self._samples: list[tuple[int, float]] = []

    def nodes_left(
        self, frontier: Callable[[], Sequence[Piece]], nodes: int, elapsed: float
    ) -> float | None:
        began = time.monotonic()
        until = began + _EFFORT * elapsed - self._spent
        while elapsed >= _FIRST_SECONDS and time.monotonic() < until:
            if self._dive is None:
                self._dive, self._started_at = self._sample(frontier()), nodes
            try:
                next(self._dive)
            except StopIteration as stop:
                self._samples.append((self._started_at, min(stop.value, _MOST_NODES)))
                self._dive = None
        self._spent += time.monotonic() - began
        if not self._samples:
            return None
        if len(self._samples) > 2_000:
            pairs = zip(self._samples[::2], self._samples[1::2])
            self._samples = [((a + b) // 2, (x + y) / 2) for (a, x), (b, y) in pairs]
        # Later samples have less of the tree to guess at, so use the later half. If the search has
        # already passed their estimate, use the very latest instead.
        later = self._samples[len(self._samples) // 2 :]
        latest = later[-1 - len(later) // 16 :]
        return max(fmean(a + x for a, x in later) - nodes, fmean(x for _, x in latest) / 2)

    def _sample(self, pieces: Sequence[Piece]) -> Dive:
        """One dive into each subtree of a few of the pieces, scaled up to all the pieces."""
        cursor = self._cursor = self._cursor or self._build()
        chosen = self._random.sample(pieces, min(len(pieces), _MOST_PIECES))
        nodes = 0.0
        for piece in chosen:
            yield from cursor.replay(piece)
            nodes += yield from self._below(cursor)
            while cursor.backtrack():
                yield
                nodes += 1 + (yield from self._below(cursor))
        return nodes * len(pieces) / max(len(chosen), 1)

    def _below(self, cursor: Cursor) -> Dive:
        """One dive. It never takes a child that fails while the other lives."""
        nodes, weight = 0.0, 1.0
        while not isinstance(cursor.state, Cut) and (proposed := cursor.propose()):
            yield
            if not (branch := cursor.review(proposed)):
                continue
            nodes += 2 * weight
            chance = 1 / (cursor.brancher.alternatives or cursor.store.size(branch.slot))
            alive = [side for side in (True, False) if cursor.survives(branch, side)]
            if not alive:
                break
            side = alive[0]
            if len(alive) == 2:
                side = self._random.random() < chance
                weight = min(weight / (chance if side else 1 - chance), _MOST_NODES)
            cursor.take(branch, side)
        return nodes
