"""Lets several long jobs share the caller's thread equally.

Each job is a generator with a stack of its own, a greenlet. It can lose its turn wherever it polls
its clock, even inside the kernel, and while it waits for GAP. With threads, the user's predicates
and orders would be called on a thread that the user did not choose.
"""

from __future__ import annotations

import time
from collections.abc import Generator, Iterable
from contextlib import closing, suppress
from contextvars import copy_context
from functools import partial
from math import inf
from typing import TypeVar

from greenlet import getcurrent, greenlet

from ..clock import Clock
from ..errors import TimeLimitError

T = TypeVar("T")

#: A job's turn ends when it has had this many seconds more than another.
LEAD_SECONDS = 0.1


class Turns:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._turn_ends = 0.0
        self._over = False

    def clock(self) -> Clock:
        """A clock for a job, with the same time limit."""
        return _TurnClock(self, self._clock)

    def give_way(self) -> bool:
        """For a job to call. It waits for another turn if this one is over. False means stop."""
        if not self._over and time.monotonic() >= self._turn_ends:
            getcurrent().parent.switch(None)
        return not self._over

    def run(self, jobs: Iterable[Generator[T, None, None]]) -> Generator[T | None, None, None]:
        """What the jobs yield, and None after each turn. The first job goes first.

        Closing it stops the jobs, as does an exception from one of them.
        """
        used = {greenlet(partial(copy_context().run, self._carry_out, job)): 0.0 for job in jobs}
        try:
            while used:
                job = min(used, key=used.__getitem__)
                others = [seconds for other, seconds in used.items() if other is not job]
                share = min(others, default=inf) + LEAD_SECONDS
                while job in used:
                    began = time.monotonic()
                    self._turn_ends = began + share - used[job]
                    item = job.switch()
                    used[job] += time.monotonic() - began
                    if job.dead:
                        del used[job]
                    yield item
                    if item is None:
                        break
        finally:
            self._over = True
            for job in filter(None, used):  # those that have begun and not ended
                with suppress(TimeLimitError):
                    job.switch()

    def _carry_out(self, job: Generator[T, None, None]) -> None:
        with closing(job):
            for item in job:
                if not self._over:
                    getcurrent().parent.switch(item)
                if self._over:
                    return


class _TurnClock(Clock):
    def __init__(self, turns: Turns, whole: Clock) -> None:
        super().__init__(whole.limit, whole.started)
        self._turns = turns

    def keep_waiting(self) -> bool:
        return self._turns.give_way()

    def poll(self) -> None:
        if not self._turns.give_way():
            self.stop()
        super().poll()
