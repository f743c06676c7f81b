"""`transversal shell` and `transversal group`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from ..errors import GapError, SymmetryError
from ..groups.oracle import Oracle
from ..modelling.model import Model
from ..text import digits, printable
from .models import family_commands, load_model

#: How many generators, and how many orbits, are printed.
_MOST_LINES = 20


class FamilyOrFile(click.Group):
    """Its subcommands are the families, and the name of any file."""

    def __init__(
        self,
        name: str,
        on_model: Callable[..., Any],
        on_file: Callable[..., Any],
        options: list[click.Parameter],
        text: str,
    ) -> None:
        commands = family_commands(on_model, options)
        super().__init__(name, commands, help=text, subcommand_metavar="FAMILY [ARGS]... | FILE")
        self._on_file = on_file
        self._options = options

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands or cmd_name.startswith("-"):
            return super().get_command(ctx, cmd_name)
        try:
            path = click.Path(exists=True, dir_okay=False).convert(cmd_name, None, ctx)
        except click.BadParameter as error:
            ctx.fail(f"{error.message} The families are {', '.join(self.commands)}.")
        return click.Command(
            cmd_name,
            callback=lambda **values: self._on_file(Path(str(path)), **values),
            params=self._options,
            help=self.help,
        )


def _status(gap_status: int) -> int:
    if gap_status < 0:
        raise GapError(f"GAP was killed by signal {-gap_status}")
    return gap_status


def shell_on_model(model: Model) -> int:
    from ..debugging.shell import open_on_group

    snapshot = model._snapshot()
    return _status(open_on_group(snapshot, snapshot.group))


def shell_on_file(path: Path) -> int:
    from ..debugging.shell import open_on_file
    from ..debugging.trace import OPENING

    with path.open("rb") as file:
        is_trace = file.read(len(OPENING)) == OPENING.encode()
    return _status(open_on_file(path)) if is_trace else shell_on_model(load_model(path))


def _section(title: str, lines: Iterable[str], most: int | None = _MOST_LINES) -> None:
    entries = list(lines)
    if entries:
        click.echo(title)
    for line in entries[:most]:
        click.echo(f"  {printable(line)}")
    if most and len(entries) > most:
        click.echo(f"  and {len(entries) - most:,} more")


def describe(model: Model, write: str | None) -> None:
    from ..debugging import report

    group = model.group()
    snapshot = group._snapshot
    problem = snapshot.problem(lambda: None, Oracle())
    if write is not None:
        group.write(write)
    click.echo(f"group      {printable(str(group))}")
    click.echo(f"order      {digits(group.order)}")
    click.echo(f"structure  {report.structure(snapshot)}")
    _section("generators", report.generators(snapshot))
    _section("orbits", report.orbits(snapshot))
    verdicts = report.verdicts(snapshot, problem)
    _section("declarations", (f"{v.declaration}: {v.finding}" for v in verdicts), most=None)
    if refuted := [v.declaration for v in verdicts if v.refuted]:
        raise SymmetryError(f"not a symmetry: {', '.join(refuted)}")
    click.echo(f"auto picks {report.automatic_method(problem)}")


COMMANDS: list[click.Command] = [
    FamilyOrFile(
        "shell",
        shell_on_model,
        shell_on_file,
        [],
        "Open a GAP prompt with the group as G.\n\n"
        "FILE is a model, as for `solve`, or a trace. Piped input is run as GAP commands.",
    ),
    FamilyOrFile(
        "group",
        describe,
        lambda path, write: describe(load_model(path), write),
        [click.Option(["--write"], metavar="FILE", help="Save the group for plain GAP to read.")],
        "Describe the group, and check each declaration.\n\nFILE is a model, as for `solve`.",
    ),
]
