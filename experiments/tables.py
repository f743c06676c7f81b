"""What a paper's table is made of, and how its claims are judged."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean
from typing import Any

import transversal as tv

#: One measurement. It always has `finished` and `seconds`.
Cell = dict[str, Any]
#: By row, then by column.
Results = Mapping[str, Mapping[str, Cell]]
#: Whether a claim held, or None if too little finished to say; and the evidence.
Verdict = tuple[bool | None, str]


@dataclass(frozen=True)
class Row:
    label: str
    #: Takes the column and the time limit.
    measure: Callable[[str, float], Cell]
    #: The paper's figures, by column.
    paper: Mapping[str, str] = field(default_factory=dict)
    #: Published counts: `classes` for every complete method, and `found` by column.
    classes: int | None = None
    found: Mapping[str, int] = field(default_factory=dict)
    quick: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    note: str
    columns: Sequence[str]
    #: The figures to show from each cell.
    shown: Sequence[str]
    rows: Sequence[Row]
    claims: Mapping[str, Callable[[Results], Verdict]]
    time_limit: float = 60
    #: Tables with one key share their measurements.
    key: str = ""


def counted(model: tv.Model, time_limit: float, **options: Any) -> Cell:
    count = model.count(time_limit=time_limit, **options)
    stats = count.stats
    return {
        "finished": count.finished,
        "classes": count.classes,
        "found": count.found,
        "nodes": stats.nodes,
        "backtracks": stats.backtracks,
        "seconds": stats.seconds,
        "gap_seconds": stats.gap_seconds,
    }


def by_method(
    build: Callable[[], tv.Model], methods: Mapping[str, Any], **options: Any
) -> Callable[[str, float], Cell]:
    """`auto` keeps its own orders, as it would for a user."""

    def measure(column: str, time_limit: float) -> Cell:
        if column == "auto":
            return counted(build(), time_limit)
        return counted(build(), time_limit, method=methods[column], **options)

    return measure


def ratio(
    top: str, bottom: str, figure: str = "seconds", least: float = 1, most: float = float("inf")
) -> Callable[[Results], Verdict]:
    """The claim that top / bottom, as a geometric mean over the rows, lies between two bounds."""

    def judge(results: Results) -> Verdict:
        pairs = [(row[top], row[bottom]) for row in results.values()]
        ratios = [
            a[figure] / b[figure]
            for a, b in pairs
            if a["finished"] and b["finished"] and a[figure] and b[figure]
        ]
        if not ratios:
            return None, "no row finished under both"
        mean = geometric_mean(ratios)
        evidence = f"{top} / {bottom} is {mean:.3g} in {figure.replace('gap_', 'GAP ')}"
        evidence += f", over {len(ratios)} of {len(pairs)} rows"
        for name, own, other in [(top, 0, 1), (bottom, 1, 0)]:
            if alone := sum(p[own]["finished"] and not p[other]["finished"] for p in pairs):
                evidence += f"; only {name} finished {alone} more"
        return least < mean < most, evidence

    return judge


def same(a: str, b: str, figure: str) -> Callable[[Results], Verdict]:
    def judge(results: Results) -> Verdict:
        pairs = [(row[a], row[b]) for row in results.values()]
        equal = [x[figure] == y[figure] for x, y in pairs if x["finished"] and y["finished"]]
        return all(equal) if equal else None, f"equal in {sum(equal)} of {len(equal)} rows"

    return judge


def mismatches(table: Table, row: Row, cells: Mapping[str, Cell]) -> list[str]:
    """Counts that differ from the published ones or, where there are none, from one another."""
    done = {column: cell for column, cell in cells.items() if cell["finished"]}
    classes = {c: cell["classes"] for c, cell in done.items() if cell.get("classes") is not None}
    expected = next(iter(classes.values()), None) if row.classes is None else row.classes
    wrong = [f"{c} has {n} classes, not {expected}" for c, n in classes.items() if n != expected]
    wrong += [
        f"{column} found {done[column]['found']}, not {n}"
        for column, n in row.found.items()
        if column in done and done[column]["found"] != n
    ]
    return [f"{table.name}, {row.label}: {what}" for what in wrong]
