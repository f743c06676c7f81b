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

from ..display import text
from ..errors import ModelError, TimeLimitError
from ..flat.descents import VALUE_ORDERS, VARIABLE_ORDERS
from ..formats.graph6 import to_graph6
from ..methods.registry import by_name
from ..modelling.model import Model
from ..modelling.options import Options
from ..modelling.query import Query
from ..modelling.solution import Solution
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
def query_of(model: Model, listing: bool, options: dict[str, Any]) -> Iterator[Query]:
    if options["progress"] is None:
        # Solutions scrolling past are progress enough, and would tangle with the line.
        options["progress"] = sys.stderr.isatty() and not (listing and sys.stdout.isatty())
    options["method"] = [name.strip() for name in options["method"].replace("+", ",").split(",")]
    with ExitStack() as stack:
        if address := options.pop("scheduler"):
            options["executor"] = stack.enter_context(_dask_client(address))
        yield Query(model._snapshot(), cast(Options, options))


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ModelError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        return cast(Any, Client)(address, timeout=10)
    except (OSError, ValueError) as error:
        raise ModelError(f"no Dask scheduler answers at {address}: {error}") from None


def search(model: Model, listing: bool, as_json: bool, graph6: bool, **options: Any) -> None:
    if graph6 and as_json:
        raise ModelError("--graph6 and --json both want the standard output; choose one")
    as_graph = _graph_writer(model) if graph6 else None
    opening = '{"solutions": [' if listing else "{"
    with query_of(model, listing or graph6, options) as query, suppress(TimeLimitError):
        for number, solution in enumerate(query.solutions(listing or graph6, tally=True), 1):
            if as_graph:
                print(as_graph(solution))
            elif as_json:
                entry = {"values": text.as_data(solution), "orbit_size": solution._size}
                print(opening or ",", json.dumps(entry), flush=True)
                opening = ""
            else:
                size = f", class of {solution._size}" if solution._size else ""
                print(f"# {number}{size}\n{text.draw(solution)}\n", flush=True)
    count = query.count()
    if as_json:
        report = json.dumps({**asdict(count), "symmetry": count.symmetry})
        print(opening + "], " * listing + report[1:])
    else:
        print(text.summary(count), file=sys.stderr if graph6 else sys.stdout)


def _graph_writer(model: Model) -> Callable[[Solution], str]:
    """For the model's first square array of 0s and 1s."""
    for _, declared in model._declared:
        a = np.asarray(declared)
        if a.ndim == 2 and len(a) == len(a.T) and all(set(x.domain[:3]) <= {0, 1} for x in a.flat):
            numbers = np.vectorize(lambda x: x.index, otypes=[int])(a)
            return lambda solution: to_graph6(np.array(solution._row)[numbers])
    raise ModelError("--graph6 needs an adjacency matrix: a square array of 0s and 1s")


run = click.Group(
    "run", family_commands(search, SEARCH_OPTIONS), help="Classify a built-in family."
)
