"""The machine that a measurement was made on."""

import os
import platform
import re
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from transversal import problems


def describe() -> str:
    processor = platform.machine()
    with suppress(OSError):
        named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        processor = named[1] if named else processor
    return (
        f"{processor}, {os.cpu_count()} cores; {platform.system()}; "
        f"Python {platform.python_version()}; passagemath-gap {metadata.version('passagemath-gap')}"
    )


def warm_up() -> None:
    """Starts GAP and loads its graph package, so that no measurement pays for that."""
    problems.subgraph([(0, 1)], [(0, 1)]).count()
