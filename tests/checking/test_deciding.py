"""A declaration is proved or refuted, and where it is neither, every question says so."""

import warnings
from itertools import combinations, permutations, product
from math import gcd

import numpy as np
import pytest

import transversal as tv
from transversal import problems, sym
from transversal.checking import deciding, violations
from transversal.consistency import is_sym_consistent

pytestmark = pytest.mark.filterwarnings("error::transversal.SymmetryWarning")

PATTERN = [0, 1, 1, 0, 1, 0, 0, 1, 0, 1] * 2


@pytest.fixture
def without_search(monkeypatch):
    """Leaves only the proofs that do not depend on how many solutions there are."""
    monkeypatch.setattr(deciding, "_PROBES", [])
    monkeypatch.setattr(violations, "MOST_WORK", -1)


@pytest.mark.parametrize("size", [4, 3000])
@pytest.mark.parametrize("mentioned", [False, True])
def test_helpers_prove_nothing_false(size, mentioned):
    m = tv.Model()
    x, h = m.int_array(2, range(size)), m.int_array(2, range(1, size + 1), helper=True)
    m.add(h == x + 1, h[0] > h[1])
    m.add_symmetry(sym.rows(x, h) if mentioned else sym.variables(x))
    with pytest.raises(tv.SymmetryError, match="Correct the declaration"):
        m.count()


def test_a_helpers_domain_is_a_constraint():
    m = tv.Model()
    x = m.int_array(12, range(40))
    m.add(m.int_var(set(range(800)) - {701}, helper=True) == 19 * x[0] + x[1])
    m.add_symmetry(sym.variables(x))
    with pytest.raises(tv.SymmetryError):
        m.solve()


@pytest.mark.parametrize(
    "is_pattern",
    [
        lambda m, x: tv.all_of(x == PATTERN),
        lambda m, x: tv.table(x, [PATTERN]),
        lambda m, x: (x != PATTERN).sum() == 0,
        lambda m, x: (x * 2 ** np.arange(20)).sum() == sum(b << k for k, b in enumerate(PATTERN)),
        lambda m, x: (x != PATTERN).sum() + m.bool_array(30, helper=True).sum() <= 0,
    ],
)
@pytest.mark.parametrize("declare", [sym.variables, sym.cycle, sym.reverse])
def test_a_symmetry_that_fails_on_one_solution(is_pattern, declare):
    m = tv.Model()
    x = m.bool_array(20)
    m.add((x.sum() <= 9) | is_pattern(m, x))
    m.add_symmetry(declare(x))
    for question in (m.count, lambda: m.maximize(x.sum())):
        with pytest.raises(tv.SymmetryError):
            question()
    m.add(x.sum() >= 10)
    with pytest.raises(tv.SymmetryError):
        m.solve()


def test_a_symmetry_of_values_or_literals_that_fails_on_one_solution():
    for declare in (sym.values, sym.board):
        m = tv.Model()
        q = m.int_array(14, range(14))
        m.add(tv.all_different(q), tv.any_of(q != [5 * i % 14 for i in range(1, 15)]))
        m.add_symmetry(declare(q))
        with pytest.raises(tv.SymmetryError):
            m.solve()


def test_an_objective_that_differs_on_one_solution():
    m = tv.Model()
    x = m.bool_array(20)
    m.add_symmetry(sym.variables(x))
    for sign in (1, -1):
        with pytest.raises(tv.SymmetryError, match="objective"):
            m.maximize(x.sum() + sign * 11 * tv.all_of(x == PATTERN))


def algebra(n, laws):
    m = tv.Model()
    t = m.int_array((n, n), range(n))
    m.add([tv.all_different(row) for row in t], laws(t, list(product(range(n), repeat=3))))
    m.add_symmetry(sym.relabel(t, values=True))
    return m


def quandle_laws(t, triples):
    yield t.diagonal() == np.arange(len(t))
    yield [t[i, t[j, k]] == t[t[i, j], t[i, k]] for i, j, k in triples]


