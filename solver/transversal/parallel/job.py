"""A worker's side: it keeps a Search for each job, and works on one piece at a time."""

from __future__ import annotations

import copy
import pickle
import platform
import threading
import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..checking.deciding import SymmetryCheck
from ..clock import Clock
from ..errors import Error
from ..groups.generator import Generator
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from ..search.engine import Budget
from ..search.figures import Tally
from ..search.pieces import Piece
from ..search.search import Batch, Search
from ..search.strategy import Strategy
from .plan import Plan, plan_of, version

#: A task ends early once its solutions hold this many values.
_MOST_VALUES = 500_000
#: A worker is not told when a job ends, so it keeps only the latest few.
_MOST_JOBS = 4


@dataclass
class Job:
    problem: Problem
    strategy: Strategy
    #: The generators to test on each solution.
    unproved: list[Generator]
    #: GAP's answers so far. Sharing them also makes every worker choose the same order of the
    #: literals.
    tables: dict[str, Any]
    keep_rows: bool
    with_sizes: bool
    #: The plan of the process that began the search.
    plan: Plan

    def start_search(self) -> Search:
        clock = Clock(None)
        check = SymmetryCheck(self.problem, clock, self.unproved) if self.unproved else None
        search = Search(self.problem, self.strategy, clock, Oracle(clock, self.tables), check)
        search.start()
        if (own := plan_of(search)) != self.plan:
            raise Error(
                f"a worker on {platform.node()} chose another {own.difference(self.plan)} than the "
                "process that began the search, so classes could be lost or found twice; give "
                "every machine the same transversal and the same GAP"
            )
        return search


class Task(NamedTuple):
    job: str
    #: Keeps Dask from taking a repeated task for one that it has done.
    serial: int
    piece: Piece
    budget: Budget
    bound: int
    #: How long until the user's time limit.
    seconds_left: float | None
    #: What other workers have lately learnt from GAP.
    tables: dict[str, Any]
    #: The version of the process that began the search. A release that lacks this field cannot
    #: unpickle the task, and so is refused too.
    version: str = ""
    #: The pickled job, once a worker has turned out to lack it.
    payload: bytes | None = None


class Outcome(NamedTuple):
    rest: Piece | None
    tally: Tally
    batches: list[Batch]
    bound: int
    gap_calls: int = 0
    gap_seconds: float = 0.0
    counters: Counter[str] | None = None
    tables: dict[str, Any] | None = None


@dataclass
class _Held:
    job: Job
    #: The searches that no thread is using, by the thread that last did.
    idle: dict[int, Search] = field(default_factory=dict)
    clocks: list[Clock] = field(default_factory=list)


_held: dict[str, _Held] = {}
_received: list[str] = []
_lock = threading.Lock()


def hold(key: str, job: Job) -> None:
    """Makes a job available in this process, so that threads need no pickled copy."""
    _held[key] = _Held(job)


def release(key: str) -> None:
    """Forgets a job, and stops the threads that are at work on it."""
    if held := _held.pop(key, None):
        for clock in held.clocks:
            clock.stop()


def perform(search: Search, job: Job, task: Task) -> Outcome:
    before, batches, values = search.tally, [], 0
    search.cursor.bound = task.bound
    budget = copy.copy(task.budget)
    for batch in search.run(job.keep_rows, job.with_sizes, task.piece, budget):
        batches.append(batch)
        values += batch.rows.size
        if values > _MOST_VALUES or job.strategy.orders.one_is_enough:
            budget.seconds = 0
    return Outcome(search.engine.rest, search.tally - before, batches, search.cursor.bound)


def search_piece(task: Task) -> Outcome | None:
    """What an executor runs. It returns None to ask for the task again with the pickled job."""
    if task.version != version():
        raise Error(
            f"a worker on {platform.node()} has version {version()} of transversal, and the "
            f"search began with version {task.version}; install the same on every machine"
        )
    deadline = None if task.seconds_left is None else time.monotonic() + task.seconds_left
    with _lock:
        if task.job not in _held and task.payload is not None:
            hold(task.job, pickle.loads(task.payload))
            _received.append(task.job)
            if len(_received) > _MOST_JOBS:
                _held.pop(_received.pop(0), None)
        held = _held.get(task.job)
        if held is None:
            return None
        # A thread's own search is still in its core's cache.
        thread = threading.get_ident()
        search = held.idle.pop(thread, None) or (held.idle.popitem()[1] if held.idle else None)
    held.job.tables.update(task.tables)
    if search is None:
        search = held.job.start_search()
        held.clocks.append(search.context.clock)
    oracle, counters = search.context.oracle, search.breaker.counters
    search.context.clock.deadline = deadline
    outcome = perform(search, held.job, task)._replace(
        gap_calls=oracle.calls,
        gap_seconds=oracle.seconds,
        counters=counters.copy(),
        tables=oracle.learnt,
    )
    oracle.calls, oracle.seconds, oracle.learnt = 0, 0.0, {}
    counters.clear()
    # After an exception the store is in no known state, so that search is not kept.
    held.idle[thread] = search
    return outcome
