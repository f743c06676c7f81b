"""One run, from a problem to its solutions and its report."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ..groups.oracle import Oracle
from .checking import SymmetryCheck
from .clock import Clock
from .context import Context
from .engine import Batch, Engine
from .observer import Observer
from .problem import Problem, Strategy
from .results import Count, Progress, Stats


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
        self.oracle = Oracle(self.clock.deadline)
        self.strategy = strategy
        self.finished = False
        self._build = build
        self._observer = observer
        if observer:
            observer.listen(self.oracle)
        self._progress = progress
        self._check: SymmetryCheck | None = None
        self._engine: Engine | None = None

    def batches(self, keep_rows: bool, tally: bool) -> Iterator[Batch]:
        self.clock.on_tick = self._report if self._progress else None
        try:
            problem = self._build(self)
            if problem.generators and (
                self.strategy.method.name != "none" or self.strategy.consistency
            ):
                self._check = SymmetryCheck(problem, self.clock)
            context = Context(problem, self.strategy, self.clock, self.oracle)
            self._engine = Engine(context, self._check, self._observer)
            yield from self._engine.run(keep_rows, tally)
            self.finished = True
            if self._progress:
                self._report()
        finally:
            self.clock.on_tick = None  # the kernel holds the clock, and must not hold the run

    def stats(self) -> Stats:
        engine, check = self._engine, self._check
        return Stats(
            nodes=engine.nodes if engine else 0,
            backtracks=engine.backtracks if engine else 0,
            gap_calls=self.oracle.calls,
            gap_seconds=self.oracle.seconds,
            seconds=self.clock.elapsed,
            method=engine.breaker.name if engine else self.strategy.method.name,
            reason=engine.breaker.reason if engine else "",
            symmetry=("tested" if check.unproved else "proved") if check else None,
        )

    def count(self) -> Count:
        engine = self._engine
        found = engine.found if engine else 0
        if engine and self.finished and engine.breaker.complete:
            return Count(found, engine.total, found, True, self.stats())
        return Count(None, None, found, self.finished, self.stats())

    def _report(self) -> None:
        assert self._progress
        engine = self._engine
        found, nodes = (engine.found, engine.nodes) if engine else (0, 0)
        self._progress(Progress(found, nodes, self.clock.elapsed))
