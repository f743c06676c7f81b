"""How many nodes are left, from random dives into what is still to be searched.

Knuth, "Estimating the efficiency of backtrack programs". The estimate is unbiased, but where a few
deep branches hold most of the work it is usually too low, and now and then far too high.
"""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Generator, Sequence
from statistics import fmean
from typing import Any

from .engine import Engine
from .method import Branch, Cut
from .pieces import OPEN, REFUTED, Piece

#: The part of the run's time that goes to diving.
_EFFORT = 0.03
#: A shorter run is not worth a second engine.
_FIRST_SECONDS = 0.3
_MOST_PIECES = 8
_MOST_NODES = 1e100

#: It yields at every node, so that it can be put aside, and returns a number of nodes.
Dive = Generator[None, None, float]


class Estimator:
    """It dives with an engine of its own, so the search is not disturbed."""

    def __init__(self, build: Callable[[], Engine]) -> None:
        self._build = build
        self._engine: Engine | None = None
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
        # Later samples have less to guess. Once the search has overtaken them, trust the latest.
        later = self._samples[len(self._samples) // 2 :]
        latest = later[-1 - len(later) // 16 :]
        return max(fmean(a + x for a, x in later) - nodes, fmean(x for _, x in latest) / 2)

    def _sample(self, pieces: Sequence[Piece]) -> Dive:
        engine = self._engine = self._engine or self._build()
        chosen = self._random.sample(pieces, min(len(pieces), _MOST_PIECES))
        nodes = 0.0
        for piece in chosen:
            state = engine.rewind()
            for step in piece:
                if isinstance(state, Cut):
                    break
                branch = engine.context.branch(step)
                if step.side == OPEN:
                    depth = len(engine.context.path)
                    engine.store.save()
                    nodes += 1 + (yield from self._below(engine, engine.take(state, branch, False)))
                    self._back_up(engine, depth)
                engine.store.replaying = step is not piece[-1]
                state = engine.take(state, branch, step.side != REFUTED)
                engine.store.replaying = False
                yield
            nodes += yield from self._below(engine, state)
        return nodes * len(pieces) / max(len(chosen), 1)

    def _below(self, engine: Engine, state: Any) -> Dive:
        """One dive. It never takes a child that fails while the other lives."""
        store, nodes, weight = engine.store, 0.0, 1.0
        while not isinstance(state, Cut) and (proposed := engine.choose()):
            yield
            branch = engine.breaker.branch(state, proposed)
            if not isinstance(branch, Branch):
                state = engine.settle(branch or state)
                continue
            nodes += 2 * weight
            chance = 1 / store.size(branch.slot)
            alive = [side for side in (True, False) if self._lives(engine, state, branch, side)]
            if not alive:
                break
            side = alive[0]
            if len(alive) == 2:
                side = self._random.random() < chance
                weight = min(weight / (chance if side else 1 - chance), _MOST_NODES)
            state = engine.take(state, branch, side)
        return nodes

    def _lives(self, engine: Engine, state: Any, branch: Branch, side: bool) -> bool:
        depth = len(engine.context.path)
        engine.store.save()
        child = engine.take(state, branch, side)
        self._back_up(engine, depth)
        return not isinstance(child, Cut)

    @staticmethod
    def _back_up(engine: Engine, depth: int) -> None:
        engine.store.restore()
        del engine.context.path[depth:]