def cycle_set_laws(t, triples):
    yield tv.all_different(t.diagonal())
    yield [t[t[i, j], t[i, k]] == t[t[j, i], t[j, k]] for i, j, k in triples if i < j]


@pytest.mark.parametrize(("laws", "classes"), [(quandle_laws, 22), (cycle_set_laws, 88)])
def test_nested_look_ups_are_proved(laws, classes, without_search):
    count = algebra(5, laws).count()
    assert (count.classes, count.symmetry) == (classes, "proved")
    assert algebra(8, laws).solve().symmetry == "proved"


def test_values_that_are_looked_up(without_search):
    m = tv.Model()
    colour, (i, j) = m.int_array(12, range(6)), m.int_array(2, range(12))
    m.add(colour[i] != colour[j])
    m.add_symmetry(sym.values(colour))
    assert m.solve().symmetry == "proved"


def test_an_equation_that_the_others_imply(without_search):
    m = tv.Model()
    a = m.int_array((6, 6), range(9))
    m.add(a.sum(axis=0) == 8, a[:-1].sum(axis=1) == 8)
    m.add_symmetry(sym.rows(a), sym.permute(a, a.T))
    assert m.solve().symmetry == "proved"


def test_helpers_that_follow_without_being_mentioned(without_search):
    count = problems.most_perfect(8).count()
    assert (count.classes, count.symmetry) == (10, "proved")

    m = tv.Model()
    a, colour = m.bool_array((7, 7)), m.int_array(7, range(2), helper=True)
    m.add(a == a.T, a.diagonal() == 0)
    m.add(tv.implies(a[i, j], colour[i] != colour[j]) for i, j in combinations(range(7), 2))
    m.add_symmetry(sym.relabel(a))
    count = m.count()
    assert (count.classes, count.symmetry) == (88, "proved")  # bipartite graphs: OEIS A033995


def test_a_predicate_never_meets_a_value_outside_its_helpers_domain():
    def coprime(*gaps):
        assert min(gaps) >= 1
        return gcd(*gaps) == 1

    m = tv.Model()
    x, gap = m.int_array(4, range(32)), m.int_array(3, range(1, 32), helper=True)
    m.add(gap == x[1:] - x[:-1], tv.predicate(coprime, gap))
    m.add_symmetry(sym.literals(x, lambda i, v: (3 - i, 31 - v)))
    count = m.count()
    rulers = sum(gcd(b - a, c - b, d - c) == 1 for a, b, c, d in combinations(range(32), 4))
    assert (count.total, count.symmetry) == (rulers, "proved")


def test_a_symmetry_that_detection_would_find(without_search):
    m = tv.Model()
    x = m.int_array(5, range(21))
    m.add(tv.all_different((p - q) % 21 for p, q in permutations(x, 2)))
    m.add_symmetry(sym.variables(x), sym.map_values(x, lambda v: (v + 1) % 21))
    count = m.count()
    assert (count.classes, count.symmetry) == (2, "proved")  # a difference set, and its negative


def test_a_dual_model(without_search):
    m = tv.Model()
    q, p = m.int_array(10, range(10)), m.int_array(10, range(10), helper=True)
    m.add(
        tv.inverse(q, p), tv.all_different(q + np.arange(10)), tv.all_different(p - np.arange(10))
    )
    m.add_symmetry(sym.board(q))
    count = m.count()
    assert (count.classes, count.symmetry) == (92, "proved")


def test_one_missing_solution_is_not_blamed_on_a_variable():
    m = problems.graphs(8)
    a, pairs = m["a"], combinations(range(8), 2)
    m.add(tv.any_of(a[i, j] != ((i * j + i + j) % 3 == 0) for i, j in pairs))
    with pytest.raises(tv.SymmetryError, match="Correct the declaration"):
        m.solve()


