"""`transversal run`, and the search options and output that `solve` shares with it."""

from __future__ import annotations

import json
import sys
from contextlib import suppress
from dataclasses import asdict
from typing import Any, cast

import click

from ..display import text
from ..errors import TimeLimitError
from ..methods.registry import by_name
from ..modelling.model import Model
from ..modelling.options import Options
from ..modelling.query import Query
from ..search.problem import VALUE_ORDERS, VARIABLE_ORDERS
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
    click.Option(["--trace"], metavar="FILE", help="Record each question to GAP."),
    click.Option(["--tree"], metavar="FILE", help="Draw the search tree as SVG."),
    click.Option(["--progress/--no-progress"], default=None, help="By default, on a terminal."),
    click.Option(["--list", "listing"], is_flag=True, help="Print each solution as it is found."),
    click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object."),
]


def search(model: Model, listing: bool, as_json: bool, **options: Any) -> None:
    if options["progress"] is None:
        # Solutions scrolling past are progress enough, and would tangle with the line.
        options["progress"] = sys.stderr.isatty() and not (listing and sys.stdout.isatty())
    options["method"] = [name.strip() for name in options["method"].replace("+", ",").split(",")]
    query = Query(model._snapshot(), cast(Options, options))
    opening = '{"solutions": [' if listing else "{"
    with suppress(TimeLimitError):
        for number, solution in enumerate(query.solutions(keep=listing, tally=True), 1):
            if as_json:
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
        print(text.summary(count))


run = click.Group(
    "run", family_commands(search, SEARCH_OPTIONS), help="Classify a built-in family."
)
