"""`transversal solve`, and the commands that serve MiniZinc."""

from __future__ import annotations

import json
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ..errors import ModelError, TimeLimitError
from ..interop.flatzinc.minizinc import answer, register
from ..interop.flatzinc.translation import FlatZincModel, read_flatzinc
from ..results import plain_text
from .models import load_model
from .searching import SEARCH_OPTIONS, query_of, search

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command(params=[*SEARCH_OPTIONS])
@click.argument("file", type=_FILE)
@click.option("--free-search", is_flag=True, help="Ignore FlatZinc's search annotations.")
def solve(file: Path, free_search: bool, **options: Any) -> None:
    """Classify the `model` that a Python file defines, or a FlatZinc (.fzn) model."""
    if file.suffix.lower() != ".fzn":
        search(load_model(file), **options)
        return
    breaking = options["method"] != "none" or bool(options["consistency"])
    model = read_flatzinc(file, detect=breaking)
    if not free_search:
        for name, value in model.search.options(options["method"]).items():
            options[name] = options[name] or value
    if model.objective is None:
        search(model.snapshot, **options)
    else:
        _optimise(model, **options)


def _optimise(
    model: FlatZincModel, listing: bool, as_json: bool, graph6: bool, **options: Any
) -> None:
    if graph6:
        raise ModelError("--graph6 lists classes, and this model asks for an optimum")
    best, improving = None, []
    with query_of(model.snapshot, listing, options) as query, suppress(TimeLimitError):
        for best in query.solutions():
            improving.append(
                {"values": plain_text.as_data(best), "objective": best[model.objective]}
            )
            if listing and not as_json:
                print(f"# objective {best[model.objective]}\n{plain_text.draw(best)}\n", flush=True)
    count = query.count()
    if as_json:
        report = {
            **({"solutions": improving} if listing else {}),
            **(improving[-1] if improving else {"values": None, "objective": None}),
            **asdict(count),
            # A run of improving solutions says nothing about the classes.
            "classes": None,
            "total": None,
            "symmetry": count.symmetry,
        }
        print(json.dumps(report))
        return
    if best is None:
        print("no solution" if count.finished else "none found before the search was cut short")
    else:
        if not listing:
            print(plain_text.draw(best))
        verdict = "optimal" if count.finished else "the best before the search was cut short"
        print(f"objective {best[model.objective]}, {verdict}")
    print(f"{count.stats.method}: {count.stats.nodes} nodes, {count.stats.seconds:.2f} s")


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
) -> None:
    """The solver as MiniZinc calls it."""
    start = time.monotonic()
    model = read_flatzinc(file, detect=one_per_class)
    options: dict[str, Any] = {"method": "auto" if one_per_class else "none"}
    if not free_search:
        options.update(model.search.options(options["method"]))
    if milliseconds:
        options["time_limit"] = max(0, milliseconds / 1000 - (time.monotonic() - start))
    satisfying = model.objective is None
    if satisfying and most is None and not every:
        most = 1
    each = satisfying or every or intermediate or most is not None
    for line in answer(model, options, most, each, statistics):
        print(line, flush=True)


COMMANDS = [solve, register_minizinc, fzn]
