"""A search's time limit."""

from __future__ import annotations

import time
from collections.abc import Callable

from .errors import TimeLimitError


class Clock:
    def __init__(self, limit: float | None) -> None:
        self.started = time.monotonic()
        self.limit = limit
        self.deadline = None if limit is None else self.started + limit
        #: Called a few times a second, for progress.
        self.on_tick: Callable[[], None] | None = None
        self._ticked = self.started
        self._stopped = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float | None:
        return None if self.deadline is None else self.deadline - time.monotonic()

    def stop(self) -> None:
        """Makes the next poll raise. Another thread may call it."""
        self._stopped = True

    def poll(self) -> None:
        """Raises TimeLimitError if the time is up. Every long loop calls it, in the kernel too."""
        now = time.monotonic()
        if self._stopped or (self.deadline is not None and now >= self.deadline):
            of = "" if self.limit is None else f" of {float(self.limit):g} s"
            raise TimeLimitError(f"the time limit{of} ran out")
        if self.on_tick and now - self._ticked > 0.1:
            self._ticked = now
            self.on_tick()
