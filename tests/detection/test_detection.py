"""sym.detect(): it finds the groups that it should, and never a false symmetry."""

import random
import warnings
from itertools import combinations, permutations, product
from math import comb, factorial

import networkx as nx
import numpy as np
import pytest

import transversal as tv
from brute_force import KINDS, Case, random_case
from first_release_models import staircase
from transversal import problems, sym
from transversal.detection import finding
from transversal.detection.graph import ColouredGraph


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
    assert "permutes 7 + 14 points" in m.count().stats.reason


def test_spelling_hides_nothing():
    m = tv.Model()
    x, y, z = m.int_array(3, range(50))
    m.add(x + 2 * y + 2 * z <= 60, 60 - y >= 2 * (z + x), ~(4 * x + 2 * z + 4 * y > 121))
    assert detected(m).group().order % 6 == 0


def summary(m):
    with warnings.catch_warnings():
        warnings.simplefilter("error", tv.SymmetryWarning)
        count = detected(m).count()
        return m.group().order, count.classes, count.total


@pytest.mark.parametrize("starts", list(permutations(range(4))))
def test_interchangeable_variables_with_different_domains(starts):
    m = staircase(starts)
    assert summary(m) == (24, 2, 16)
    assert sorted(s.orbit_size for s in m.solutions(val_order="descending")) == [4, 12]
    assert m.solve() is not None
    assert "interchangeable" not in str(m.group())


@pytest.mark.parametrize(
    "holds",
    [
        lambda a, b, c: a * b * c <= 720,
        lambda a, b, c: a * (b * c) == 720,
        lambda a, b, c: a * (b + c) + c * b <= 300,
        lambda a, b, c: (a + b) * (b + c) * (c + a) <= 9000,
        lambda a, b, c: (a + 1) * ((b + 1) * (c + 1)) - a * b * c <= 500,
        lambda a, b, c: ((a + b) % 31 + c) % 31 + a + b + c <= 40,
        lambda a, b, c: np.maximum(np.maximum(a, b), c) * 2 <= a + b + c,
        lambda a, b, c: ((a > 4) ^ (b > 4) ^ (c > 4)) * 9 + a + b + c <= 40,
    ],
)
def test_brackets_hide_nothing(holds):
    m = tv.Model()
    m.add(holds(*m.int_array(3, range(1, 31))))
    rows = [row for row in product(range(1, 31), repeat=3) if holds(*row)]
    multisets = {tuple(sorted(row)) for row in rows}
    _, classes, total = summary(m)
    assert "entries of x0 interchangeable" in str(m.group())
    assert total == len(rows) and classes <= len(multisets)


def test_the_classes_of_a_product():
    m = tv.Model()
    a, b, c = m.int_array(3, range(1, 31))
    m.add(a * b * c <= 720)
    assert summary(m) == (6, 1278, 6926)


#: Ways to say that h is v + k.
SPELLINGS = {
    "equation": lambda h, v, k: h == v + k,
    "difference": lambda h, v, k: h - v == k,
    "inequalities": lambda h, v, k: (h <= v + k) & (h >= v + k),
    "table": lambda h, v, k: tv.table([v, h], [(w, w + k) for w in range(8)]),
    "predicate": lambda h, v, k: tv.predicate(lambda p, q: p == q + k, [h, v]),
    "implications": lambda h, v, k: [tv.implies(v == w, h == w + k) for w in range(8)],
    "element": lambda h, v, k: h == tv.array(range(k, k + 8))[v],
}


def queens_by_diagonals(spelling, helper):
    m = tv.Model()
    q = m.int_array(8, range(8), name="q")
    m.add(tv.all_different(q))
    for name, slope in [("up", 1), ("down", -1)]:
        h = m.int_array(8, range(-7, 15), name=name, helper=helper)
        m.add([SPELLINGS[spelling](h[i], q[i], slope * i) for i in range(8)], tv.all_different(h))
    return m


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_helpers_hide_nothing(spelling):
    assert summary(queens_by_diagonals(spelling, helper=True)) == (8, 12, 92)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("pairwise", [False, True])
