"""One run, from a problem to its solutions and its report."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence

from ..checking.deciding import SymmetryCheck, check_and_warn
from ..clock import Clock
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from .context import Context
from .engine import Batch, Engine
from .estimate import Estimator
from .observer import Observer
from .pieces import Piece
from .results import Count, Progress, Stats, Tally
from .strategy import Strategy


class Run:
    """Stands from the start of the clock, so that it can report however early the time runs out."""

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
        self._check: SymmetryCheck | None = None
        self._engine: Engine | None = None
        self._estimator: Estimator | None = None
        #: The time and the nodes when the search proper began.
        self._outset = (0.0, 0)

    def batches(self, keep_rows: bool, tally: bool) -> Generator[Batch, None, None]:
        self.clock.on_tick = self._report if self._progress else None
        try:
            problem = self._build(self)
            if problem.generators and (
                self.strategy.method.name != "none" or self.strategy.consistency
            ):
                self._check = check_and_warn(problem, self.clock)
            engine = self._start(problem)
            if self._progress and engine.breaker.splits and not self.strategy.has_own_orders:
                self._estimator = Estimator(lambda: self._twin(problem))
            self._outset = (self.clock.elapsed, self.tally.nodes)
            yield from self._search(engine, keep_rows, tally)
            self.finished = True
            if self._progress:
                self._report()
        finally:
            # The kernel holds the clock, and must not hold the run.
            self.clock.on_tick = self._estimator = None

    @property
    def tally(self) -> Tally:
        return self._engine.tally if self._engine else Tally()

    @property
    def symmetry(self) -> str | None:
        return self._check.verdict if self._check else None

    def stats(self) -> Stats:
        engine, tally = self._engine, self.tally
        return Stats(
            nodes=tally.nodes,
            backtracks=tally.backtracks,
            gap_calls=self.oracle.calls,
            gap_seconds=self.oracle.seconds,
            seconds=self.clock.elapsed,
            method=engine.breaker.name if engine else self.strategy.method.name,
            reason=engine.breaker.reason if engine else "",
            symmetry=self.symmetry,
            counters=dict(engine.breaker.counters) if engine else {},
        )

    def count(self) -> Count:
        tally = self.tally
        if self._engine and self.finished and self._engine.breaker.complete:
            return Count(tally.found, tally.total, tally.found, True, self.stats())
        return Count(None, None, tally.found, self.finished, self.stats())

    def _start(self, problem: Problem) -> Engine:
        context = Context(problem, self.strategy, self.clock, self.oracle)
        self._engine = engine = Engine(context, self._check, self._observer)
        engine.start()
        return engine

    def _search(self, engine: Engine, keep_rows: bool, tally: bool) -> Iterator[Batch]:
        return engine.run(keep_rows, tally)

    def _frontier(self) -> Sequence[Piece]:
        assert self._engine
        return [self._engine.position()]

    def _twin(self, problem: Problem) -> Engine:
        clock = Clock(self.clock.limit)
        clock.deadline = self.clock.deadline
        oracle = Oracle(clock.deadline, self.oracle.tables)
        twin = Engine(Context(problem, self.strategy, clock, oracle), None)
        twin.start()
        return twin

    def _report(self) -> None:
        assert self._progress
        tally, elapsed = self.tally, self.clock.elapsed
        share, seconds_left = (1.0, 0.0) if self.finished else (None, None)
        seconds, nodes = elapsed - self._outset[0], tally.nodes - self._outset[1]
        if self._estimator and nodes > 0 and not self.finished:
            left = self._estimator.nodes_left(self._frontier, tally.nodes, seconds)
            if left is not None:
                share, seconds_left = tally.nodes / (tally.nodes + left), left * seconds / nodes
        self._progress(Progress(tally.found, tally.nodes, elapsed, share, seconds_left))
