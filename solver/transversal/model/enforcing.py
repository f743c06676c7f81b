"""Model.enforce: what a level of consistency leaves of the domains."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..checking.deciding import check_and_warn
from ..clock import Clock
from ..errors import ModelError
from ..expressions.literal import Literal
from ..flat.domain import integer, rank
from ..groups.generator import Pair
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from ..inference.inference import Inference
from ..inference.levels import Level, arity_of, as_level, check_size, uses_group
from ..lazy import cached_property
from ..snapshot.model_group import ModelGroup
from ..snapshot.snapshot import Snapshot, flat_model, literals_of
from .options import check_options


class Enforcement:
    def __init__(
        self, snapshot: Snapshot, inference: Inference, consistent: bool, symmetry: str | None
    ) -> None:
        self._snapshot = snapshot
        self._inference = inference
        #: False if the level has shown that there is no solution.
        self.consistent = consistent
        #: Constraint checks for the path levels, probes for the singleton levels, and otherwise 0.
        self.checks = inference.checks
        #: "proved" or "tested", as for a count; None if no symmetry was used.
        self.symmetry = symmetry

    def __getitem__(self, x: Any) -> list[Any]:
        """The values left, sorted, and none if it is inconsistent. An array gives nested lists."""
        if isinstance(x, list | tuple) or (isinstance(x, np.ndarray) and x.ndim):
            return [self[part] for part in x]
        index = _index(x, self._snapshot)
        inference = self._inference
        return inference.store.values(inference.network.slot[index]) if self.consistent else []

    @cached_property
    def nogoods(self) -> list[tuple[Literal, ...]]:
        """The partial assignments of two or more variables that the level has newly forbidden."""
        found = self._inference.nogoods
        if self.consistent:
            found = found + self._inference.lost_pairs()
        return [literals_of(self._snapshot, pairs) for pairs in found]

    def __repr__(self) -> str:
        verdict = "consistent" if self.consistent else "inconsistent"
        return f"<{self._inference.level.name}: {verdict}, {self.checks} checks>"


def enforce(snapshot: Snapshot, level: object, time_limit: float | None) -> Enforcement:
    check_options({"time_limit": time_limit})
    chosen = as_level(level)
    decisions = _decisions(chosen, snapshot)
    check_size(chosen, [len(x.domain) for x in snapshot.variables])
    clock = Clock(time_limit)
    oracle = Oracle(clock)
    symmetry = problem = None
    if uses_group(chosen):
        problem = ModelGroup(snapshot).problem(clock.poll, oracle)
        if problem.generators:
            symmetry = check_and_warn(problem, clock).verdict
    merge = arity_of(chosen) <= 1
    if problem is None or not merge:
        flat = flat_model(snapshot, clock.poll, merge=merge)
        problem = Problem(flat, problem.generators if problem else [])
    inference = Inference(chosen, problem, oracle, clock.poll)
    return Enforcement(snapshot, inference, inference.start(decisions), symmetry)


def _index(x: object, snapshot: Snapshot) -> int:
    if not snapshot.has(x):
        raise ModelError(f"{x!r} is not a variable of the model as it was when enforced")
    return x.index


def _decisions(level: Level, snapshot: Snapshot) -> list[Pair]:
    decisions = []
    for x, given in (level.given or {}).items():
        index, value = _index(x, snapshot), integer(given, f"the value given for {x}")
        if x.helper:
            raise ModelError(f"{x} is a helper, and only a decision variable can be given")
        if rank(x.domain, value) is None:
            raise ModelError(f"{x}={value} is given, but is outside that domain")
        decisions.append((index, value))
    return decisions
