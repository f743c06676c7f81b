"""`transversal solve`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .models import load_model
from .searching import SEARCH_OPTIONS, search


@click.command(params=[*SEARCH_OPTIONS])
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def solve(file: Path, **options: Any) -> None:
    """Classify the `model` that a Python file defines."""
    search(load_model(file), **options)


COMMANDS = [solve]
