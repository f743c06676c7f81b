"""A time limit that runs out before the search ends a command just as one in the search does.

The slow phases here never end, so a command that returns at all was stopped in them.
"""

import json
import os
import re
import subprocess
import sys

import pytest

SEARCHING = "from transversal import problems\nmodel = problems.pigeonhole(30)\n"
PIGEONS = "".join(f"var 1..29: x{i} :: output_var;\n" for i in range(30)) + "".join(
    f"constraint int_ne(x{i}, x{j});\n" for i in range(30) for j in range(i)
)
#: Runs the command line with one function replaced by an endless loop that polls no clock.
STALLING = """
import importlib, sys
from transversal.cli import main
def stall(*args, **options):
    while True: pass
module, _, path = sys.argv.pop(1).partition(":")
*owners, name = path.split(".")
owner = importlib.import_module("transversal." + module)
for part in owners: owner = getattr(owner, part)
assert hasattr(owner, name)
setattr(owner, name, stall)
main()
"""


def stalled(where, *args):
    command = [sys.executable, "-c", STALLING, where, *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def form(done):
    """The output without its figures."""
    return done.returncode, *(re.sub(r"\d[\d.e-]*", "0", t) for t in (done.stdout, done.stderr))


@pytest.mark.parametrize("flags", ["", "--json", "--list", "--list --json"])
def test_in_a_model_file(flags, cli, tmp_path):
    (tmp_path / "search.py").write_text(SEARCHING)
    (tmp_path / "build.py").write_text("while True: pass\n")
    words = ["--method=none", "--time-limit=1", *flags.split()]
    searching, building = (cli("solve", tmp_path / f, *words) for f in ("search.py", "build.py"))
    assert form(building) == form(searching)
    assert (building.returncode, building.stderr) == (0, "")
    assert "cut short" in building.stdout or json.loads(building.stdout)["finished"] is False


@pytest.mark.parametrize("flags", ["", "--json", "--list --json"])
@pytest.mark.parametrize("goal", ["satisfy", "minimize x0"])
def test_in_reading_flatzinc(goal, flags, cli, tmp_path):
    (tmp_path / "m.fzn").write_text(f"{PIGEONS}solve {goal}; % not maximize\n")
    words = ["solve", tmp_path / "m.fzn", "--method=none", "--time-limit=1", *flags.split()]
    reading = stalled("cli.solving:read_flatzinc", *words)
    assert form(reading) == form(cli(*words))
    assert reading.returncode == 0


@pytest.mark.parametrize("flags", ["", "-s"])
def test_under_minizinc(flags, cli, tmp_path):
    (tmp_path / "m.fzn").write_text(f"{PIGEONS}solve satisfy;\n")
    words = ["fzn", tmp_path / "m.fzn", "-t", 1000, *flags.split()]
    reading = stalled("cli.solving:read_flatzinc", *words)
    assert form(reading) == form(cli(*words))
    assert reading.stdout.startswith("=====UNKNOWN=====\n")


@pytest.mark.parametrize(
    "where",
    ["model.model:Model.add", "model.query:ModelGroup.problem", "results.plain_text:as_data"],
)
def test_in_a_family(where):
    done = stalled(where, "run", "queens", 6, "--list", "--json", "--time-limit=2")
    data = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert (data["solutions"], data["found"], data["finished"]) == ([], 0, False)


def test_in_a_graph_file_that_never_comes(cli, tmp_path):
    os.mkfifo(tmp_path / "g.col")
    done = cli("run", "colouring", tmp_path / "g.col", 3, "--time-limit=0.5")
    assert done.returncode == 0 and done.stdout.startswith("0 found before")


def test_a_listing_that_is_cut_short_is_whole_json(cli):
    done = cli("run", "matrices", 2, 2, 300, "--method=none", "--list", "--json", "--time-limit=2")
    data = json.loads(done.stdout)
    assert (len(data["solutions"]), data["finished"]) == (data["found"], False)


def test_enforce_has_no_partial_answer(cli, tmp_path):
    (tmp_path / "m.py").write_text("while True: pass\n")
    done = cli("enforce", tmp_path / "m.py", "--consistency=path", "--time-limit=0.5")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == "transversal: the time limit of 0.5 s ran out\n"


def test_a_refusal_is_an_error_under_a_time_limit_too(cli):
    done = cli("run", "graphs", 2000, "--time-limit=60")
    assert (done.returncode, done.stdout) == (2, "")
    assert "8,000,000 literals" in done.stderr
