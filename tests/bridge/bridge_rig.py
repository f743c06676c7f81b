"""A copy of the GAP package with operations for testing, and ways to watch processes."""

import os
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

import transversal_bridge
from transversal_bridge import Gap

HERE = Path(__file__).parent
GAP_LIB = HERE.parents[1] / "gap_lib"


def copy_library(folder):
    """Only the message loop is copied: the bridge depends on none of the group algorithms."""
    (folder / "gap").mkdir(parents=True)
    for name in ("PackageInfo.g", "init.g", "read.g", "gap/serve.g"):
        shutil.copy(GAP_LIB / name, folder / name)
    shutil.copy(HERE / "bridge_operations.g", folder / "gap")
    return folder


@pytest.fixture
def library(tmp_path_factory, monkeypatch):
    root = tmp_path_factory.getbasetemp() / "bridge"
    monkeypatch.setenv("XDG_CACHE_HOME", str(root / "cache"))
    folder = root / 'a "library" \\ é'
    return folder if folder.exists() else copy_library(folder)


@pytest.fixture
def gap(library):
    gap = Gap(library)
    yield gap
    gap.close()


def run_python(library, source):
    """Another Python, with `gap` defined, its own process group and no environment active."""
    prelude = (
        "import os, sys, time; from transversal_bridge import *; gap = shared(sys.argv[1])\n"
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    )
    environment = {
        **os.environ,
        "PATH": os.devnull,
        "PYTHONPATH": str(Path(transversal_bridge.__file__).parents[1]),
    }
    environment.pop("VIRTUAL_ENV", None)
    return subprocess.Popen(
        [sys.executable, "-u", "-c", prelude + textwrap.dedent(source), str(library)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=environment,
        start_new_session=True,
    )


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def spinning_pid(marker):
    wait_until(lambda: marker.exists() and marker.read_text().endswith("\n"))
    return int(marker.read_text())


def has_ended(pid):
    """An orphan may linger as a zombie where the first process reaps nothing."""
    try:
        os.kill(pid, 0)
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except ProcessLookupError:
        return True
    except FileNotFoundError:
        return False
