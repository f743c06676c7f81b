"""Published counts from plain models, however they are spelt, by the cell walk."""

import random
from itertools import combinations, product
from math import comb, factorial

import numpy as np
import pytest

import transversal as tv
from brute_force import Case
from experiments.benchmark import models
from transversal import problems, sym
from transversal.methods import Lex, lex_form


def swap_and_cycle(n):
    return [1, 0, *range(2, n)], [*range(1, n), 0]


def add_axis(m, a, axis):
    for images in swap_and_cycle(a.shape[axis]):
        m.add_symmetry(sym.permute(a, np.take(a, images, axis=axis)))


def hypergraphs(n, k):
    m, sets = tv.Model(), list(map(frozenset, combinations(range(n), k)))
    x = dict(zip(sets, m.bool_array(len(sets))))
    for p in swap_and_cycle(n):
        images = [x[frozenset(p[v] for v in s)] for s in sets]
        m.add_symmetry(sym.permute(list(x.values()), images))
    return m, x


def steiner(t, k, n):
    m, x = hypergraphs(n, k)
    m.add(sum(x[s] for s in x if s.issuperset(part)) == 1 for part in combinations(range(n), t))
    return m


def two_graphs(n):
    m, x = hypergraphs(n, 2)
    m.add_symmetry(sym.values([x[edge] for edge in x if 0 in edge]))
    return m


def signed(n, values, weight, transposed=False):
    """Weighing matrices, with the columns orthogonal."""
    m = tv.Model()
    a = m.int_array((n, n), values)
    m.add((x * y).sum() == 0 for x, y in combinations(a.T, 2))
    m.add((a != 0).sum(axis=0) == weight)
    m.add_symmetry(sym.rows(a), sym.columns(a))
    m.add_symmetry(sym.map_values(line, lambda v: -v) for line in (a[0], a[:, 0]))
    if transposed:
        m.add((x * y).sum() == 0 for x, y in combinations(a, 2))
        m.add_symmetry(sym.permute(a, a.T))
    return m


def code(shape, words_are_rows, distance):
    m = tv.Model()
    a = m.bool_array(shape) if words_are_rows else m.bool_array(shape[::-1]).T
    m.add((x != y).sum() >= distance for x, y in combinations(a, 2))
    m.add_symmetry(sym.rows(a), sym.columns(a), sym.values(a[:, 0]))
    return m


def main_classes(n):
    m = problems.latin(n)
    a = m["a"]
    m.add_symmetry(sym.permute(a, a.T), sym.literals(a, lambda at, v: ((at[0], v), at[1])))
    return m


def latin_cube(n):
    m = tv.Model()
    a = m.bool_array((n, n, n))
    for axis in range(3):
        m.add(a.sum(axis=axis) == 1)
        add_axis(m, a, axis)
    return m


def boolean_golfers(groups, size, weeks):
    m = tv.Model()
    x = m.bool_array((weeks, groups, groups * size))
    m.add(x.sum(axis=1) == 1, x.sum(axis=2) == size)
    m.add((x[..., p] * x[..., q]).sum() <= 1 for p, q in combinations(range(groups * size), 2))
    for a, axis in (x, 0), (x, 2), (x[0], 0):
        add_axis(m, a, axis)
    return m


def mappings(n):
    m = tv.Model()
    m.add_symmetry(sym.relabel(m.int_array(n, range(n)), values=True))
    return m


def few_edges(n, edges):
    m = problems.graphs(n)
    m.add(m["a"].sum() == 2 * edges)
    return m


def respelt(m, detect):
    """The same model, with its group detected, or behind random products of its generators."""
    xs, rng = m._variables, random.Random(0)
    literals = [(x.index, v) for x in xs for v in x.domain]
    maps = [{p: g._generator(*p) for p in literals} for g in m.group().generators]
    for _ in range(50):
        i, j = rng.sample(range(len(maps)), 2)
        maps[i] = {p: maps[j][q] for p, q in maps[i].items()}
    m._symmetries.clear()
    hidden = [sym.literals(xs, lambda i, v, g=g: g[i, v]) for g in maps]
    m.add_symmetry(sym.detect() if detect else hidden)
    return m


CASES = {
    "3-uniform hypergraphs": (lambda: hypergraphs(6, 3)[0], 2136),
    "triple systems": (lambda: steiner(2, 3, 13), 2),
    "quadruple systems": (lambda: steiner(3, 4, 10), 1),
    "two-graphs": (lambda: two_graphs(8), 243),
    "Hadamard in signs": (lambda: signed(12, [-1, 1], 12), 1),
    "Hadamard with transposition": (lambda: signed(16, [-1, 1], 16, True), 4),
    "weighing": (lambda: signed(8, [-1, 0, 1], 4), 3),
    "ternary code": (lambda: problems.codes(4, 9, 3, 3), 1),
    "main classes": (lambda: main_classes(6), 12),
    "Latin cube": (lambda: latin_cube(6), 22),
    "golfers": (lambda: boolean_golfers(4, 4, 5), 1),
    "mappings": (lambda: mappings(9), 2615),
    "tournaments": (lambda: models.tournaments(7), 456),
    "cycle sets": (lambda: models.cycle_sets(5), 88),
    "one-factorisations": (lambda: models.one_factorisations(8), 6),
    "resolvable triples": (lambda: models.resolvable_triples(9), 1),
    "girth five": (lambda: models.without_short_cycles(12, 18), 7),
    "strongly regular": (lambda: models.strongly_regular(16, 6, 2, 2), 2),
    "triangle-free": (lambda: models.triangle_free(9), 1897),
}