def test_a_dual_model_hides_nothing(first, pairwise):
    m = tv.Model()
    q, p = (m.int_array(8, range(first, first + 8), helper=helper) for helper in (False, True))
    rising, falling = q + np.arange(8), p - np.arange(8)
    m.add(tv.inverse(q - first, p - first), tv.all_different(rising))
    m.add([a != b for a, b in combinations(falling, 2)] if pairwise else tv.all_different(falling))
    assert summary(m) == (8, 12, 92)


def test_helpers_of_helpers_and_helpers_that_nothing_uses():
    m = tv.Model()
    x = m.int_array(7, range(5), name="x")
    running = m.int_array(7, range(29), helper=True)
    m.add(running[0] == x[0], running[1:] == running[:-1] + x[1:], running[-1] <= 5)
    unused, above = m.int_array(2, range(99), helper=True)
    m.add(unused == x[0] * x[1] + 2 * x[2], above > x[3])
    assert summary(m) == (factorial(7), 18, comb(12, 5) - 7)


@pytest.mark.parametrize(
    "values, term, limit",
    [
        (range(-500, 5000), lambda h, x: h * x + 7, None),
        (range(-5000, 500), lambda h, x: 3 - h * x - x, None),
        ([0, 2, 4], lambda h, x: 2 * (h % 3), None),
        (range(7, 300), lambda h, x: h * x + 7, lambda h, x: h * x + 7 < 300),
        (range(-300, 4), lambda h, x: 3 - h * x - x, lambda h, x: h * x + x <= 303),
        (range(0, 5000, 2), lambda h, x: h * x, lambda h, x: h * x % 2 == 0),
    ],
)
def test_an_unused_definition_on_a_free_helper(values, term, limit):
    """It hides nothing, unless its domain is a constraint."""
    m = tv.Model()
    x, h = m.int_array(2, range(30)), m.int_array(2, range(30), helper=True)
    m.add(
        h >= x,
        h <= x + 1,
        h[0] * h[1] + x.sum() >= 400,
        m.int_var(values, helper=True) == term(h[0], x[0]),
    )
    right = {
        (a, b)
        for a, b in product(range(30), repeat=2)
        for p, q in product(range(a, min(a + 2, 30)), range(b, min(b + 2, 30)))
        if p * q + a + b >= 400 and (not limit or limit(p, a))
    }
    found = [{tuple(t[x]) for t in s.orbit()} for s in detected(m).solutions()]
    assert set().union(*found) == right
    assert sum(map(len, found)) == len(right)
    assert limit or all((b, a) in members for members in found for a, b in members)


@pytest.mark.parametrize("n", [6, 7, 20])
@pytest.mark.parametrize("end", ["equal", "variable", "domain"])
def test_running_sums_whose_domains_are_no_larger_than_they_need_be(n, end):
    m = tv.Model()
    x, running = m.int_array(n, range(3), name="x"), m.int_array(n, range(8), helper=True)
    m.add(running[0] == x[0], running[1:] == running[:-1] + x[1:])
    if end != "domain":
        m.add(running[-1] == (7 if end == "equal" else m.int_var([4, 7])))
    totals = {"equal": [7], "variable": [4, 7], "domain": range(8)}[end]
    multisets = [(p, q) for p in range(n + 1) for q in range(n + 1 - p) if p + 2 * q in totals]
    assert summary(m)[1] == len(multisets)


def test_a_partial_product_whose_domain_is_implied_and_one_whose_domain_is_not():
    for most, order in [(720, 6), (300, 2)]:
        m = tv.Model()
        (a, b, c), ab = m.int_array(3, range(1, 31)), m.int_var(range(1, most + 1), helper=True)
        m.add(ab == a * b, ab * c == 720)
        rows = product(range(1, 31), repeat=3)
        assert summary(m)[::2] == (
            order,
            sum(p * q * r == 720 and p * q <= most for p, q, r in rows),
        )


@pytest.mark.parametrize(
    "step", [lambda s, x: s ^ x, lambda s, x: s != x, lambda s, x: (s + x) % 2]
)
def test_a_chain_of_helpers_with_a_fixed_end(step):
    m = tv.Model()
    x, parity = m.bool_array(15), m.bool_array(15, helper=True)
    m.add(parity[0] == x[0], parity[1:] == step(parity[:-1], x[1:]), parity[-1], x.sum() <= 4)
    assert summary(m) == (factorial(15), 2, 15 + comb(15, 3))


