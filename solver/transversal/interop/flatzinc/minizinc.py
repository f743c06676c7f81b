"""What MiniZinc asks of a solver: a configuration file, and solutions in its format."""

from __future__ import annotations

import json
import shlex
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, cast

from ...errors import ModelError, TimeLimitError
from ...model.options import Options
from ...model.query import Query
from ...results.solution import Solution
from .translation import FlatZincModel


def register(directory: Path) -> Path:
    """Writes the solver configuration, which names this Python, and returns its path."""
    from importlib import metadata  # noqa: PLC0415 (slow)

    version = "0"
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("transversal")
    # MiniZinc follows links, which would take it from a virtual environment to the Python beneath.
    launcher = directory.resolve() / "fzn-transversal"
    configuration = {
        "id": "transversal",
        "name": "transversal",
        "description": "Solves up to symmetry",
        "version": version,
        "mznlib": str(Path(__file__).resolve().parent / "mznlib"),
        "executable": str(launcher),
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-s", "-t"],
        "extraFlags": [
            ["--one-per-class", "Detect symmetries; give one solution per class", "bool", "false"]
        ],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    path = directory / "transversal.msc"
    try:
        directory.mkdir(parents=True, exist_ok=True)
        launcher.write_text(
            f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m transversal fzn "$@"\n'
        )
        launcher.chmod(0o755)
        path.write_text(json.dumps(configuration, indent=2, ensure_ascii=False) + "\n", "utf-8")
    except OSError as error:
        raise ModelError(f"cannot write {path}: {error.strerror}") from None
    return path


def _assignments(model: FlatZincModel, solution: Solution) -> str:
    lines = []
    for name, indices, entries, is_boolean in model.outputs:
        values = (solution[entry] for entry in entries)
        text = ", ".join(("false", "true")[v] if is_boolean else str(v) for v in values)
        if indices is not None:
            ranges = "".join(f"{i.start}..{i.stop - 1}, " for i in indices)
            text = f"array{len(indices)}d({ranges}[{text}])"
        lines.append(f"{name} = {text};\n")
    return "".join(lines) + "-" * 10


def answer(
    model: FlatZincModel, options: dict[str, Any], most: int | None, each: bool, statistics: bool
) -> Iterator[str]:
    """What to print, for up to `most` solutions. Unless `each`, only the last is shown."""
    query = Query(model.snapshot, cast(Options, options))
    last, found, complete = None, 0, False
    with suppress(TimeLimitError), closing(query.solutions(every=most != 1)) as solutions:
        for last in solutions:
            found += 1
            if each:
                yield _assignments(model, last)
            if found == most:
                break
        else:
            complete = True
    if last is not None and not each:
        yield _assignments(model, last)
    if complete:
        yield "=" * 10 if found else "=====UNSATISFIABLE====="
    elif not found:
        yield "=====UNKNOWN====="
    if statistics:
        stats = query.count().stats
        figures = {"nodes": stats.nodes, "failures": stats.backtracks, "solveTime": stats.seconds}
        yield from (f"%%%mzn-stat: {name}={value}" for name, value in figures.items())
        yield "%%%mzn-stat-end"
