"""`transversal enforce`."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..consistency.levels import NAMES, resolve
from ..errors import ModelError
from ..expressions.expression import Var
from ..modelling.model import Model
from ..text import distinct
from .models import family_commands, load_model

_OPTIONS: list[click.Parameter] = [
    click.Option(
        ["--consistency"], required=True, metavar="LEVEL", help=f"One of {', '.join(NAMES)}."
    ),
    click.Option(
        ["--given"], multiple=True, metavar="NAME=VALUE", help="A decision to take first."
    ),
    click.Option(
        ["--time-limit"], type=click.FLOAT, metavar="SECONDS", help="Stop after this long."
    ),
    click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object."),
]


def _decisions(texts: tuple[str, ...], variables: dict[str, Var]) -> dict[Var, int]:
    decisions: dict[Var, int] = {}
    for text in texts:
        name, _, number = (part.strip() for part in text.rpartition("="))
        try:
            x, value = variables[name], int(number)
        except (KeyError, ValueError):
            raise ModelError(
                f"--given takes a variable's name, =, and an integer, not {text!r}"
            ) from None
        if decisions.setdefault(x, value) != value:
            raise ModelError(f"{name} is given as both {decisions[x]} and {value}")
    return decisions


def _report(
    model: Model, consistency: str, given: tuple[str, ...], time_limit: float | None, as_json: bool
) -> None:
    shown = [x for x in model._variables if not x.helper]
    variables = dict(zip(distinct((x.index, x.name) for x in shown), shown))
    level = replace(resolve(consistency), given=_decisions(given, variables))
    result = model.enforce(level, time_limit=time_limit)
    domains = {name: result[x] for name, x in variables.items()}
    if as_json:
        report = {"consistent": result.consistent, "checks": result.checks, "domains": domains}
        print(json.dumps({**report, "symmetry": result.symmetry}))
        return
    verdict = "inconsistent: there is no solution"
    if result.consistent:
        for name, values in domains.items():
            print(f"{name}:", *values)
        removed = sum(len(x.domain) - len(domains[name]) for name, x in variables.items())
        verdict = f"consistent, {removed:,} value{'s' * (removed != 1)} removed"
    print(f"{verdict} ({result.checks:,} check{'s' * (result.checks != 1)})")
    if result.symmetry == "tested":
        print("The symmetries were tested on some solutions, but not proved.")


@click.command("file", params=[*_OPTIONS])
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def _from_file(file: Path, **options: Any) -> None:
    """The `model` that a Python file defines."""
    _report(load_model(file), **options)


class _Models(click.Group):
    """A family's name, or else a file."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.commands and Path(args[0]).suffix:
            return "", _from_file, args
        return super().resolve_command(ctx, args)


COMMANDS: list[click.Command] = [
    _Models(
        "enforce",
        family_commands(_report, _OPTIONS),
        help="Show what a level of consistency leaves of a family or a Python file.",
        subcommand_metavar="FAMILY|FILE [ARGS]...",
    )
]
