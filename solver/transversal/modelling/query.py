"""One search of a model, with the user's options."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import ExitStack
from itertools import repeat

from ..groups.oracle import Oracle
from ..methods.puget import Orderings
from ..search.checking import SymmetryCheck
from ..search.clock import Clock
from ..search.context import Context
from ..search.results import Count
from ..search.run import Run
from .options import Options, check_options, strategy
from .snapshot import Snapshot
from .solution import Solution


class Query:
    def __init__(self, snapshot: Snapshot, options: Options) -> None:
        check_options(options)
        self.snapshot = snapshot
        self.options = options
        self.strategy = strategy(options, snapshot)

    def solutions(self, keep: bool = True, tally: bool = False) -> Generator[Solution, None, None]:
        """Runs the search. It yields nothing unless `keep`; count() needs `tally`."""
        snapshot = self.snapshot
        with ExitStack() as stack:
            progress = self.options.get("progress")
            if progress and not callable(progress):
                from ..display.progress import progress_line  # Rich is slow to import

                progress = stack.enter_context(progress_line())
            observer = None
            if any(self.options.get(name) for name in ("trace", "tree", "on_node")):
                from ..debugging.observing import observe

                observer = stack.enter_context(observe(snapshot, self.options))
            self._run = Run(
                lambda run: snapshot.problem(run.clock.poll, run.oracle),
                self.strategy,
                self.options.get("time_limit"),
                progress if callable(progress) else None,
                observer,
            )
            for rows, sizes in self._run.batches(keep, tally):
                for row, size in zip(rows.tolist(), sizes or repeat(None)):
                    yield Solution(snapshot, row, size)

    def orderings(self) -> list[tuple[int, int]]:
        clock, oracle = Clock(None), Oracle()
        problem = self.snapshot.problem(clock.poll, oracle)
        SymmetryCheck(problem, clock)
        return Orderings(Context(problem, self.strategy, clock, oracle)).pairs

    def count(self) -> Count:
        return self._run.count()
