"""The papers' worked examples."""

from itertools import permutations, product

import numpy as np
import pytest

import transversal as tv
from brute_force import Case
from transversal import problems, sym
from transversal.methods import SES, GAPLex


def pairs(model):
    return {(c.args[0].index, c.args[1].index) for c in model.orderings()}


def test_pugets_constraints_for_the_prism():
    m = problems.graceful("K3xP2")
    assert pairs(m) == {(0, 1), (0, 3), (0, 4), (0, 5), (1, 2)}
    assert str(m.orderings()[0]) == "(x[0] < x[1])"


def test_pugets_constraints_for_the_league():
    m = problems.league(6)
    least = {(0, i) for i in [*range(5, 10), *range(11, 15)]}
    assert pairs(m) == least | {(i, i + 1) for i in range(4)} | {(5, 10)}
    count = m.count(method="puget")
    assert (count.classes, count.total) == (30, 21_600)
    assert m.count(method="none").found == 21_600
    assert problems.league(6, teams=True).count().classes == 1


@pytest.mark.parametrize(("n", "found"), [(3, 8), (4, 30), (5, 2)])
def test_pugets_graceful_labellings(n, found):
    m = problems.graceful(n)
    count = m.count(method=["puget", "getree"])
    assert (count.found, count.classes, count.total) == (found, None, None)


def test_pugets_two_labellings_of_k5xp2():
    m = problems.graceful(5)
    assert {tuple(s[m["x"]]) for s in m.solutions(method=["puget", "getree"])} == {
        (0, 4, 18, 19, 25, 23, 14, 6, 3, 1),
        (0, 6, 7, 21, 25, 24, 22, 19, 11, 2),
    }


def test_the_pigeons_are_refuted_with_no_search():
    count = problems.pigeonhole(30).count(method="puget")
    assert (count.classes, count.stats.nodes) == (0, 0)
    assert problems.pigeonhole(7).count(method="none").stats.nodes > 700


def digits_in_three_fractions():
    m = tv.Model()
    digits = tv.array(m.int_var(range(1, 10), name=name) for name in "ABCDEFGHI")
    m.add_symmetry(sym.rows(digits.reshape(3, 3)))
    return m, digits


def nodes_on_the_way(row, method):
    """The domains at each live node, while the search takes these values in turn."""
    m, digits = digits_in_three_fractions()
    seen = {}

    def value(node, x):
        wanted = row[x.index] if x.index < len(row) else 0
        return wanted if wanted in node[x] else node[x][0]

    def record(node):
        seen.setdefault(tuple(v for _, v in node.decisions), [node[x] for x in digits])

    m.solve(method=method, val_order=value, on_node=record)
    return seen


def test_gaplex_backtracks_in_the_fractions_puzzle():
    seen = nodes_on_the_way((2, 3, 8, 2, 1), GAPLex(deletions=False))
    assert (2, 3, 8, 2) in seen
    assert (2, 3, 8, 2, 1) not in seen


def test_gaplex_deletes_below_seven():
    domains = nodes_on_the_way((7,), "gaplex")[7,]
    assert domains[3] == domains[6] == [7, 8, 9]
    assert domains[1] == list(range(1, 10))
    assert nodes_on_the_way((7,), GAPLex(deletions=False))[7,][3] == list(range(1, 10))


@pytest.mark.parametrize("method", ["auto", "gaplex", "puget"])
def test_the_fractions_puzzle(method):
    count = problems.fractions().count(method=method)
    assert (count.classes, count.total) == (1, 6)


@pytest.mark.parametrize(("n", "classes", "order"), [(4, 3, 128), (8, 10, 294_912)])
def test_most_perfect_squares(n, classes, order):
    m = problems.most_perfect(n)
    found = list(m.solutions(method="getree"))
    assert [s.orbit_size for s in found] == [order] * classes
    for s in found:
        a = 1 + np.argsort(s[m["place"]]).reshape(n, n)
        diagonals = np.array([np.roll(row, k) for k, row in enumerate(a)])
        assert {*a.sum(0), *a.sum(1), *diagonals.sum(0)} == {(n**3 + n) // 2}


@pytest.mark.parametrize("depth", [3, 6])
def test_theorem_3_of_symmetry_excluding_search(depth):
    """The tree must be complete, so the one symmetry moves only the last variables."""
    m = tv.Model()
    xs, aside = m.bool_array(depth - 1), m.bool_array(2)
    m.add(aside[0] + aside[1] == 1)
    m.add_symmetry(sym.variables(aside))

    def antecedents(improved):
        count = m.count(method=SES(improved), var_order=[*xs, *aside])
        assert count.classes == 2 ** (depth - 1)
        return count.stats.counters["antecedents"]

    assert antecedents(True) == 2**depth - 1
    assert antecedents(False) == 2 ** (depth - 1) * (depth - 2) + 1


def test_subgraphs_up_to_both_groups():
    path, wheel = (
        [(0, 1), (1, 2)],
        [(i, (i + 1) % 5) for i in range(5)] + [(5, i) for i in range(5)],
    )
    edges = {frozenset(edge) for edge in wheel}
    rows = {r for r in permutations(range(6), 3) if {frozenset(r[:2]), frozenset(r[1:])} <= edges}
    turns = [[1, 2, 3, 4, 0, 5], [4, 3, 2, 1, 0, 5]]
    generators = [{(i, v): (i, p[v]) for i in range(3) for v in range(6)} for p in turns]
    generators.append({(i, v): (2 - i, v) for i in range(3) for v in range(6)})
    m = problems.subgraph(path, wheel)
    c = Case(m, list(m["image"]), generators, rows)
    c.check_complete()
    c.check_sound(method=["puget", "getree"])


def lattice_generators(n, d, reflect):
    literals = list(product(range(n * d), range(-n, n + 1)))
    swaps = [{0: 1, 1: 0}, {k: (k + 1) % d for k in range(d)}]
    return [
        {(i, v): (i, reflect(i, v) if i % d == 0 else v) for i, v in literals},
        *({(i, v): (i - i % d + p.get(i % d, i % d), v) for i, v in literals} for p in swaps),
    ]


@pytest.mark.parametrize("method", ["auto", "ses", SES(branching="split")], ids=str)
def test_folds_of_a_short_protein(method):
    steps = [s for s in product((-1, 0, 1), repeat=3) if sum(map(abs, s)) == 1]
    walks = (np.cumsum([(0, 0, 0), *moves], axis=0) for moves in product(steps, repeat=4))
    rows = {tuple(w.ravel().tolist()) for w in walks if len(set(map(tuple, w))) == 5}
    assert len(rows) == 726
    m = problems.protein("HPPHH")
    c = Case(m, list(m["position"].flat), lattice_generators(5, 3, lambda i, v: -v), rows)
    c.check_complete(method=method)
    assert m.group().order == 48
    assert m.maximize(m["contacts"], method=method)[m["contacts"]] == 1


@pytest.mark.parametrize("method", ["auto", "ses"])
def test_squares_in_a_frame(method):
    sides = [2, 3, 1]

    def cells(x, y, side):
        return set(product(range(x, x + side), range(y, y + side)))

    places = product(*(product(range(6 - side), repeat=2) for side in sides))
    rows = {
        sum(corners, ())
        for corners in places
        if len(set().union(*(cells(*at, side) for at, side in zip(corners, sides)))) == 14
    }
    m = problems.tiling(5, 5, sides)
    generators = lattice_generators(5, 2, lambda i, v: 5 - sides[i // 2 % 3] - v)
    Case(m, list(m["corner"].flat), generators, rows).check_complete(method=method)
