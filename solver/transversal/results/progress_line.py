"""A one-line progress display on standard error."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from ..search.figures import Progress

_UNITS = (("years", 31_557_600), ("days", 86_400), ("h", 3_600), ("min", 60), ("s", 1))


def _duration(seconds: float) -> str:
    unit, length = next((entry for entry in _UNITS if seconds >= 2 * entry[1]), _UNITS[-1])
    return f"{seconds / length:{',.0f' if seconds < 1e6 * length else '.0e'}} {unit}"


def _line(progress: Progress) -> str:
    line = f"{progress.found:,} found, {progress.nodes:,} nodes, {progress.seconds:.1f} s"
    if progress.share is None or progress.seconds_left is None or progress.share == 1:
        return line
    return f"{line}; about {progress.share:.0%} done, {_duration(progress.seconds_left)} left"


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True)
    # Rich would send what is printed meanwhile to its own console, which is standard error.
    live = Live(
        console=console, transient=console.is_terminal, auto_refresh=False, redirect_stdout=False
    )
    with live:
        yield lambda progress: live.update(Text(_line(progress)), refresh=True)
