"""One question's run: its clock, the check of its declarations, its search and its progress."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial

from ..checking.deciding import SymmetryCheck, check_and_warn
from ..clock import Clock
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from .cursor import Cursor
from .estimate import Estimator
from .figures import Progress, Stats, Tally
from .observer import Observer
from .pieces import Piece
from .search import Batch, Search
from .strategy import Strategy


class Run:
    """It is made before the model is flattened, so it can report however early the time ends.

    A run in pieces overrides `start`, `find`, `frontier` and `tally`.
    """

    def __init__(
        self,
        build: Callable[[Run], Problem],
        strategy: Strategy,
        time_limit: float | None,
        progress: Callable[[Progress], None] | None,
        observer: Observer | None = None,
    ) -> None:
        self.clock = Clock(time_limit)
        self.oracle = Oracle(self.clock.deadline, {} if progress else None)
        self.strategy = strategy
        self.finished = False
        self._build = build
        self._observer = observer
        if observer:
            observer.listen(self.oracle)
        self._progress = progress
        self.check: SymmetryCheck | None = None
        self._search: Search | None = None
        self._estimator: Estimator | None = None
        #: The time and the nodes when the search proper began.
        self._outset = (0.0, 0)

    def batches(self, keep_rows: bool, with_sizes: bool) -> Generator[Batch, None, None]:
        """Carries out the run. The arguments are as for Search.run."""
        self.clock.on_tick = self._report if self._progress else None
        strategy, traits = self.strategy, self.strategy.method.traits
        try:
            problem = self._build(self)
            if problem.generators and (traits.uses_group or strategy.consistency):
                self.check = check_and_warn(problem, self.clock)
            search = self.start(problem)
            if self._progress and traits.branches_on_literals and not strategy.orders.call_python:
                self._estimator = Estimator(lambda: self._spare_cursor(problem))
            self._outset = (self.clock.elapsed, self.tally.nodes)
            yield from self.find(search, keep_rows, with_sizes)
            self.finished = True
            if self._progress:
                self._report()
        finally:
            # The kernel holds the clock. If that held the run, neither would ever be freed.
            self.clock.on_tick = self._estimator = None

    @property
    def tally(self) -> Tally:
        return self._search.tally if self._search else Tally()

    @property
    def symmetry(self) -> str | None:
        return self.check.verdict if self.check else None

    def stats(self) -> Stats:
        search, tally = self._search, self.tally
        return Stats(
            nodes=tally.nodes,
            backtracks=tally.backtracks,
            gap_calls=self.oracle.calls,
            gap_seconds=self.oracle.seconds,
            seconds=self.clock.elapsed,
            method=search.breaker.name if search else self.strategy.method.name,
            reason=search.breaker.reason if search else "",
            symmetry=self.symmetry,
            counters=dict(search.breaker.counters) if search else {},
        )

    @property
    def has_counted_classes(self) -> bool:
        """Whether it has met exactly one solution of every class."""
        return bool(self._search and self.finished and self._search.breaker.complete)

    def start(self, problem: Problem) -> Search:
        self._search = Search(problem, self.strategy, self.clock, self.oracle, self.check)
        self._search.start()
        return self._search

    def find(self, search: Search, keep_rows: bool, with_sizes: bool) -> Iterator[Batch]:
        watch = partial(self._observer.visit, search) if self._observer else None
        return search.run(keep_rows, with_sizes, watch=watch)

    def frontier(self) -> Sequence[Piece]:
        """What is still to be searched."""
        assert self._search
        return [self._search.engine.position()]

    def _spare_cursor(self, problem: Problem) -> Cursor:
        """For the estimator. Its clock reports no progress, and its questions are not counted."""
        clock = Clock(self.clock.limit)
        clock.deadline = self.clock.deadline
        oracle = Oracle(clock.deadline, self.oracle.tables)
        cursor = Cursor(self.strategy.breaker(problem, clock, oracle))
        cursor.start()
        return cursor

    def _report(self) -> None:
        assert self._progress
        tally, elapsed = self.tally, self.clock.elapsed
        share, seconds_left = (1.0, 0.0) if self.finished else (None, None)
        seconds, nodes = elapsed - self._outset[0], tally.nodes - self._outset[1]
        if self._estimator and nodes > 0 and not self.finished:
            left = self._estimator.nodes_left(self.frontier, tally.nodes, seconds)
            if left is not None:
                share, seconds_left = tally.nodes / (tally.nodes + left), left * seconds / nodes
        self._progress(Progress(tally.found, tally.nodes, elapsed, share, seconds_left))
