"""A one-line progress display on standard error."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from ..search.results import Progress


def describe(progress: Progress) -> str:
    return f"{progress.found:,} found, {progress.nodes:,} nodes, {progress.seconds:.1f} s"


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True)
    # Rich would send what is printed meanwhile to its own console, which is standard error.
    live = Live(
        console=console, transient=console.is_terminal, auto_refresh=False, redirect_stdout=False
    )
    with live:
        yield lambda progress: live.update(Text(describe(progress)), refresh=True)
