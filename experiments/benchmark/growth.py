"""How set-up grows with a model: `python -m experiments.benchmark.growth [SIZE ...]`."""

from __future__ import annotations

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice
from math import comb
from pathlib import Path
from typing import Any, NoReturn

import transversal as tv
from transversal import problems, sym

from ..machine import warm_up
from ..report import figure, markdown_table

SIZES = 10**4, 10**5, 10**6


def _scopes(size: int, variables: int, arity: int) -> Iterator[list[int]]:
    rng = random.Random(0)
    return (rng.sample(range(variables), arity) for _ in range(size))


def _shifts(
    size: int, arity: int, declared: bool = True, values: int = 8
) -> tuple[tv.Model, Iterator[list[Any]]]:
    """Ten rows of variables, and every rotation of the rows applied to some random scopes."""
    m, n = tv.Model(), size // 100 * 10
    rows = m.int_array((10, n // 10), range(values))
    if declared:
        m.add_symmetry(sym.cycle(rows))
    x, scopes = rows.ravel().tolist(), _scopes(size // 10, n, arity)
    return m, ([x[(k + i) % n] for k in ks] for ks in scopes for i in range(0, n, n // 10))


def clauses(size: int) -> tv.Model:
    """Ramsey (3,6), on the number of vertices that comes nearest to this size."""
    enough = next(n for n in count(6) if comb(n, 6) + comb(n, 3) >= size)
    n = min(enough - 1, enough, key=lambda n: abs(comb(n, 6) + comb(n, 3) - size))
    return problems.ramsey(3, 6, n)


def colouring(size: int) -> tv.Model:
    m = tv.Model()
    x = m.int_array(size // 10, range(8)).tolist()
    m.add(x[u] != x[v] for u, v in _scopes(size, len(x), 2))
    m.add_symmetry(sym.values(x))
    return m


def sums(size: int, declared: bool = True) -> tv.Model:
    m, scopes = _shifts(size, 3, declared)
    m.add(x + 2 * y - z <= 12 for x, y, z in scopes)
    return m


def tables(size: int) -> tv.Model:
    m, scopes = _shifts(size, 3)
    rows = [(v, v, v) for v in range(8)] + [(0, 1, 2), (3, 5, 4)]
    m.add(tv.table(scope, rows) for scope in scopes)
    return m


def implications(size: int) -> tv.Model:
    m, scopes = _shifts(size, 3)
    m.add(tv.implies(x == 3, y < z) for x, y, z in scopes)
    return m


def look_ups(size: int) -> tv.Model:
    m, scopes = _shifts(size, 3)
    m.add(tv.array([x, y, 3, 5])[z] != x for x, y, z in scopes)
    return m


def products(size: int) -> tv.Model:
    m, scopes = _shifts(size, 6, values=2)
    m.add(a * b + c * d + e * f <= 1 for a, b, c, d, e, f in scopes)
    return m


def flatzinc(size: int) -> Iterator[str]:
    """Disjunctions of two inequalities, as MiniZinc writes them. It has no solution."""
    n = size // 10
    yield "array [1..2] of int: c = [1,-1];"
    yield from (f"var 0..50: X_INTRODUCED_{i}_;" for i in range(n))
    tests = [f"X_INTRODUCED_{n + k}_" for k in range(size // 3 * 2)]
    yield from (f"var bool: {b} ::var_is_introduced :: is_defined_var;" for b in tests)
    pairs = list(zip(islice(tests, 0, None, 2), islice(tests, 1, None, 2)))
    yield from (f"constraint array_bool_or([{p},{q}],true);" for p, q in pairs)
    for (p, q), (i, j) in zip(pairs, _scopes(size, n, 2)):
        for b, u, v in ((p, i, j), (q, j, i)):
            args = f"c,[X_INTRODUCED_{u}_,X_INTRODUCED_{v}_],-2,{b}"
            yield f"constraint int_lin_le_reif({args}):: defines_var({b});"
    # The search ends at its first node, but only after every constraint has been loaded.
    yield "constraint int_lt(X_INTRODUCED_0_,X_INTRODUCED_1_);"
    yield "constraint int_lt(X_INTRODUCED_1_,X_INTRODUCED_0_);"
    yield "solve satisfy;"


_SHAPES: dict[str, Callable[[int], tv.Model]] = {
    "Clauses of 15 literals, `sym.relabel`": clauses,
    "`x != y`, `sym.values`": colouring,
    "`x + 2*y - z <= 12`, no symmetry": partial(sums, declared=False),
    "`x + 2*y - z <= 12`, `sym.cycle`": sums,
    "Tables of ten rows, `sym.cycle`": tables,
    "`implies(x == 3, y < z)`, `sym.cycle`": implications,
    "`tv.array([x, y, 3, 5])[z] != x`, `sym.cycle`": look_ups,
    "Sums of three products of Booleans, `sym.cycle`": products,
}


class _Arrived(Exception):
    pass


def _arrive(_: object) -> NoReturn:
    raise _Arrived


def _seconds_for_model(shape: str, size: int) -> float:
    warm_up()
    model = _SHAPES[shape](size)
    start = time.perf_counter()
    with suppress(_Arrived):
        model.count(on_node=_arrive)
    return time.perf_counter() - start


def _seconds_for_file(size: int) -> float:
    """The whole command, with Python's start."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.fzn"
        with path.open("w") as file:
            file.writelines(f"{line}\n" for line in flatzinc(size))
        command = [sys.executable, "-m", "transversal", "solve", str(path), "--method", "none"]
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start


def _measure(shape: str, size: int) -> tuple[float, float]:
    """Seconds, and the peak of Python's megabytes, the built model's included."""
    if shape in _SHAPES:
        seconds, who = _seconds_for_model(shape, size), resource.RUSAGE_SELF
    else:
        seconds, who = _seconds_for_file(size), resource.RUSAGE_CHILDREN
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(who).ru_maxrss * unit / 1e6


def growth_table(sizes: Sequence[int] = SIZES) -> str:
    """Seconds and megabytes to the first node of a count. Each is measured in a new process."""
    lines = []
    for shape in (*_SHAPES, "A FlatZinc file of reified inequalities"):
        line = [shape]
        for size in sizes:
            command = [sys.executable, "-m", __spec__.name, "--one", shape, str(size)]
            root = Path(__file__).parents[2]
            done = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, check=True)
            seconds, megabytes = json.loads(done.stdout)
            line += [figure(seconds), f"{megabytes:,.0f}"]
        lines.append(line)
    header = [title for size in sizes for title in (f"{size:,}: s", "MB")]
    return markdown_table(["Constraints", *header], lines)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--one", shape, size]:
            print(json.dumps(_measure(shape, int(size))))
        case sizes:
            print(growth_table([*map(int, sizes)] or SIZES))
