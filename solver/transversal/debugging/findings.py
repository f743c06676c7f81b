"""What `transversal group` finds out: whether each declaration holds, and what `auto` picks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ..checking.deciding import SymmetryCheck
from ..clock import Clock
from ..errors import SymmetryError
from ..groups.generator import Generator
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from ..methods.auto import Auto
from ..search.context import Context, Orders
from ..snapshot.snapshot import Snapshot
from ..text import printable


@dataclass(frozen=True)
class Finding:
    declaration: str
    text: str
    refuted: bool = False


def findings(snapshot: Snapshot, problem: Problem) -> list[Finding]:
    """One finding for each declaration, and one for what was detected."""
    declarations = [(repr(s), s.generators) for s in snapshot.symmetries if s.generators]
    declared = {g for _, own in declarations for g in own}
    detected = defaultdict(list)
    for g in problem.generators:
        if g not in declared:
            detected[g.source].append(g)
    return list(_judge(problem, [*declarations, *detected.items()]))


def _judge(problem: Problem, declarations: list[tuple[str, list[Generator]]]) -> Iterator[Finding]:
    """Checks the declarations together. If one is false, it checks each half separately."""
    together = [g for _, own in declarations for g in own]
    try:
        unproved = set(SymmetryCheck(Problem(problem.flat, together), Clock(None)).unproved)
    except SymmetryError as error:
        if half := len(declarations) // 2:
            yield from _judge(problem, declarations[:half])
            yield from _judge(problem, declarations[half:])
        else:
            finding = str(error).removeprefix(f"{declarations[0][0]} is ")
            yield Finding(printable(declarations[0][0]), printable(finding), refuted=True)
        return
    for text, own in declarations:
        tested = "only tested, as deciding took too long; a search tests it on each solution found"
        yield Finding(printable(text), "proved" if unproved.isdisjoint(own) else tested)


def automatic_method(problem: Problem) -> str:
    context = Context(problem, Orders(), Clock(None), Oracle())
    if not context.network.consistent:
        return "none: the constraints fail at once"
    breaker = Auto().breaker(context)
    return breaker.name + f": {breaker.reason}" * bool(breaker.reason)
