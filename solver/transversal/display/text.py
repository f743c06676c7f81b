"""Solutions and counts as plain text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..modelling.solution import Solution
from ..search.results import Count
from ..text import distinct


def grids(solution: Solution) -> Iterator[tuple[str, list[list[str]]]]:
    """Each declared variable or array as rows of cells. A board shows its pieces."""
    snapshot = solution._snapshot
    boards = [list(s._variables) for s in snapshot.symmetries if s._name == "board"]
    for name, declared in snapshot.declared:
        values = np.atleast_2d(solution[declared])
        if isinstance(declared, np.ndarray) and [x.index for x in declared.flat] in boards:
            columns = declared.flat[0].domain if declared.size else ()
            yield name, [["Q" if v == column else "." for column in columns] for v in values.flat]
            continue
        for index in np.ndindex(values.shape[:-2]):
            label = f"{name}[{','.join(map(str, index))}]" if index else name
            yield label, [[str(v) for v in row] for row in values[index].tolist()]


def draw(solution: Solution) -> str:
    lines = []
    for name, rows in grids(solution):
        width = max((len(cell) for row in rows for cell in row), default=0)
        drawn = [" ".join(cell.rjust(width) for cell in row) for row in rows]
        lines += (
            [f"{name} = {drawn[0]}"]
            if len(drawn) == 1
            else [f"{name} =", *(f"  {d}" for d in drawn)]
        )
    return "\n".join(lines)


def as_data(solution: Solution) -> dict[str, Any]:
    """The values by name, for JSON."""
    declared = solution._snapshot.declared
    names = distinct(enumerate(name for name, _ in declared))
    return {name: np.asarray(solution[part]).tolist() for name, (_, part) in zip(names, declared)}


def summary(count: Count) -> str:
    stats = count.stats
    if count.classes is not None:
        answer = f"{count.classes} class{'es' * (count.classes != 1)}, {count.total} in total"
    elif not count.finished:
        answer = f"{count.found} found before the search was cut short"
    elif stats.method == "none":
        answer = f"{count.found} found, with the symmetries ignored"
    else:
        answer = f"{count.found} found, of which some may be symmetric to others"
    checked = {
        None: "",
        "proved": ", symmetries proved",
        "tested": ", symmetries tested but not proved",
    }[stats.symmetry]
    return f"{answer}\n{stats.method}: {stats.nodes} nodes, {stats.seconds:.2f} s{checked}"
