"""What each declaration means, and how false or malformed ones are refused."""

from itertools import product

import numpy as np
import pytest

import transversal as tv
from brute_force import Case
from transversal import sym


def cells(shape, values, f):
    """A generator, from a function of an index and a value."""
    number = {index: k for k, index in enumerate(np.ndindex(shape))}
    images = {(index, v): f(*index, v) for index in number for v in range(values)}
    return {(number[i], v): (number[tuple(j)], w) for (i, v), (*j, w) in images.items()}


SWAP, TURN = [1, 0, 2], [1, 2, 0]
MEANINGS = {
    "variables": (sym.variables, (3,), 3, [lambda i, v, p=p: (p[i], v) for p in (SWAP, TURN)]),
    "values": (sym.values, (4,), 3, [lambda i, v, p=p: (i, p[v]) for p in (SWAP, TURN)]),
    "some values": (lambda a: sym.values(a, [0, 1]), (4,), 3, [lambda i, v: (i, SWAP[v])]),
    "rows": (sym.rows, (3, 2), 2, [lambda i, j, v, p=p: (p[i], j, v) for p in (SWAP, TURN)]),
    "columns": (sym.columns, (3, 2), 2, [lambda i, j, v: (i, 1 - j, v)]),
    "two arrays": (
        lambda a: sym.rows(a[:, :1], a[:, 1]),
        (2, 2),
        3,
        [lambda i, j, v: (1 - i, j, v)],
    ),
    "relabel": (
        sym.relabel,
        (3, 3),
        2,
        [lambda i, j, v, p=p: (p[i], p[j], v) for p in (SWAP, TURN)],
    ),
    "relabel values": (
        lambda a: sym.relabel(a, values=True),
        (3,),
        3,
        [lambda i, v, p=p: (p[i], p[v]) for p in (SWAP, TURN)],
    ),
    "cycle": (sym.cycle, (5,), 2, [lambda i, v: ((i + 1) % 5, v)]),
    "reverse": (sym.reverse, (5,), 2, [lambda i, v: (4 - i, v)]),
    "square": (sym.square, (3, 3), 2, [lambda i, j, v: (j, 2 - i, v), lambda i, j, v: (j, i, v)]),
    "permute": (lambda a: sym.permute(a, a.T), (2, 2), 3, [lambda i, j, v: (j, i, v)]),
    "map_values": (lambda a: sym.map_values(a, TURN.index), (3,), 3, [lambda i, v: (i, TURN[v])]),
    "literals": (
        lambda a: sym.literals(a, lambda index, v: (index[::-1], 1 - v)),
        (2, 2),
        2,
        [lambda i, j, v: (j, i, 1 - v)],
    ),
    "gap": (
        lambda a: sym.gap("Group((1,2,3))", a),
        (4,),
        2,
        [lambda i, v: ([*TURN, 3][i], v)],
    ),
    "gap values": (
        lambda a: sym.gap("[(1,2)]", a, on="values"),
        (3,),
        3,
        [lambda i, v: (i, SWAP[v])],
    ),
}


@pytest.mark.parametrize("name", MEANINGS)
def test_meaning(name):
    declare, shape, values, maps = MEANINGS[name]
    m = tv.Model()
    a = m.int_array(shape, range(values))
    m.add_symmetry(declare(a))
    rows = set(product(range(values), repeat=a.size))
    Case(m, list(a.flat), [cells(shape, values, f) for f in maps], rows).check_complete()


def test_the_group_of_a_board():
    m = tv.problems.queens(4)
    group, q = m.group(), m["q"]
    assert group.order == 8
    assert sorted(map(len, group.orbits())) == [4, 4, 8]
    assert {g(q[0], 1) for g in group.generators} == {(q[0], 2), (q[1], 0)}


@pytest.mark.parametrize("method", ["auto", "lex", "gaplex", "sbdd", "sbds", "ses"])
@pytest.mark.parametrize("size", [3, 5000])
@pytest.mark.parametrize("order", [lambda x, y: x < y, lambda x, y: x > y])
def test_a_false_symmetry_is_refused(order, size, method):
    m = tv.Model()
    x, y = m.int_var(range(size), name="x"), m.int_var(range(size), name="y")
    m.add(order(x, y))
    m.add_symmetry(sym.variables([x, y]))
    with pytest.raises(tv.SymmetryError, match=r"maps the solution x=\d+, y=\d+ to"):
        m.count(method=method)


def test_a_true_symmetry_need_not_preserve_the_constraints():
    m = tv.Model()
    x = m.int_array(12, range(4))
    m.add(x[:6].sum() == x[6:].sum(), x.sum() == 18, x[6:].sum() <= 9)
    m.add_symmetry(sym.permute(x, np.roll(x, 6)))
    count = m.count()
    assert (count.total, count.classes, count.symmetry) == (580**2, 580 * 581 // 2, "proved")
    assert tv.problems.queens(6).count().symmetry == "proved"


def test_an_objective_must_be_invariant():
    m = tv.Model()
    x = m.int_array(3, range(4))
    m.add(tv.all_different(x))
    m.add_symmetry(sym.variables(x))
    assert m.maximize(x.sum())[x.sum()] == 6
    with pytest.raises(tv.SymmetryError, match="objective"):
        m.maximize(x[0])


def test_helpers_multiply_no_count_and_need_no_mention():
    m = tv.Model()
    x = m.int_array(3, range(3))
    total, free = m.int_var(range(4), helper=True), m.int_var(range(9), helper=True)
    m.add(total == x.sum(), free >= x[0])
    m.add_symmetry(sym.variables(x))
    rows = {row for row in product(range(3), repeat=3) if sum(row) < 4}
    turns = [cells((3,), 3, lambda i, v, p=p: (p[i], v)) for p in (SWAP, TURN)]
    for s in Case(m, list(x), turns, rows).check_complete():
        assert all(t[total] == t[x].sum() and t[free] >= t[x[0]] for t in s.orbit())


@pytest.mark.parametrize(
    ("declare", "error", "message"),
    [
        (lambda x: sym.map_values(x, lambda v: v // 2), tv.SymmetryError, "not a bijection"),
        (lambda x: sym.map_values(x, lambda v: v + 1), tv.SymmetryError, "outside that domain"),
        (lambda x: sym.permute(x, x[[0, 0, 1]]), tv.SymmetryError, "not a bijection"),
        (lambda x: sym.literals(x, lambda i, v: (0, v)), tv.SymmetryError, "not a bijection"),
        (lambda x: sym.literals(x, lambda i, v: 1 // 0), tv.ModelError, "ZeroDivisionError"),
        (lambda x: sym.variables([x[0], x[1] + 1]), tv.ModelError, "not a variable"),
        (lambda x: sym.cycle(tv.Model().bool_array(3)), tv.ModelError, "another model"),
        (lambda x: sym.gap("SymmetricGroup(4)", x), tv.GapError, "only 3"),
        (lambda x: sym.gap("NoSuchGroup(3)", x), tv.GapError, "NoSuchGroup"),
        (lambda x: "rows", tv.ModelError, "declarations"),
    ],
)
def test_malformed_declarations(declare, error, message):
    m = tv.Model()
    x = m.int_array(3, range(3))
    with pytest.raises(error, match=message):
        m.add_symmetry(declare(x))
    m.add_symmetry(sym.variables(x))
    assert m.count().classes == 10
