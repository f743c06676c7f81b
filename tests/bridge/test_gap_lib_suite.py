"""Runs the GAP package's own tests, with no Python in the loop."""

import shutil
import subprocess

from bridge_rig import GAP_LIB, copy_library

from transversal_bridge import Gap


def run_suite(library):
    command = [*Gap(library).command(), "-q", "--quitonbreak", str(library / "tst" / "testall.g")]
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
    )


def test_the_suite_passes_without_warnings(tmp_path, monkeypatch):
    # With an empty cache the sources are read, so their warnings show.
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    result = run_suite(GAP_LIB)
    output = result.stdout + result.stderr
    assert result.returncode == 0, output
    assert "No errors detected" in output
    assert "Syntax" not in output
    assert "#E" not in output


def test_a_failure_gives_a_failing_status(tmp_path):
    library = copy_library(tmp_path / "library")
    (library / "tst").mkdir()
    shutil.copy(GAP_LIB / "tst" / "testall.g", library / "tst")
    (library / "tst" / "wrong.tst").write_text("gap> 1 + 1;\n3\n")
    result = run_suite(library)
    assert result.returncode != 0
    assert "wrong.tst" in result.stdout
