"""`transversal run`, and the search options and output that `solve` shares with it."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from typing import Any, cast

import click
import numpy as np

from ..errors import ModelError, TimeLimitError
from ..flat.descents import VALUE_ORDERS, VARIABLE_ORDERS
from ..formats.graph6 import to_graph6
from ..methods.registry import by_name
from ..model.options import Options
from ..model.query import Query
from ..results import plain_text
from ..results.solution import Solution, known_size, row_of
from ..snapshot.snapshot import Snapshot, numbers_of
from .models import family_commands

SEARCH_OPTIONS: list[click.Parameter] = [
    click.Option(
        ["--method"],
        default="auto",
        help=f"One of {', '.join(sorted(by_name()))}; or several, joined by commas.",
    ),
    click.Option(
        ["--time-limit"], type=click.FLOAT, metavar="SECONDS", help="Stop after this long."
    ),
    click.Option(["--var-order"], type=click.Choice(VARIABLE_ORDERS), help="Which variable next."),
    click.Option(["--val-order"], type=click.Choice(VALUE_ORDERS), help="Which value first."),
    click.Option(["--consistency"], metavar="LEVEL", help="Extra inference during the search."),
    click.Option(["--workers"], type=click.IntRange(1), metavar="N", help="Use N cores."),
    click.Option(["--scheduler"], metavar="ADDRESS", help="Use this Dask cluster."),
    click.Option(["--checkpoint"], metavar="FILE", help="Save the work here, and resume from it."),
    click.Option(["--trace"], metavar="FILE", help="Record each question to GAP."),
    click.Option(["--tree"], metavar="FILE", help="Draw the search tree as SVG."),
    click.Option(["--progress/--no-progress"], default=None, help="By default, on a terminal."),
    click.Option(["--list", "listing"], is_flag=True, help="Print each solution as it is found."),
    click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object."),
    click.Option(["--graph6"], is_flag=True, help="List the solutions as graphs, for nauty."),
]


@contextmanager
def query_of(snapshot: Snapshot, listing: bool, options: dict[str, Any]) -> Iterator[Query]:
    if options["progress"] is None:
        # Solutions scrolling past are progress enough, and would tangle with the line.
        options["progress"] = sys.stderr.isatty() and not (listing and sys.stdout.isatty())
    options["method"] = [name.strip() for name in options["method"].replace("+", ",").split(",")]
    with ExitStack() as stack:
        if address := options.pop("scheduler"):
            options["executor"] = stack.enter_context(_dask_client(address))
        yield Query(snapshot, cast(Options, options))


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client  # noqa: PLC0415 (slow)
    except ImportError:
        raise ModelError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        return cast(Any, Client)(address, timeout=10)
    except (OSError, ValueError) as error:
        raise ModelError(f"no Dask scheduler answers at {address}: {error}") from None


def search(snapshot: Snapshot, listing: bool, as_json: bool, graph6: bool, **options: Any) -> None:
    if graph6 and as_json:
        raise ModelError("--graph6 and --json both want the standard output; choose one")
    as_graph = _graph_writer(snapshot) if graph6 else None
    opening = '{"solutions": [' if listing else "{"
    with query_of(snapshot, listing or graph6, options) as query, suppress(TimeLimitError):
        for number, solution in enumerate(query.solutions(listing or graph6, with_sizes=True), 1):
            if as_graph:
                print(as_graph(solution))
            elif as_json:
                entry = {"values": plain_text.as_data(solution), "orbit_size": known_size(solution)}
                print(opening or ",", json.dumps(entry), flush=True)
                opening = ""
            else:
                size = f", class of {known}" if (known := known_size(solution)) else ""
                print(f"# {number}{size}\n{plain_text.draw(solution)}\n", flush=True)
    count = query.count()
    if as_json:
        report = json.dumps({**asdict(count), "symmetry": count.symmetry})
        print(opening + "], " * listing + report[1:])
    else:
        print(plain_text.summary(count), file=sys.stderr if graph6 else sys.stdout)


def _graph_writer(snapshot: Snapshot) -> Callable[[Solution], str]:
    """For the model's first square array of 0s and 1s."""
    for _, shown in snapshot.shown:
        a = np.asarray(shown)
        if a.ndim == 2 and len(a) == len(a.T) and all(set(x.domain[:3]) <= {0, 1} for x in a.flat):
            numbers = numbers_of(shown)
            return lambda solution: to_graph6(np.array(row_of(solution))[numbers])
    raise ModelError("--graph6 needs an adjacency matrix: a square array of 0s and 1s")


run = click.Group(
    "run", family_commands(search, SEARCH_OPTIONS), help="Classify a built-in family."
)
