"""A group's particulars in the model's names, for `transversal group` and for Jupyter."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..checking.deciding import SymmetryCheck
from ..clock import Clock
from ..errors import GapError, SymmetryError, TimeLimitError
from ..groups.generator import Generator
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from ..methods.auto import Auto
from ..modelling.group import Permutation
from ..search.context import Context
from ..search.strategy import Strategy
from ..text import counted, listed, printable
from .naming import shown_names

if TYPE_CHECKING:
    from ..modelling.snapshot import Snapshot

#: Naming a group can take GAP far longer than anything that a search asks of it.
_STRUCTURE_SECONDS = 5


def structure(snapshot: Snapshot) -> str:
    group = snapshot.group
    if group.size == 1:
        return "1"
    try:
        oracle = Oracle(time.monotonic() + _STRUCTURE_SECONDS)
        return str(oracle.ask("structure", group.smallest.handle))
    except TimeLimitError:
        return f"not found in {_STRUCTURE_SECONDS} s; try StructureDescription(G) in the shell"
    except GapError as error:
        return f"not found: {error}"


def generators(snapshot: Snapshot) -> Iterator[str]:
    for g in snapshot.group.generators:
        yield f"{g.source}: {Permutation(snapshot, g)._spell(6)}"


def orbits(snapshot: Snapshot) -> Iterator[str]:
    """Those of more than one literal. Where only variables move, the orbits of the variables."""
    group, names = snapshot.group, shown_names(snapshot)
    if group.trivial:
        return
    space = group.space
    action = group.on_variables if group.keeps_values else group.on_literals
    found = defaultdict(list)
    for point, least in enumerate(group.oracle.ask("orbit_minima", action.handle, action.degree)):
        found[least].append(point)
    for orbit in (orbit for orbit in found.values() if len(orbit) > 1):
        if group.keeps_values:
            noun, members = "variable", (names[space.moved[i]] for i in orbit)
        else:
            noun, members = "literal", (f"{names[x]}={v}" for x, v in map(space.pair, orbit))
        yield f"{counted(len(orbit), noun)}: {listed(members, 8)}"


@dataclass(frozen=True)
class Verdict:
    declaration: str
    finding: str
    refuted: bool = False


def verdicts(snapshot: Snapshot, problem: Problem) -> list[Verdict]:
    """One for each declaration, and for each source of detected generators."""
    declarations = [(repr(s), s._generators) for s in snapshot.symmetries if s._generators]
    declared = {g for _, own in declarations for g in own}
    detected = defaultdict(list)
    for g in problem.generators:
        if g not in declared:
            detected[g.source].append(g)
    return list(_judge(problem, [*declarations, *detected.items()]))


def _judge(problem: Problem, declarations: list[tuple[str, list[Generator]]]) -> Iterator[Verdict]:
    """One check does for all, unless one is false: then each half is judged apart."""
    together = [g for _, own in declarations for g in own]
    try:
        unproved = set(SymmetryCheck(Problem(problem.flat, together), Clock(None)).unproved)
    except SymmetryError as error:
        if half := len(declarations) // 2:
            yield from _judge(problem, declarations[:half])
            yield from _judge(problem, declarations[half:])
        else:
            finding = str(error).removeprefix(f"{declarations[0][0]} is ")
            yield Verdict(printable(declarations[0][0]), printable(finding), refuted=True)
        return
    for text, own in declarations:
        tested = "only tested, as deciding took too long; a search tests it on each solution found"
        yield Verdict(printable(text), "proved" if unproved.isdisjoint(own) else tested)


def automatic_method(problem: Problem) -> str:
    strategy = Strategy(Auto())
    context = Context(problem, strategy, Clock(None), Oracle())
    if not context.network.consistent:
        return "none: the constraints fail at once"
    breaker = strategy.method._breaker(context)
    return breaker.name + f": {breaker.reason}" * bool(breaker.reason)
