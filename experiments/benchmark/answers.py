"""One solution or an optimum: the time with symmetries, beside that of each search alone."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from math import inf
from typing import Any, NamedTuple

import numpy as np

import transversal as tv
from transversal import sym
from transversal.methods import Auto

from ..machine import warm_up
from ..report import figure, markdown_table

_LIMIT = 15


class _Question(NamedTuple):
    #: It has no symmetries yet.
    model: tv.Model
    declarations: list[sym.Symmetry]
    to_maximise: Any = None


def _queens(n: int) -> _Question:
    m = tv.Model()
    q = m.int_array(n, range(n))
    m.add(tv.all_different(q + slope * np.arange(n)) for slope in (-1, 0, 1))
    return _Question(m, [sym.board(q)])


def _latin(n: int) -> _Question:
    m = tv.Model()
    a = m.int_array((n, n), range(n))
    m.add(map(tv.all_different, (*a, *a.T)))
    return _Question(m, [sym.rows(a), sym.columns(a), sym.values(a)])


def _graph(n: int) -> tuple[tv.Model, Any]:
    m = tv.Model()
    a = m.bool_array((n, n))
    m.add(a == a.T, a.diagonal() == 0)
    return m, a


def _cubic(n: int) -> _Question:
    m, a = _graph(n)
    m.add(a.sum(axis=1) == 3)
    return _Question(m, [sym.relabel(a)])


def _most_edges_without_a_triangle(n: int) -> _Question:
    m, a = _graph(n)
    m.add(a[i, j] + a[j, k] + a[i, k] <= 2 for i, j, k in combinations(range(n), 3))
    return _Question(m, [sym.relabel(a)], a.sum() // 2)


def _path(n: int, values: int) -> _Question:
    m = tv.Model()
    x = m.int_array(n, range(values))
    m.add(x[1:] != x[:-1])
    return _Question(m, [sym.values(x)])


def _booleans(n: int) -> _Question:
    m = tv.Model()
    x = m.bool_array(n)
    m.add(x.sum() == n // 2)
    return _Question(m, [sym.variables(x)])


def _ring(n: int) -> _Question:
    m = tv.Model()
    x = m.int_array(n, range(3))
    m.add(x != np.roll(x, 1))
    return _Question(m, [sym.cycle(x), sym.reverse(x), sym.values(x)])


def _pigeons(holes: int) -> _Question:
    m = tv.Model()
    a = m.bool_array((holes + 1, holes))
    m.add(a.sum(axis=1) >= 1, a.sum(axis=0) <= 1)
    return _Question(m, [sym.rows(a), sym.columns(a)])


def _queen_colouring(n: int) -> _Question:
    m = tv.Model()
    a = m.int_array((n, n), range(n))
    diagonals = [b.diagonal(k) for b in (a, a[::-1]) for k in range(2 - n, n - 1)]
    m.add(map(tv.all_different, (*a, *a.T, *diagonals)))
    return _Question(m, [sym.square(a), sym.values(a)])


#: Each work's model, and its answer: whether it has a solution, or the optimum.
_WORKS: dict[str, tuple[Callable[[], _Question], int]] = {
    "50 queens": (lambda: _queens(50), True),
    "200 queens": (lambda: _queens(200), True),
    "A Latin square of order 12": (lambda: _latin(12), True),
    "A cubic graph on 64 vertices": (lambda: _cubic(64), True),
    "Ten variables of 100 values, neighbours different": (lambda: _path(10, 100), True),
    "1,000 interchangeable Booleans": (lambda: _booleans(1000), True),
    "A ring of 1,000": (lambda: _ring(1000), True),
    "No way to put 21 pigeons in 20 holes": (lambda: _pigeons(20), False),
    "No colouring of the 8×8 queen graph with 8 colours": (lambda: _queen_colouring(8), False),
    "The most edges on 16 vertices with no triangle": (
        lambda: _most_edges_without_a_triangle(16),
        64,
    ),
}


@dataclass(frozen=True)
class _BreakingAlone(Auto):
    """Only Auto itself is given the plain search to take turns with."""


def _seconds(question: _Question, expected: int, **options: Any) -> float:
    warm_up()
    model, _, objective = question
    start = time.perf_counter()
    try:
        if objective is None:
            answer: int = model.solve(time_limit=_LIMIT, **options) is not None
        else:
            best = model.maximize(objective, time_limit=_LIMIT, **options)
            answer = best[objective] if best else -1
    except tv.TimeLimitError:
        return inf
    if answer != expected:
        sys.exit(f"wrong answer: {answer}, not {expected}")
    return time.perf_counter() - start


def answers_table() -> str:
    lines = []
    for name, (build, expected) in _WORKS.items():
        plain, declared, detected = build(), build(), build()
        declared.model.add_symmetry(declared.declarations)
        detected.model.add_symmetry(sym.detect())
        times = [
            _seconds(plain, expected),
            _seconds(declared, expected, method=_BreakingAlone()),
            _seconds(declared, expected),
            _seconds(detected, expected),
        ]
        lines.append([name, *(f"over {_LIMIT}" if t == inf else figure(t) for t in times)])
    header = ["Work", "No symmetry, s", "Full breaking alone, s", "Declared, s", "Detected, s"]
    return markdown_table(header, lines)
