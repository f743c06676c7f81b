"""solve, minimize and maximize under auto: the plain search and full breaking take turns."""

import contextvars
import random
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, count, product

import numpy as np
import pytest
from greenlet import getcurrent, greenlet

import transversal as tv
from transversal import sym
from transversal.groups.oracle import Oracle
from transversal.lazy import cached_property
from transversal.model.model import snapshot_of
from transversal.model.query import Query
from transversal.model.race import Race
from turn_taking import random_turns


def colouring(rng):
    """Colour a circulant graph, with the fewest clashes. It gives the model's every solution."""
    n, k = rng.randint(6, 9), rng.randint(2, 4)
    steps = rng.sample(range(1, n // 2 + 1), rng.randint(2, 3))
    weights = [rng.randint(1, 9) for _ in steps]
    hard = rng.random() < 0.5

    def clashes(x, step):
        return (x == np.roll(x, step, axis=-1)).sum(axis=-1)

    model = tv.Model()
    x = model.int_array(n, range(k))
    rows = np.array(list(product(range(k), repeat=n)))
    if hard:
        model.add(clashes(x, steps[0]) == 0)
        rows = rows[clashes(rows, steps[0]) == 0]
    choices = [[sym.values(x)], [sym.cycle(x)], [sym.values(x), sym.cycle(x)], [sym.detect()]]
    model.add_symmetry(*rng.choice(choices))
    cost, costs = (sum(w * clashes(a, s) for w, s in zip(weights, steps)) for a in (x, rows))
    return model, x, cost, {tuple(row): c for row, c in zip(rows.tolist(), costs.tolist())}


@pytest.mark.parametrize("shared", [False, True])
def test_the_optimum_is_right_whichever_side_wins(shared, monkeypatch):
    winners, stats = Counter(), Race.stats

    def note_winner(race):
        winners["plain" if race._leader is race._plain else race._leader is race._heir] += 1
        return stats(race)

    monkeypatch.setattr(Race, "stats", note_winner)
    with ThreadPoolExecutor(2) as executor:
        for seed in range(120):
            rng = random.Random(seed)
            model, x, cost, costs = colouring(rng)
            options = {"executor": executor} if shared else {}
            options["var_order"] = rng.choice([None, None, "input", "dom/wdeg", "random"])
            options["val_order"] = rng.choice([None, None, "descending", "random"])

            query = Query(replace(snapshot_of(model), objective=cost), options)
            with random_turns(seed):
                found = [costs[tuple(s[x].tolist())] for s in query.solutions()]
            assert found == sorted(set(found), reverse=True), seed
            assert min(found, default=None) == min(costs.values(), default=None), seed
            assert query.count().finished and query.count().found == len(found)
    assert len(winners) == 3 and min(winners.values()) >= 10, winners


def test_class_sizes_come_on_demand():
    for seed in range(40):
        model, x, _, costs = colouring(random.Random(seed))
        with random_turns(seed):
            solution = model.solve()
        assert (solution is None) == (not costs), seed
        if solution:
            assert solution.symmetry == "proved"
            assert solution.orbit_size == len({tuple(s[x].tolist()) for s in solution.orbit()})


def queens(n):
    model = tv.Model()
    q = model.int_array(n, range(n))
    model.add([tv.all_different(q + slope * np.arange(n)) for slope in (-1, 0, 1)])
    return model, q


def pigeons(holes):
    model = tv.Model()
    a = model.bool_array((holes + 1, holes))
    model.add(a.sum(axis=1) >= 1, a.sum(axis=0) <= 1)
    return model, a


def test_one_large_latin_square_needs_no_breaking():
    model = tv.Model()
    a = model.int_array((14, 14), range(14))
    model.add([tv.all_different(line) for line in (*a, *a.T)])
    model.add_symmetry(sym.rows(a), sym.columns(a), sym.values(a), sym.detect())
    square = model.solve()[a]
    assert all(sorted(line) == list(range(14)) for line in (*square, *square.T))


@pytest.mark.parametrize("detected", [False, True])
def test_a_proof_gains_from_the_group(detected):
    model, a = pigeons(20)  # 20! nodes for the plain search
    model.add_symmetry(*([sym.detect()] if detected else [sym.rows(a), sym.columns(a)]))
    assert model.solve() is None


def test_an_optimum_gains_from_the_group():
    model = tv.Model()
    a = model.bool_array((14, 14))
    model.add(a == a.T, a.diagonal() == 0)
    model.add([a[i, j] + a[j, k] + a[i, k] <= 2 for i, j, k in combinations(range(14), 3)])
    model.add_symmetry(sym.relabel(a))
    best = model.maximize(a.sum(), workers=2)
    assert best[a].sum() == 2 * 7 * 7 and best.orbit_size == 1716  # Mantel's theorem


@pytest.mark.parametrize("n", [8, 100])
@pytest.mark.parametrize("false", [sym.values, sym.variables, sym.cycle])
def test_false_declarations_are_caught(n, false):
    model, q = queens(n)
    model.add_symmetry(sym.board(q), false(q))
    with pytest.raises(tv.SymmetryError, match="is not a symmetry"):
        model.solve()


def test_a_false_declaration_that_fixes_the_first_solution_of_a_large_model():
    model = tv.Model()
    a = model.bool_array((40, 40))
    model.add(a[-1, -1] <= a[-1, -2])
    model.add_symmetry(sym.columns(a))
    with pytest.raises(tv.SymmetryError, match="is not a symmetry"):
        model.solve()


def test_a_check_that_was_cut_short_is_finished_before_a_size_is_given(monkeypatch):
    monkeypatch.setattr("transversal.checking.hurried._SECONDS", -1)
    monkeypatch.setattr("transversal.search.turns.LEAD_SECONDS", 1e9)
    model = tv.Model()
    a = model.bool_array((40, 40))
    model.add(a[-1, -1] <= a[-1, -2])
    model.add_symmetry(sym.columns(a))
    solution = model.solve()
    assert solution.symmetry is None and not solution[a].any()
    with pytest.raises(tv.SymmetryError, match="is not a symmetry"):
        _ = solution.orbit_size


def test_the_second_side_finishes_a_check_that_was_cut_short(monkeypatch):
    monkeypatch.setattr("transversal.checking.hurried._SECONDS", -1)
    model, a = pigeons(20)
    model.add(a[0, 0] <= a[1, 0] + a[2, 0] + 1, a[0, 1] + a[0, 2] <= a[0, 3] + 1)
    model.add_symmetry(sym.rows(a), sym.columns(a))
    with pytest.warns(tv.SymmetryWarning, match="could not be proved") as caught:
        assert model.solve() is None
    assert caught[0].filename == __file__


def test_one_solution_does_not_wait_for_the_proof_of_a_wide_predicate():
    model, calls = tv.Model(), count()
    x = model.int_array(8, range(10))

    def slow(*values):
        next(calls)
        return sum([*range(7 * 1000), *values]) % 7 == 3

    model.add(tv.predicate(slow, x))
    model.add_symmetry(sym.variables(x))
    assert model.solve()[x].sum() % 7 == 3
    assert next(calls) < 200_000  # the full check makes over 800,000


def test_a_search_that_has_lost_its_turn_blocks_no_other_thread():
    class Slow:
        def __init__(self, pause):
            self.pause = pause

        @cached_property
        def value(self):
            return self.pause()

    paused = greenlet(lambda: Slow(getcurrent().parent.switch).value)
    paused.switch()
    with ThreadPoolExecutor(1) as pool:
        try:
            assert pool.submit(lambda: Slow(int).value).result(timeout=60) == 0
        finally:
            paused.switch()


def test_the_plain_search_goes_on_if_gap_fails(monkeypatch):
    def fail(*_):
        raise tv.GapError("GAP ran out of memory")

    monkeypatch.setattr(Oracle, "_call", fail)
    monkeypatch.setattr("transversal.search.turns.LEAD_SECONDS", 0)
    model, a = pigeons(7)
    model.add_symmetry(sym.rows(a), sym.columns(a))
    with pytest.warns(tv.SymmetryWarning, match="goes on without .* out of memory"):
        assert model.solve() is None


def test_the_users_functions_see_the_callers_thread_and_context():
    setting, seen = contextvars.ContextVar("setting"), set()

    def choose(node, x):
        seen.add((threading.get_ident(), setting.get(None)))
        return min(node[x])

    setting.set("mine")
    model, a = pigeons(12)
    model.add_symmetry(sym.rows(a), sym.columns(a))
    assert model.solve(val_order=choose) is None
    assert seen == {(threading.get_ident(), "mine")}


def test_the_time_limit_keeps_the_best_and_leaves_gap_working():
    model = tv.Model()
    a = model.bool_array((26, 26))
    model.add(a == a.T, a.diagonal() == 0)
    model.add([(a[i] * a[j]).sum() <= 1 for i, j in combinations(range(26), 2)])
    model.add_symmetry(sym.relabel(a))
    reports = []

    def report(progress):
        reports.append(progress)
        if progress.found > 1 and len(reports) > 10:
            raise tv.TimeLimitError("as the clock would")

    with pytest.raises(tv.TimeLimitError) as stopped:
        model.maximize(a.sum(), progress=report)
    assert stopped.value.best[a].sum() > 0
    assert [p.nodes for p in reports] == sorted(p.nodes for p in reports)
    small, q = queens(8)
    small.add_symmetry(sym.board(q))
    assert small.count().classes == 12
