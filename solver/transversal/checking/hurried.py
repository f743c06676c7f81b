"""A check of the declarations for a search that does not rely on them.

The full check can take far longer than finding a solution. This one always matches the constraints
with their images, which takes time in proportion to the model. The other steps get a fraction of a
second. If that is not enough, it only tries to refute.
"""

from __future__ import annotations

import time
from dataclasses import replace
from math import inf

from ..clock import Clock
from ..flat.network import Network
from ..groups.problem import Problem
from .deciding import SymmetryCheck
from .images import ImageTest

#: For deciding, and again for refuting. It is this thread's time, so other load changes nothing.
_SECONDS = 0.2
#: With at most this many items and moved literals, the rest is quick, so deciding gets more shares.
_SMALL, _SHARES = 2_000, 4


class _Spent(Exception):
    pass


class _Allowance(Clock):
    def __init__(self, clock: Clock) -> None:
        super().__init__(clock.limit, clock.started)
        self._clock = clock
        self.ends = inf

    def poll(self) -> None:
        self._clock.poll()
        if time.thread_time() > self.ends:
            raise _Spent


class HurriedCheck(SymmetryCheck):
    clock: _Allowance

    def __init__(self, problem: Problem, clock: Clock) -> None:
        #: False if it gave up. It then still tests solutions, but its verdict means nothing.
        self.is_complete = True
        super().__init__(problem, _Allowance(clock))

    def _decide_unmatched(self) -> None:
        flat, clock = self.flat, self.clock
        moved = {x for g in self.unproved for x in g.variables}
        literals = sum(len(flat.domains[x]) for x in moved)
        is_small = len(flat.constraints) + len(flat.definitions) + literals <= _SMALL
        clock.ends = time.thread_time() + _SECONDS * (_SHARES if is_small else 1)
        try:
            super()._decide_unmatched()
        except _Spent:
            self.is_complete, clock.ends = not self.unproved, inf
            if hasattr(self, "_images"):
                self._images.reset()
            else:
                self._images = ImageTest(flat, self.unproved, clock.poll)
            if self.unproved:
                self._refute()
        clock.ends = inf

    def _refute(self) -> None:
        clock, network = self.clock, None
        clock.ends = time.thread_time() + _SECONDS
        try:
            network = Network(replace(self.flat, objective=None), clock.poll)
            if network.consistent:
                self._probe(network)
        except _Spent:
            clock.ends = inf
            if network:
                self._images.reset()
