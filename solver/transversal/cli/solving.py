"""`transversal solve`, and the commands that serve MiniZinc."""

from __future__ import annotations

import re
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, cast

import click

from ..interop.flatzinc.minizinc import answer, register
from ..interop.flatzinc.translation import read_flatzinc
from ..model.options import Options
from .models import load_model
from .reports import OptimumReport, Report
from .searching import SEARCH_OPTIONS, carry_out, report_for, search
from .watchdog import WATCHDOG

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_TAIL = 1 << 16


@click.command(params=[*SEARCH_OPTIONS])
@click.argument("file", type=_FILE)
@click.option("--free-search", is_flag=True, help="Ignore FlatZinc's search annotations.")
def solve(file: Path, free_search: bool, **options: Any) -> int:
    """Classify the `model` that a Python file defines, or a FlatZinc (.fzn) model."""
    if file.suffix.lower() != ".fzn":
        return search(partial(load_model, file), **options)
    report = report_for(OptimumReport if _seems_to_optimise(file) else Report, options)
    WATCHDOG.arm(options["time_limit"], lambda: report.end())
    breaking = options["method"] != "none" or bool(options["consistency"])
    model = read_flatzinc(file, detect=breaking)
    if not free_search:
        for name, value in model.search.options(options["method"]).items():
            options[name] = options[name] or value
    report = report_for(Report if model.objective is None else OptimumReport, options)
    if isinstance(report, OptimumReport):
        report.objective = model.objective
    return carry_out(model.snapshot, report, options)


def _seems_to_optimise(file: Path) -> bool:
    """Judges by the file's end. It decides the output's form if the time runs out in reading."""
    if not file.is_file():  # a pipe can be read only once
        return False
    with suppress(OSError), file.open("rb") as stream:
        stream.seek(max(0, file.stat().st_size - _TAIL))
        tail = re.sub(rb"%.*", b"", stream.read().replace(b"\0", b""))
        return re.findall(rb"\b(satisfy|minimize|maximize)\b", tail)[-1:] not in ([], [b"satisfy"])
    return False


@click.command("register-minizinc")
@click.option(
    "--directory",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where MiniZinc looks for solvers. By default, ~/.minizinc/solvers.",
)
def register_minizinc(directory: Path | None) -> None:
    """Make `minizinc --solver transversal` work."""
    print(f"wrote {register(directory or Path.home() / '.minizinc' / 'solvers')}")


@click.command(hidden=True)
@click.argument("file", type=_FILE)
@click.option("-a", "every", is_flag=True, help="Every solution, or every improving one.")
@click.option("-i", "intermediate", is_flag=True, help="Every improving solution.")
@click.option("-n", "most", type=click.IntRange(0), help="At most this many solutions.")
@click.option("-f", "free_search", is_flag=True, help="Ignore the search annotations.")
@click.option("-s", "statistics", is_flag=True, help="Print statistics.")
@click.option("-t", "milliseconds", type=click.IntRange(0), help="The time limit.")
@click.option("--one-per-class", is_flag=True, help="Detect the symmetries, and break them.")
def fzn(
    file: Path,
    every: bool,
    intermediate: bool,
    most: int | None,
    free_search: bool,
    statistics: bool,
    milliseconds: int | None,
    one_per_class: bool,
) -> int:
    """The solver as MiniZinc calls it."""
    # What is not printed yet. Unless `each`, a solution waits here until a better one comes.
    rest = ["=====UNKNOWN====="]
    if statistics:
        rest += [f"%%%mzn-stat: {name}=0" for name in ("nodes", "failures", "solveTime")]
        rest.append("%%%mzn-stat-end")

    def ending() -> int:
        sys.stdout.writelines(f"{line}\n" for line in rest)
        return 0

    WATCHDOG.arm(milliseconds / 1000 if milliseconds else None, ending)
    model = read_flatzinc(file, detect=one_per_class)
    WATCHDOG.keep(model)
    options: dict[str, Any] = {"method": "auto" if one_per_class else "none"}
    if not free_search:
        options.update(model.search.options(options["method"]))
    WATCHDOG.hand_over(cast(Options, options))
    satisfying = model.objective is None
    if satisfying and most is None and not every:
        most = 1
    each = satisfying or every or intermediate or most is not None
    for number, text in enumerate(answer(model, options, most, True, statistics)):
        is_solution = text.endswith("-" * 10)
        with WATCHDOG.lock:
            if is_solution or number == 0:
                rest.clear()
            rest.append(text)
            if each:
                print(rest.pop(), flush=True)
    return WATCHDOG.conclude()


COMMANDS = [solve, register_minizinc, fzn]