def test_a_constraint_that_its_neighbours_imply():
    m = tv.Model()
    x = m.int_array(40, range(30))
    m.add(abs(x - np.roll(x, 1)) <= 2, abs(x[0] - x[3]) <= 6, x[5] * x[6] != 3 * 29)
    m.add_symmetry(sym.cycle(x), sym.map_values(x, lambda v: 29 - v))
    assert m.solve().symmetry == "proved"


@pytest.mark.parametrize("follower", ["sum", "inverse"])
def test_a_decision_variable_that_refutes_a_symmetry_is_named(follower):
    def build(helper):
        m = tv.Model()
        x, d = m.int_array(3, range(3)), m.int_array(3, range(5), name="d", helper=helper)
        m.add(tv.all_different(x), d == x + np.arange(3) if follower == "sum" else tv.inverse(x, d))
        m.add_symmetry(sym.variables(x))
        return m

    with pytest.raises(tv.SymmetryError, match=r"leaves d\[\d\].*helper=True"):
        build(helper=False).count()
    assert build(helper=True).count().classes == 1


def opaque():
    m = tv.Model()
    x = m.bool_array(40, name="x")
    m.add(tv.predicate(lambda *bits: sum(bits) < 99, x), tv.any_of(x[:2] <= 1))
    m.add_symmetry(sym.variables(x))
    return m, x


@pytest.mark.parametrize(
    "question",
    [
        lambda m, x: m.count(),
        lambda m, x: m.count(workers=2),
        lambda m, x: m.solve(),
        lambda m, x: next(m.solutions()),
        lambda m, x: m.minimize(x.sum()),
        lambda m, x: m.maximize(x.sum()),
        lambda m, x: m.enforce("sym10"),
    ],
)
def test_past_the_budget_every_question_warns(question, monkeypatch):
    monkeypatch.setattr(violations, "MOST_WORK", 100_000)
    with pytest.warns(tv.SymmetryWarning, match=r"sym.variables\(x\).*not be proved") as caught:
        assert question(*opaque()).symmetry == "tested"
    assert [w.filename for w in caught] == [__file__]


def test_the_other_questions_warn_too(monkeypatch):
    monkeypatch.setattr(violations, "MOST_WORK", 100_000)
    m, _ = opaque()
    with pytest.warns(tv.SymmetryWarning):
        assert is_sym_consistent(m, 1, 0)
    with pytest.warns(tv.SymmetryWarning), pytest.raises(tv.MethodError):
        m.orderings()


def test_a_question_that_ignores_the_symmetries_does_not():
    assert opaque()[0].solve(method="none").symmetry is None
    assert issubclass(tv.SymmetryWarning, UserWarning)


@pytest.mark.parametrize("ask", [lambda s: s.orbit_size, lambda s: list(s.orbit())])
def test_a_class_is_asked_about_after_a_search_that_ignored_the_symmetries(ask, monkeypatch):
    m = tv.Model()
    x = m.int_array(2, range(3))
    m.add(x[0] < x[1])
    m.add_symmetry(sym.variables(x))
    solution = m.solve(method="none")
    for _ in range(2):
        with pytest.raises(tv.SymmetryError, match="is not a symmetry"):
            ask(solution)

    monkeypatch.setattr(violations, "MOST_WORK", 100_000)
    solution = opaque()[0].solve(method="none")
    with pytest.warns(tv.SymmetryWarning, match="not be proved"):
        ask(solution)


def test_the_check_leaves_time_for_the_search(monkeypatch):
    monkeypatch.setattr(violations, "MOST_WORK", 10**18)
    monkeypatch.setattr(deciding, "_MOST_SECONDS", 10**9)
    with warnings.catch_warnings(action="ignore"):
        assert opaque()[0].count(time_limit=12).classes == 41


def test_a_look_up_that_reaches_part_of_its_table_is_proved_as_written(monkeypatch):
    monkeypatch.setattr("transversal.checking.deciding.simplify", None)
    m = tv.Model()
    t = m.int_array((3, 3), range(3))
    m.add(t[t[i, i], t[i, i]] == i for i in range(3))
    m.add_symmetry(sym.relabel(t, values=True))
    assert m.count().total == 4 * 3**6
