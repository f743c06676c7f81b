import subprocess
import sys

import pytest


@pytest.fixture
def cli():
    """Runs the command line in a process of its own."""

    def run(*args, **options):
        command = [sys.executable, "-m", "transversal", *map(str, args)]
        return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)

    return run
