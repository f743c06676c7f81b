"""A search's time limit, and what keeps long loops quick and within it."""

from __future__ import annotations

import gc
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import ClassVar, TypeVar

from .errors import TimeLimitError

T = TypeVar("T")

#: When the package began to load. The system's record of the process's start would not do: it
#: includes whatever a shell did before it replaced itself with Python.
LOADED = time.monotonic()


class Clock:
    def __init__(self, limit: float | None, started: float | None = None) -> None:
        self.started = time.monotonic() if started is None else started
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

    @property
    def seconds_left(self) -> float | None:
        """The time limit for a question that is part of this clock's work."""
        remaining = self.remaining
        return None if remaining is None else max(remaining, 0)

    def stop(self) -> None:
        """Makes the next poll raise. Another thread may call it."""
        self._stopped = True

    def error(self) -> TimeLimitError:
        of = "" if self.limit is None else f" of {float(self.limit):g} s"
        return TimeLimitError(f"the time limit{of} ran out")

    def keep_waiting(self) -> bool:
        """Called in place of `poll` while GAP is at work. False gives the question up."""
        return True

    def poll(self) -> None:
        """Raises TimeLimitError if the time is up. Every long loop calls it, in the kernel too."""
        now = time.monotonic()
        if self._stopped or (self.deadline is not None and now >= self.deadline):
            raise self.error()
        if self.on_tick and now - self._ticked > 0.1:
            self._ticked = now
            self.on_tick()


def polled(entries: Iterable[T], poll: Callable[[], None], step: int = 32) -> Iterator[T]:
    """The entries, with a poll before every `step` of them. It reads that many ahead."""

    def parts(rest: Iterator[T]) -> Iterator[list[T]]:
        while part := list(islice(rest, step)):
            poll()
            yield part

    return chain.from_iterable(parts(iter(entries)))


class _Pauses:
    """Threads and searches that take turns may end their pauses in any order."""

    lock = threading.RLock()
    under_way: ClassVar[set[object]] = set()
    was_collecting = False


@contextmanager
def uncollected() -> Iterator[None]:
    """For making many lasting objects. The cycle collector would walk them again and again."""
    pause = object()
    try:
        with _Pauses.lock:
            if not _Pauses.under_way:
                _Pauses.was_collecting = gc.isenabled()
            _Pauses.under_way.add(pause)
            gc.disable()
        yield
    finally:
        with _Pauses.lock:
            _Pauses.under_way.discard(pause)
            if _Pauses.was_collecting and not _Pauses.under_way:
                gc.enable()
