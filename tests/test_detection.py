"""sym.detect(): it finds the groups that it should, and never a false symmetry."""

import random
from itertools import combinations, product
from math import factorial

import networkx as nx
import pytest

import transversal as tv
from brute_force import KINDS, Case, random_case
from transversal import problems, sym
from transversal.detection import finding


def detected(m):
    m._symmetries.clear()
    m.add_symmetry(sym.detect())
    return m


def lambda_queens(n):
    m = tv.Model()
    q = m.int_array(n, range(n))
    for i, j in combinations(range(n), 2):
        m.add(tv.predicate(lambda a, b, d=j - i: a != b and abs(a - b) != d, q[[i, j]]))
    return m


@pytest.mark.parametrize(
    ("build", "order", "classes"),
    [
        (lambda: problems.queens(8), 8, 12),
        (lambda: lambda_queens(8), 8, 12),
        (lambda: problems.bibd(7, 3, 2), factorial(7) * factorial(14), 4),
        (lambda: problems.bibd(9, 4, 3), factorial(9) * factorial(18), 11),
        (lambda: problems.graceful(4), 96, 15),
        (lambda: problems.colouring(nx.mycielski_graph(4), 4), 240, 56),
        (lambda: problems.latin(4), 6 * 24**3, 2),
    ],
)
def test_orders(build, order, classes):
    total = build().count().total
    m = detected(build())
    assert m.group().order == order
    assert (m.count().classes, m.count().total) == (classes, total)


def test_the_group_in_words():
    m = detected(problems.bibd(7, 3, 2))
    assert (
        str(m.group()) == "rows of a interchangeable × columns of a interchangeable, order 7!·14!"
    )
    assert "columns are kept sorted" in m.count().stats.reason


def test_spelling_hides_nothing():
    m = tv.Model()
    x, y, z = m.int_array(3, range(50))
    m.add(x + 2 * y + 2 * z <= 60, 60 - y >= 2 * (z + x), ~(4 * x + 2 * z + 4 * y > 121))
    assert detected(m).group().order % 6 == 0


def random_model(seed):
    """Constraints of every sort, each stated at the images of its variables under a permutation."""
    rng = random.Random(seed)
    n, values = rng.randint(3, 5), range(rng.choice([0, -1]), rng.randint(2, 3))
    m = tv.Model()
    xs = m.int_array(n, values)
    k = rng.randint(0, 2)
    forms = [
        (lambda a, b, c: a + b <= c + k,) * 2,
        (lambda a, b, c: a * b != k,) * 2,
        (lambda a, b, c: abs(a - b) != k,) * 2,
        (lambda a, b, c: (a == k) | (b != c),) * 2,
        (lambda a, b, c: (a + b + c) % 2 == 0,) * 2,
        (lambda *r: tv.all_different(r), lambda *r: len(set(r)) == 3),
        (lambda *r: tv.maximum(r) >= k, lambda *r: max(r) >= k),
        (lambda a, b, c: tv.lex_le([a, b], [b, c]), lambda a, b, c: (a, b) <= (b, c)),
        (lambda *r: tv.predicate(lambda a, b, c: a != b * c, r), lambda a, b, c: a != b * c),
        (lambda a, b, c: tv.array([a, b])[c] != k, lambda a, b, c: c in (0, 1) and (a, b)[c] != k),
    ]
    rows, shuffle = list(product(values, repeat=n)), rng.sample(range(n), n)
    for state, holds in rng.sample(forms, rng.randint(1, 2)):
        scope = rng.sample(range(n), 3)
        for _ in range(rng.choice([1, 6])):
            m.add(state(*xs[scope]))
            rows = [row for row in rows if holds(*(row[i] for i in scope))]
            scope = [shuffle[i] for i in scope]
    return m, list(xs), set(rows)


def check_detected(m, xs, rows):
    """Case itself checks that each generator maps the solutions onto themselves."""
    generators = [
        {(x.index, v): (g(x, v).variable.index, g(x, v).value) for x in xs for v in x.domain}
        for g in detected(m).group().generators
    ]
    Case(m, xs, generators, rows).check_complete()
    return bool(generators)


@pytest.mark.filterwarnings("ignore:the detected symmetries may be only a subgroup")
@pytest.mark.parametrize("detail", range(3))
def test_only_true_symmetries(detail, monkeypatch):
    monkeypatch.setattr(finding, "DETAILS", finding.DETAILS[detail:])
    assert sum(check_detected(*random_model(seed)) for seed in range(60)) > 20


@pytest.mark.parametrize("kind", KINDS)
def test_planted_symmetries_are_found(kind):
    for seed in range(8):
        c = random_case(seed, kind)
        check_detected(c.model, c.xs, c.solutions)
        assert c.model.count().classes <= len(c.classes)


def test_past_the_budget_it_says_so():
    m = tv.Model()
    m.add(tv.predicate(lambda *row: sum(row) == 1, m.bool_array(20)))
    with pytest.warns(UserWarning, match="only a subgroup"):
        assert "only a subgroup" in str(detected(m).group())


def test_what_people_ask_other_solvers_for():
    m = tv.Model()
    m.add_symmetry(sym.variables(m.int_array(2, [1, 2, 3])))
    assert m.count().classes == 6

    m = tv.Model()
    m.add_symmetry(sym.square(m.bool_array((3, 3))))
    assert m.count().classes == 102

    m = tv.Model()
    x, y = m.int_array((2, 3), [1, 2])
    tied = m.bool_array(4, helper=True)
    m.add(tied[0])
    m.add(tv.implies(tied[i], (x[i] < y[i]) | (x[i] == y[i]) & tied[i + 1]) for i in range(3))
    assert m.count().total == 36

    m = tv.Model()
    a, b = m.int_array(2, range(1, 53))
    m.add(tv.table([abs(a - b) % 13], [[1], [12]]))
    m.add_symmetry(sym.variables([a, b]))
    assert (m.count().total, m.count().classes) == (416, 208)
