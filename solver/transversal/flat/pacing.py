"""Keeps the long loops of set-up quick, and within the time limit."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T")

_STEP = 32


def polled(entries: Iterable[T], poll: Callable[[], None]) -> Iterator[T]:
    """The entries, with a poll before each few of them. It reads those few ahead."""

    def parts(rest: Iterator[T]) -> Iterator[list[T]]:
        while part := list(islice(rest, _STEP)):
            poll()
            yield part

    return chain.from_iterable(parts(iter(entries)))


@contextmanager
def collector_paused() -> Iterator[None]:
    """Set-up makes millions of objects that stay in use, so the garbage collector only slows it."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
