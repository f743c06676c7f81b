"""Times sym.detect() on models with large groups, and on ones ten times their size.

Run it alone with `python -m experiments.benchmark.detecting`. Each figure comes from a process of
its own, with GAP warm. It is the CPU time of Python and GAP together, and includes the model's
building.
"""

from __future__ import annotations

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from math import factorial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

import transversal as tv
from transversal import sym

from .. import machine
from ..report import markdown_table
from .works import _megabytes

_TIME_LIMIT = 30


def path(length: int, values: int) -> tv.Model:
    m = tv.Model()
    x = m.int_array(length, range(values))
    m.add(x[:-1] != x[1:])
    return m


def booleans(n: int) -> tv.Model:
    m = tv.Model()
    m.add(m.bool_array(n).sum() <= 10)
    return m


def ring(length: int) -> tv.Model:
    m = tv.Model()
    x = m.int_array(length, range(3))
    m.add(x != np.roll(x, 1))
    return m


def matrix(n: int) -> tv.Model:
    m = tv.Model()
    a = m.bool_array((n, n))
    m.add(a.sum(axis=0) == 3, a.sum(axis=1) == 3)
    return m


class Work(NamedTuple):
    title: str
    build: Callable[[], tv.Model]
    order: int


WORKS = [
    Work(
        "10 variables of 100 values, neighbours different",
        lambda: path(10, 100),
        2 * factorial(100),
    ),
    Work("100 variables of 100 values", lambda: path(100, 100), 2 * factorial(100)),
    Work("10 variables of 1,000 values", lambda: path(10, 1000), 2 * factorial(1000)),
    Work("1,000 Booleans, at most 10 true", lambda: booleans(1000), factorial(1000)),
    Work("10,000 Booleans", lambda: booleans(10_000), factorial(10_000)),
    Work("A ring of 1,000 in three colours", lambda: ring(1000), 12_000),
    Work("A ring of 10,000", lambda: ring(10_000), 120_000),
    Work("A 32×32 matrix, three ones a line", lambda: matrix(32), 2 * factorial(32) ** 2),
    Work("A 101×101 matrix", lambda: matrix(101), 2 * factorial(101) ** 2),
]


def _cpu_seconds() -> float:
    gap = psutil.Process().children(True)
    return time.process_time() + sum(sum(process.cpu_times()[:2]) for process in gap)


def _measure(work: Work, question: str) -> list[str]:
    """The seconds and the megabytes."""
    machine.warm_up()
    start = _cpu_seconds()
    m = work.build()
    m.add_symmetry(sym.detect())
    if question == "order" and m.group().order != work.order:
        sys.exit(f"wrong order: {work.title}")
    with suppress(tv.TimeLimitError):
        if question == "solution":
            next(iter(m.solutions(time_limit=_TIME_LIMIT)))
        return [f"{_cpu_seconds() - start:.2f}", f"{_megabytes():.0f}"]
    return [f"over {_TIME_LIMIT}", ""]


def timed(number: int, question: str) -> list[str]:
    done = subprocess.run(
        [sys.executable, "-m", "experiments.benchmark.detecting", str(number), question],
        cwd=Path(__file__).parents[2],
        stdout=subprocess.PIPE,
        check=True,
    )
    return list(json.loads(done.stdout))


def tables() -> Iterator[str]:
    lines = [
        [work.title, *timed(k, "order"), *timed(k, "solution")] for k, work in enumerate(WORKS)
    ]
    yield markdown_table(["Model", "The group's order, s", "MB", "The first class, s", "MB"], lines)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(json.dumps(_measure(WORKS[int(sys.argv[1])], sys.argv[2])))
    else:
        print(machine.describe(), *tables(), sep="\n\n")
