"""The `transversal` command."""

from __future__ import annotations

import os
import sys
import warnings
from typing import NoReturn

import click

from ..errors import Error, GapError
from . import debugging, enforcing, searching, solving


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="transversal")
def transversal() -> None:
    """Solves constraint problems up to symmetry: one solution from each class."""


for command in (searching.run, *solving.COMMANDS, *enforcing.COMMANDS, *debugging.COMMANDS):
    transversal.add_command(command)


def _fail(message: object, status: int) -> NoReturn:
    print(f"transversal: {message}", file=sys.stderr)
    sys.exit(status)


def main() -> None:
    sys.set_int_max_str_digits(0)  # exact totals can have many thousands of digits
    warnings.formatwarning = lambda message, *_, **__: f"transversal: warning: {message}\n"
    try:
        status = transversal(standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        sys.exit(2)
    except (click.Abort, KeyboardInterrupt):
        _fail("interrupted", 130)
    except GapError as error:
        _fail(error, 1)
    except Error as error:
        _fail(error, 2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    sys.exit(status or 0)
