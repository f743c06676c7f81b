"""The way to GAP: one search's questions, with their time limit and their count."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import transversal_bridge as bridge

from ..clock import Clock
from ..errors import GapError, TimeLimitError

_TABLES = {"order", "chain_tables", "getree_node", "coset_representatives"}


@cache
def library() -> Path:
    """gap_lib: inside the installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "gap_lib"
    return installed if installed.is_dir() else package.parent.parent / "gap_lib"


def gap() -> bridge.Gap:
    return bridge.shared(library())


def warm_up() -> None:
    """Let GAP start while Python is busy. A failure will show at the first question."""
    with suppress(bridge.GapFault):
        gap().start()


class Recorder(Protocol):
    def record(
        self, operation: str, args: Sequence[object], seconds: float, **outcome: Any
    ) -> None:
        """The outcome is an `answer` or an `error`."""


class Oracle:
    def __init__(self, clock: Clock | None = None, tables: dict[str, Any] | None = None) -> None:
        self.clock = clock or Clock(None)
        #: GAP's answers, where several searches of one problem share them.
        self.tables = tables
        #: The answers that this oracle added to `tables`.
        self.learnt: dict[str, Any] = {}
        #: Until this is set, every answer goes into `tables`. After that, only those that other
        #: parts of the search are likely to need.
        self.searching = False
        self.calls = 0
        self.seconds = 0.0
        self.recorder: Recorder | None = None

    def ask(self, operation: str, *args: object) -> Any:
        """Calls TvOperations.<operation>. GAP numbers points from 1; Python, from 0."""
        if self.tables is None or (self.searching and operation not in _TABLES):
            return self._ask(operation, args)
        key = bridge.Handle(operation, *args).digest
        return self.remember(key, lambda: self._ask(operation, args))

    def remember(self, key: str, find: Callable[[], Any]) -> Any:
        """An answer that the searches of one problem share, so that only the first finds it."""
        if self.tables is None:
            return find()
        if key not in self.tables:
            self.tables[key] = self.learnt[key] = find()
        return self.tables[key]

    def _ask(self, operation: str, args: Sequence[object]) -> Any:
        self.calls += 1
        if self.recorder is None:
            return self._call(operation, args)
        before = self.seconds
        try:
            self._call("reseed", ())  # so that a replay makes the same random choices
            before = self.seconds  # GAP's start is not this question's time
            answer = self._call(operation, args)
        except BaseException as error:
            why = str(error) or "interrupted"
            self.recorder.record(operation, args, self.seconds - before, error=why)
            raise
        self.recorder.record(operation, args, self.seconds - before, answer=answer)
        return answer

    def _call(self, operation: str, args: Sequence[object]) -> Any:
        start, clock = time.perf_counter(), self.clock
        try:
            return gap().call(
                operation, *args, deadline=clock.deadline, meanwhile=clock.keep_waiting
            )
        except bridge.GapTimeout:
            raise TimeLimitError("the time limit ran out while GAP was working") from None
        except bridge.GapFault as fault:
            raise GapError(str(fault)) from None
        finally:
            self.seconds += time.perf_counter() - start


def to_gap(points: Iterable[int]) -> list[int]:
    return [p + 1 for p in points]


def from_gap(points: Iterable[int]) -> list[int]:
    return [p - 1 for p in points]
