"""Runs the examples in the README and the manual.

A page's blocks run in order, in one empty folder. `pycon` blocks are doctests and `python` blocks
are executed; a `python` block whose first line is `# name.py` is only saved as that file, as is any
other block that starts with a comment naming a file. In a `console` block each `$` line is run by
the shell, and what follows it must match its output, with `...` for anything. `sh` blocks are not
run: they install things, or need a cluster.
"""

import doctest
import os
import re
import subprocess
import sys
from math import factorial
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}


def run_console(text):
    prelude = f'transversal() {{ "{sys.executable}" -m transversal "$@"; }}\n'
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        done = subprocess.run(
            ["bash", "-c", prelude + command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
            env={**os.environ, "PATH": path},
        )
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text())
    for target, anchor in re.findall(r"\]\((?!https?:|#)([^)#]+)#?([^)]*)", prose):
        assert (page.parent / target).exists(), target
        assert not anchor or anchor in anchors(page.parent / target), anchor
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "manual"}
    for language, text in blocks(page):
        if file := re.match(r"(?:#|%|c|//) (\w[\w-]*\.\w+)\n", text):
            Path(file[1]).write_text(text)
        elif language == "python":
            exec(text, names)
        elif language == "console":
            run_console(text)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
            example.globs = names
            assert (
                not doctest.DocTestRunner(optionflags=FLAGS).run(example, clear_globs=False).failed
            )


def recipe(name):
    [text] = [
        t for _, t in blocks(ROOT / "docs/architecture.md") if t.split("\n")[0].endswith(name)
    ]
    return text


def test_the_recipes_propagator_compiles():
    flags = ["-std=c++20", "-fsyntax-only", "-Wall", "-Wextra", "-Werror", "-x", "c++", "-"]
    folder = ROOT / "solver/kernel/propagators"
    subprocess.run(
        ["c++", f"-I{folder}", *flags], input=recipe("not_all_equal.cpp"), text=True, check=True
    )


def test_proof_and_detection_see_the_recipes_constraint(tmp_path):
    """The kernel lacks its propagator, so it is used negated, where `evaluate` serves."""
    script = (
        '__package__ = "transversal.constraints"\n'
        + recipe("not_all_equal.py")
        + """
import transversal as tv

for declare in (tv.sym.detect, lambda: tv.sym.variables(xs)):
    m = tv.Model()
    xs = m.int_array(12, range(3))
    m.add(~not_all_equal(xs) | (xs.sum() == 12))
    m.add_symmetry(declare())
    count = m.count()
    print(m.group().order, count.classes, count.total, count.symmetry)
m.add(not_all_equal(xs))
m.count()
"""
    )
    # Under another name, in case someone has really added the example.
    (tmp_path / "trial.py").write_text(script.replace("not_all_equal", "unbuilt"))
    done = subprocess.run([sys.executable, tmp_path / "trial.py"], capture_output=True, text=True)
    # A sum of 12 has 0 to 6 zeros and as many twos. To those, add all zeros and all twos.
    assert done.stdout == f"{factorial(12)} 9 {73789 + 2} proved\n" * 2, done.stderr
    assert "no propagator named unbuilt" in done.stderr
