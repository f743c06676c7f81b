"""A table's results as Markdown, CSV and a plot."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from .tables import Cell, Results, Table

_FIELDS = [
    "finished",
    "classes",
    "found",
    "nodes",
    "backtracks",
    "checks",
    "gap_seconds",
    "seconds",
]
_VERDICTS = {True: "Held", False: "**Did not hold**", None: "Undecided"}


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in (header, ["---"] * len(header), *rows))


def figure(value: float | None) -> str:
    if value is None:
        return "–"
    return (
        f"{value:,.0f}"
        if isinstance(value, int) or value >= 100
        else f"{value:.3f}"[: 4 + (value < 0.1)]
    )


def _cell(cell: Cell, shown: Sequence[str], paper: str | None) -> str:
    ours = f"timed out at {cell['time_limit']:g} s"
    if cell["finished"]:
        ours = " / ".join(figure(cell[name]) for name in shown)
    return f"{ours}<br>*{paper}*" if paper else ours


def section(table: Table, results: Results) -> Iterator[str]:
    yield f"## {table.title}"
    ours = " / ".join(name.replace("gap_", "GAP's ") for name in table.shown)
    yield f"`{table.name}`. Our figures are {ours}. {table.note}"
    yield markdown_table(
        ["", *table.columns],
        (
            [row.label]
            + [_cell(results[row.label][c], table.shown, row.paper.get(c)) for c in table.columns]
            for row in table.rows
            if row.label in results
        ),
    )
    verdicts = {claim: judge(results) for claim, judge in table.claims.items()}
    yield markdown_table(
        ["The paper's claim", "Here", "Evidence"],
        ([claim, _VERDICTS[held], evidence] for claim, (held, evidence) in verdicts.items()),
    )
    yield f"[Plot]({table.name}.png), [CSV]({table.name}.csv)"


def write_csv(table: Table, results: Results, path: Path) -> None:
    paper = {row.label: row.paper for row in table.rows}
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["row", "column", *_FIELDS, "paper"])
        for label, cells in results.items():
            for column, cell in cells.items():
                values = (cell.get(name) for name in _FIELDS)
                rounded = (round(v, 4) if isinstance(v, float) else v for v in values)
                writer.writerow([label, column, *rounded, paper[label].get(column)])


def plot(table: Table, results: Results, path: Path) -> None:
    from matplotlib.figure import Figure

    picture = Figure(figsize=(8, 1.8 + 0.3 * len(results)), layout="constrained")
    axes = picture.subplots()
    for k, (column, marker) in enumerate(zip(table.columns, "osD^vP")):
        cells = [row[column] for row in results.values()]
        seconds = [cell["seconds"] for cell in cells]
        places = [y + 0.1 * (k - len(table.columns) / 2) for y in range(len(cells))]
        faces = [f"C{k}" if cell["finished"] else "none" for cell in cells]
        axes.scatter(seconds, places, marker=marker, facecolors=faces, edgecolors=f"C{k}")
        axes.scatter([], [], marker=marker, color=f"C{k}", label=column)
    axes.set_yticks(range(len(results)), [label[:30] for label in results])
    axes.set(xscale="log", xlabel="seconds (hollow: timed out)", ylim=(len(results) - 0.5, -0.5))
    axes.grid(axis="x", alpha=0.3)
    picture.suptitle(table.title, fontsize=10)
    picture.legend(loc="outside right center", frameon=False)
    picture.savefig(path, dpi=70)
