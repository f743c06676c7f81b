"""Bad models, large models, time limits and a GAP that dies."""

import itertools
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import transversal as tv
from transversal import problems, sym
from transversal.groups.oracle import Oracle, gap
from transversal.methods import Lex


@pytest.mark.parametrize(
    ("mistake", "error", "message"),
    [
        (lambda m, x: m.int_var([0.5, 1]), tv.ModelError, "integer"),
        (lambda m, x: m.int_var("ab"), tv.ModelError, "integer"),
        (lambda m, x: m.int_var([]), tv.ModelError, "empty"),
        (lambda m, x: m.int_var(range(10**12)), tv.ModelError, "10,000,000"),
        (lambda m, x: m.int_var([2**70]), tv.ModelError, r"a domain can reach about 2\^70.* 2\^60"),
        (lambda m, x: m.bool_array((10**4, 10**4)), tv.ModelError, "5,000,000"),
        (lambda m, x: sym.cycle(m.int_array(9, range(10**6))), tv.ModelError, "2,000,000"),
        (lambda m, x: m.add(x[0] < tv.Model().bool_var()), tv.ModelError, "another model"),
        (lambda m, x: m.add(tv.Model().bool_var() == 1), tv.ModelError, "another model"),
        (lambda m, x: m.add(x[0] + 1), tv.ModelError, "not a condition"),
        (lambda m, x: m.add(x[0] == 0.5), tv.ModelError, "integer"),
        (lambda m, x: m.add(0 < x[0] < 5), TypeError, "no truth value"),
        (lambda m, x: m.add(x[0] ** 30 > x[1]), tv.ModelError, "overflow"),
        (lambda m, x: m.add(tv.predicate(lambda a: 1 / a, x[:1])), tv.ModelError, "ZeroDivision"),
        (lambda m, x: m.add(tv.predicate(lambda *a: [][0], x)), tv.ModelError, "IndexError"),
        (lambda m, x: m.count(var_order=lambda node: 1 / 0), tv.ModelError, "ZeroDivision"),
        (lambda m, x: m.count(val_order=lambda node, y: -1), tv.ModelError, "cannot take"),
        (lambda m, x: m.count(time_limit=-1), tv.ModelError, "seconds"),
        (lambda m, x: m.count(limit=1), TypeError, "no option 'limit'"),
    ],
)
def test_mistakes_are_named(mistake, error, message):
    m = tv.Model()
    x = m.int_array(3, range(100))
    with pytest.raises(error, match=message):
        mistake(m, x)
        m.solve()


def test_a_sum_of_100000_terms():
    m = tv.Model()
    x = m.bool_array(100_000)
    m.add(sum(x) == 99_998)
    assert m.solve()[x].sum() == 99_998


def test_a_search_10000_deep():
    m = tv.Model()
    x = m.int_array(10_000, range(3))
    m.add(x[:-1] != x[1:])
    m.add_symmetry(sym.values(x))
    for options in [{}, {"method": "getree"}, {"val_order": lambda node, y: node[y][-1]}]:
        assert np.diff(m.solve(**options)[x]).all()


def test_arrays_behave_as_numpys():
    m = tv.Model()
    a, i = m.int_array((2, 3), range(-3, 3)), m.int_var(range(2))
    values = np.array([[1, -2, 0], [-3, 2, 1]])
    m.add(a == values, i == 1)
    s = m.solve()
    for f in [
        lambda a, i: a.T[::-1] * [1, 2],
        lambda a, i: a.sum(axis=0) - sum(a),
        lambda a, i: abs(a) // 2 + a % -2,
        lambda a, i: ((a > 0) | ~(a[0] != 0)) * 1,
        lambda a, i: a[i] + a[0, a[i, 1]],
    ]:
        assert (s[f(a, i)] == f(values, 1)).all()


@pytest.mark.parametrize(
    ("method", "n", "classes"),
    [(Lex(form="chain"), 5, 1160), ("gaplex", 4, 126), ("sbdd", 4, 126), ("sbds", 4, 126)],
)
def test_gap_killed_in_mid_search(method, n, classes, monkeypatch):
    ask, asked, killed = Oracle.ask, itertools.count(1), []

    def kill_and_ask(oracle, *question):
        if oracle.searching and next(asked) in (1, 4):
            killed.append(gap().pid)
            os.kill(killed[-1], signal.SIGKILL)
        return ask(oracle, *question)

    m = problems.semigroups(n)
    with monkeypatch.context() as patch:
        patch.setattr(Oracle, "ask", kill_and_ask)
        found = list(m.solutions(method=method))
    assert len({*killed, gap().pid}) == 3, "GAP was not killed twice, and restarted"
    group = m.group()
    assert len({group.canonical(s) for s in found}) == len(found) == classes


def test_searches_interleave_and_share_gap_between_threads():
    streams = [problems.queens(n).solutions(method="sbdd") for n in (7, 8)]
    assert [sum(map(bool, found)) for found in zip(*itertools.zip_longest(*streams))] == [6, 12]
    with ThreadPoolExecutor(3) as threads:
        counts = threads.map(lambda n: problems.graphs(n).count(method="gaplex").classes, [3, 4, 5])
        assert list(counts) == [4, 11, 34]


@pytest.mark.parametrize("method", ["none", "gaplex"])
def test_running_out_of_time_is_never_an_answer(method):
    count = problems.bibd(15, 3, 2).count(method=method, time_limit=0.5)
    assert (count.finished, count.classes, count.total) == (False, None, None)
    with pytest.raises(tv.TimeLimitError):
        problems.graceful(7).solve(method=method, time_limit=0.3)
    assert problems.queens(8).count().classes == 12


def test_a_time_limit_keeps_the_best_so_far():
    m = tv.Model()
    x = m.int_array(14, range(400))
    m.add(x[:-1] < x[1:], tv.all_different(x[j] - x[i] for j in range(14) for i in range(j)))
    with pytest.raises(tv.TimeLimitError) as raised:
        m.minimize(x[-1], time_limit=2)
    assert raised.value.best[x[-1]] >= 127


@pytest.mark.parametrize("work", ["queens 25 --method=none", "bibd 15 3 2 --method=gaplex"])
def test_ctrl_c(work):
    command = [sys.executable, "-m", "transversal", "run", *work.split(), "--progress"]
    environment = {**os.environ, "FORCE_COLOR": "1"}
    child = subprocess.Popen(command, stderr=subprocess.PIPE, env=environment)
    child.stderr.read(1)
    time.sleep(1.5)
    child.send_signal(signal.SIGINT)
    errors = child.communicate(timeout=20)[1]
    assert child.returncode == 130
    assert b"Traceback" not in errors