@pytest.mark.parametrize("name", CASES)
def test_published_counts(name):
    build, classes = CASES[name]
    count = build().count()
    assert count.classes == classes
    assert "cells" in count.stats.reason


@pytest.mark.parametrize("detect", [False, True])
@pytest.mark.parametrize(
    "name", ["triple systems", "Hadamard in signs", "ternary code", "golfers", "cycle sets"]
)
def test_however_the_group_is_given(name, detect):
    build, classes = CASES[name]
    count = respelt(build(), detect).count()
    assert (count.classes, count.total) == (classes, build().count().total)
    assert "cells" in count.stats.reason


def test_it_does_not_matter_which_way_round_a_matrix_is():
    one, other = (code((16, 7), words_are_rows, 3).count() for words_are_rows in (True, False))
    assert one.classes == other.classes == 1
    assert one.total == other.total == 240 * factorial(16)  # 30 linear codes, 8 cosets each
    assert one.stats.nodes < 2 * other.stats.nodes < 4 * one.stats.nodes


def test_the_trials_choose_alike_on_every_run_and_worker():
    m = problems.quandles(7)
    found = list(m.solutions())
    assert len(found) == 298
    assert list(m.solutions()) == found
    assert set(m.solutions(workers=2)) == set(found)


def test_every_order_of_booleans_that_choose_a_group(monkeypatch):
    m, seen = boolean_golfers(4, 3, 3), []
    expected = m.count(method=Lex(form="blocks", reorder=True))
    for place in range(4):
        monkeypatch.setattr(lex_form, "best_order", lambda _, orders, k=place: k)
        count = m.count()
        assert (count.classes, count.total) == (expected.classes, expected.total)
        seen.append(count.stats.nodes)
    assert len(set(seen)) > 1


@pytest.mark.parametrize("seed", range(40))
def test_variables_that_an_equation_ties_to_others(seed):
    """Tournaments, skew matrices and their like, in any order of the literals."""
    rng = random.Random(seed)
    values, tie = rng.choice(
        [
            ([0, 1], lambda x, y: x + y == 1),
            ([0, 1], lambda x, y: x != y),
            ([-1, 0, 1], lambda x, y: x == -y),
            ([1, 2, 4], lambda x, y: x + y == 5),
            ([0, 1, 2], lambda x, y: 3 * x + 3 * y == 6),
            ([0, 1], lambda x, y: x + y != 0),  # this one determines nothing
        ]
    )
    pairs = [pair for pair in product(values, repeat=2) if tie(*pair)]
    n = 5 if len(pairs) == 2 else 4
    edges = list(combinations(range(n), 2))
    arcs = [arc for i, j in edges for arc in ((i, j), (j, i))]
    m = tv.Model()
    xs = m.int_array(len(arcs), values)
    m.add(map(tie, xs[::2], xs[1::2]))
    moves = [[arcs.index((p[i], p[j])) for i, j in arcs] for p in swap_and_cycle(n)]
    m.add_symmetry(sym.permute(xs, xs[images]) for images in moves)
    generators = [{(i, v): (j, v) for i, j in enumerate(p) for v in values} for p in moves]
    rows = {sum(chosen, ()) for chosen in product(pairs, repeat=len(edges))}
    case = Case(m, list(xs), generators, rows)
    case.check_complete(method=Lex(form="cells", reorder=True))
    for val_order in ("ascending", "descending"):
        order = rng.sample(list(xs), len(xs))
        case.check_complete(method=Lex(form="cells"), var_order=order, val_order=val_order)


def test_more_than_64_points():
    count = few_edges(67, 6).count()
    assert (count.classes, count.total) == (68, comb(comb(67, 2), 6))
    assert "67 points" in count.stats.reason
    # Three words are known by how many places have each of the four patterns, up to their order.
    m = tv.Model()
    a = m.bool_array((3, 70))
    m.add_symmetry(sym.rows(a), sym.columns(a), sym.values(a[:, 0]))
    triples = {tuple(sorted(t)) for t in product(range(71), repeat=3) if sum(t) <= 70}
    count = m.count()
    assert (count.classes, count.total) == (len(triples), 2**210)
    assert "3 + 70 points" in count.stats.reason


def test_more_than_64_points_as_values():
    m = tv.Model()
    x = m.int_array((2, 3), range(70))
    m.add_symmetry(sym.rows(x), sym.columns(x), sym.values(x))
    count, chain = m.count(), m.count(method=Lex(form="chain"))
    assert "cells" in count.stats.reason
    assert (count.classes, count.total) == (chain.classes, 70**6)


def test_a_group_with_no_form_is_refused_by_name():
    m = tv.Model()
    m.add_symmetry(sym.gap("MathieuGroup(12)", m.bool_array(12)))
    with pytest.raises(tv.MethodError, match="not built from symmetric groups"):
        m.count(method=Lex(form="cells"))
    assert m.count().classes == 14  # one for each size, but two of six


def test_canonical_images_of_designs():
    m, rng = problems.bibd(9, 3, 2), random.Random(0)
    group, found = m.group(), list(m.solutions())
    assert len({group.canonical(s) for s in found}) == len(found) == 36
    for solution in found[::5]:
        other = solution
        for _ in range(40):
            other = rng.choice(group.generators)(other)
        assert group.canonical(other) == group.canonical(solution)
        assert group.symmetry_between(other, solution)(other) == solution
    assert group.symmetry_between(*found[:2]) is None
