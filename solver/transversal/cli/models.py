"""Where a command gets its model: a built-in family, a Python file or FlatZinc."""

from __future__ import annotations

import inspect
import runpy
import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..errors import ModelError
from ..interop.flatzinc.translation import read_flatzinc
from ..model.model import Model, snapshot_of
from ..problems.family import FAMILIES
from ..snapshot.snapshot import Snapshot

#: Builds or reads the model. A command calls it once its time limit is in force.
Load = Callable[[], Snapshot]


def family_parameters(build: Callable[..., Model]) -> list[click.Parameter]:
    """Its positional parameters become arguments, and its keyword-only ones options."""
    parameters: list[click.Parameter] = []
    for p in inspect.signature(build, eval_str=True).parameters.values():
        kind = {int: click.INT, float: click.FLOAT}.get(p.annotation, click.STRING)
        default: dict[str, Any] = {} if p.default is p.empty else {"default": p.default}
        flag = f"--{p.name.replace('_', '-')}"
        if p.kind is not p.KEYWORD_ONLY:
            parameters.append(click.Argument([p.name], type=kind, required=not default, **default))
        elif p.annotation is bool:
            parameters.append(click.Option([flag], is_flag=True))
        else:
            parameters.append(click.Option([flag], type=kind, show_default=True, **default))
    return parameters


def family_commands(
    action: Callable[..., Any], options: list[click.Parameter]
) -> list[click.Command]:
    """For each family, a command that calls action(load, **options)."""

    def command(name: str, build: Callable[..., Model]) -> click.Command:
        own = family_parameters(build)

        def callback(**values: Any) -> Any:
            arguments = {str(p.name): values.pop(str(p.name)) for p in own}
            return action(lambda: snapshot_of(build(**arguments)), **values)

        text = inspect.getdoc(build) or ""
        summary = " ".join(text.split("\n\n")[0].split())
        return click.Command(
            name, callback=callback, params=own + options, help=text, short_help=summary
        )

    return [command(name, build) for name, build in FAMILIES.items()]


def load_model(path: Path) -> Snapshot:
    if path.suffix.lower() == ".mzn":
        raise ModelError(
            f"{path} is MiniZinc: run `transversal register-minizinc` once, then "
            f"`minizinc -c --solver transversal {path}`, and give the .fzn file here"
        )
    if path.suffix.lower() == ".fzn":
        return read_flatzinc(path).snapshot
    sys.path.insert(0, str(path.resolve().parent))
    try:
        names = runpy.run_path(str(path), run_name="transversal_model")
    except SyntaxError as error:
        raise ModelError(f"{error.filename or path}, line {error.lineno}: {error.msg}") from None
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        where = f"{path}, line {lines[-1]}" if lines else str(path)
        raise ModelError(f"{where}: {type(error).__name__}: {error}") from None
    model = names.get("model")
    if not isinstance(model, Model):
        raise ModelError(f"{path} must define `model`, a transversal.Model")
    return snapshot_of(model)


class FamilyOrFile(click.Group):
    """Its subcommands are the families, and the name of any file."""

    def __init__(
        self,
        name: str,
        on_model: Callable[..., Any],
        options: list[click.Parameter],
        text: str,
        on_file: Callable[..., Any] | None = None,
    ) -> None:
        """`on_model` gets a Load and the options. If given, `on_file` gets a file's path."""
        commands = family_commands(on_model, options)
        super().__init__(name, commands, help=text, subcommand_metavar="FAMILY [ARGS]... | FILE")
        self._on_file = on_file or (
            lambda path, **values: on_model(partial(load_model, path), **values)
        )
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