def test_a_boolean_helper_for_each_value():
    m = tv.Model()
    colour, has = m.int_array(4, range(3)), m.bool_array((4, 3), helper=True)
    m.add(has.sum(axis=1) == 1, colour == (has * np.arange(3)).sum(axis=1), has[:-1] + has[1:] <= 1)
    assert summary(m) == (12, 3, 24)


def test_running_sums_that_are_decision_variables_are_named():
    for values in (range(4), range(20)):
        m = tv.Model()
        x, running = m.int_array(4, range(4)), m.int_array(4, values, name="s")
        m.add(running[0] == x[0], running[1:] == running[:-1] + x[1:], running[-1] == 3)
        with pytest.warns(tv.SymmetryWarning, match=r"s\[0\].*helper=True"):
            detected(m).count()


@pytest.mark.parametrize("spelling", ["equation", "difference"])
def test_a_decision_variable_that_hides_a_symmetry_is_named(spelling):
    m = detected(queens_by_diagonals(spelling, helper=False))
    with pytest.warns(tv.SymmetryWarning, match=r"up\[0\].*helper=True") as caught:
        assert m.count().classes == 24
    assert caught[0].filename == __file__


def test_a_decision_variable_that_hides_nothing_is_not():
    m = tv.Model()
    x, total = m.int_array(4, range(9)), m.int_var(range(6))
    m.add(total == x.sum())
    assert summary(m)[0] == 120  # with 5 - total, there are five terms that sum to 5


@pytest.mark.parametrize("values", [range(-15, 16), range(-40, 40)])
def test_values_in_no_solution_are_not_permuted(values):
    m = tv.Model()
    x, y = m.int_array(2, values)
    m.add(x * x + y * y == 225)
    assert summary(m) == (1024, 2, 12)
    dead = [(z, v) for z in (x, y) for v in values if abs(v) not in (0, 9, 12, 15)]
    assert all(g(*literal) == literal for g in m.group().generators for literal in dead)


def test_a_value_that_propagation_leaves_on_one_side_hides_nothing():
    m = tv.Model()
    x, y = m.int_var(range(-25, 26)), m.int_var(range(-30, 31))
    m.add(x * x == 4, tv.table([y], [[-2], [2]]), x + y + m.int_array(3, range(40)).sum() <= 9)
    assert "x0, x1 interchangeable" in str(detected(m).group())


def test_each_phrase_is_true_and_said_once():
    def words(shape, values, constrain):
        m = tv.Model()
        m.add(constrain(m.int_array(shape, values, name="x")))
        return str(detected(m).group())

    assert words(3, range(3), lambda x: (x * [2, 3, 5]).sum() == 12) == (
        "x[0]=2, x[1]=1, x[2]=1 interchangeable × x[0]=1, x[1]=0, x[2]=2 interchangeable; "
        "further symmetries of x, order 3!·3!·2"
    )
    # The middle two can be exchanged, but the ends cannot.
    assert (
        words(4, range(4), lambda x: [x[0] + 1 < x[3] * 2, x[1] + x[2] <= 3]).count("reversal") == 0
    )
    assert "entries of x interchangeable" in words(3, range(-9, 10), lambda x: (x * x).sum() == 81)
    # One entry has to keep its values.
    text = words(4, range(3), lambda x: [tv.all_different(x[:3]), x[3] == 0])
    assert "values of x[0], x[1], x[2] interchangeable" in text
    text = words((3, 3), range(9), lambda x: [x[:, :2].sum(axis=1) <= 5, x[:, 2] == [0, 1, 2]])
    assert "rows of x" not in text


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
    with pytest.warns(tv.SymmetryWarning, match="only a subgroup"):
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


def test_refinement_tells_apart_only_what_no_automorphism_joins():
    told = 0
    for seed in range(300):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(7, rng.random(), seed)
        colours = [rng.randrange(2) for _ in graph]
        points = rng.sample(range(7), rng.randint(2, 7))
        neighbours = [[w + 1 for w in graph[v]] for v in graph]
        if ColouredGraph.of_lists(neighbours, colours, lambda: None).tells_apart(np.array(points)):
            told += 1
            nx.set_node_attributes(graph, dict(enumerate(colours)), "colour")
            for g in nx.vf2pp_all_isomorphisms(graph, graph, "colour"):
                assert all(g[p] == p or g[p] not in points for p in points), seed
    assert 100 < told < 300
