"""Branching on covers finds the same classes, in every spelling and however the search is run."""

import json
import random
import sqlite3
from contextlib import closing
from itertools import combinations, islice, pairwise, permutations, product

import numpy as np
import pytest

import transversal as tv
from brute_force import Case
from transversal import problems, sym

SPELLINGS = {
    "sum": lambda xs: sum(xs) == 1,
    "negated sum": lambda xs: sum(1 - x for x in xs) == len(xs) - 1,
    "one against the rest": lambda xs: sum(xs[1:]) == 1 - xs[0],
    "two bounds": lambda xs: [sum(xs) <= 1, sum(xs) >= 1],
    "clause and bound": lambda xs: [tv.any_of(x == 1 for x in xs), sum(xs) < 2],
    "clauses": lambda xs: [
        tv.any_of(x == 1 for x in xs),
        [(x == 0) | (y == 0) for x, y in combinations(xs, 2)],
    ],
}


def exact_cover(options, spelling="sum"):
    m = tv.Model()
    x = m.bool_array(len(options), name="x")
    holders = {}
    for chosen, option in zip(x, options):
        for item in option:
            holders.setdefault(item, []).append(chosen)
    m.add(SPELLINGS[spelling](xs) for xs in holders.values())
    return m, x


def placements(pieces, box):
    """Each is a piece's number and its cells. A piece may be turned, in three dimensions."""
    turns = [
        matrix
        for axes, signs in product(permutations(range(3)), product((1, -1), repeat=3))
        if np.linalg.det(matrix := np.eye(3, dtype=int)[list(axes)] * signs) > 0
    ]
    found = set()
    for (number, cells), turn in product(enumerate(pieces), turns):
        turned = np.array([[int(c) for c in cell.ljust(3, "0")] for cell in cells.split()]) @ turn
        turned -= turned.min(axis=0)
        for shift in product(*map(range, box - turned.max(axis=0))):
            found.add((number, *sorted(map(tuple, (turned + shift).tolist()))))
    return sorted(found)


def langford_options(n):
    return [(-k, i, i + k + 1) for k in range(1, n + 1) for i in range(2 * n - k - 1)]


def all_interval(n, symmetries):
    """The steps between neighbours are a permutation of defined variables."""
    m = tv.Model()
    x = m.int_array(n, range(n), name="x")
    steps = abs(x[1:] - x[:-1])
    m.add(tv.all_different(x), tv.all_different(steps), steps >= 1)
    known = {"reverse": lambda i, v: (n - 1 - i, v), "reflect": lambda i, v: (i, n - 1 - v)}
    maps = [known[name] for name in symmetries]
    m.add_symmetry(sym.literals(x, f) for f in maps)
    rows = {p for p in permutations(range(n)) if len({abs(a - b) for a, b in pairwise(p)}) == n - 1}
    generators = [{pair: f(*pair) for pair in product(range(n), repeat=2)} for f in maps]
    return Case(m, list(x), generators, rows)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_random_exact_covers(spelling):
    for seed in range(12):
        rng = random.Random(seed)
        n = rng.choice([4, 6, 6, 8])
        step = rng.choice([n, n // 2, 2, 1])
        seeds = [rng.sample(range(n), rng.randint(1, 3)) for _ in range(max(2, 13 * step // n))]
        options = list(
            {frozenset((i + k) % n for i in s) for s in seeds for k in range(0, n, step)}
        )
        rng.shuffle(options)
        m, x = exact_cover(options, spelling)
        images = [options.index(frozenset((i + step) % n for i in option)) for option in options]
        m.add_symmetry(sym.permute(x, x[images]))
        items = sorted(set().union(*options))
        rows = {
            row
            for row in product((0, 1), repeat=len(options))
            if sorted(i for option, bit in zip(options, row) if bit for i in option) == items
        }
        generator = {(i, v): (j, v) for i, j in enumerate(images) for v in (0, 1)}
        case = Case(m, list(x), [generator], rows)
        case.check_complete()
        case.check_complete(workers=2, val_order="descending")


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_is_recognised(spelling):
    m, _ = exact_cover(langford_options(8), spelling)
    count = m.count()
    assert count.classes == 300
    assert count.stats.nodes < 1.1 * exact_cover(langford_options(8))[0].count().stats.nodes
    assert 2 * count.stats.nodes < m.count(method="none").stats.nodes


def test_the_soma_cube():
    pieces = "00 01 10,00 01 02 10,00 01 02 11,00 01 11 12,0 1 01 011,0 1 01 101,0 1 01 001"
    m, _ = exact_cover(placements(pieces.split(","), (3, 3, 3)))
    m.add_symmetry(sym.detect())
    count = m.count()
    assert (count.classes, count.total) == (240, 11_520)
    assert count.stats.nodes < 20_000


def test_pentominoes_in_any_order():
    pieces = (
        "01 02 10 11 21,00 01 02 03 04,00 01 02 03 10,00 01 11 12 13,00 01 10 11 20,"
        "00 01 02 11 21,00 02 10 11 12,00 10 20 21 22,00 10 11 21 22,01 10 11 12 21,"
        "00 01 02 03 11,00 01 11 21 22"
    )
    options = placements(pieces.split(","), (3, 20, 1))
    random.Random(0).shuffle(options)
    m, _ = exact_cover(options)
    m.add_symmetry(sym.detect())
    count = m.count()
    assert (count.classes, count.total) == (2, 8)
    assert count.stats.nodes < 30_000


@pytest.mark.parametrize("symmetries", [(), ["reverse"], ["reflect"], ["reverse", "reflect"]])
def test_a_permutation_of_defined_variables(symmetries, tmp_path):
    case = all_interval(8, symmetries)
    found = set(case.check_complete())
    assert set(case.check_complete(workers=3)) == found
    assert set(case.check_complete(checkpoint=tmp_path / "c")) == found
    case.check_complete(on_node=lambda node: (repr(node), node.decisions))
    best = case.row(case.model.maximize(abs(case.xs[0] - case.xs[-1])))
    assert abs(best[0] - best[-1]) == max(abs(row[0] - row[-1]) for row in case.solutions)


@pytest.mark.parametrize("values", [range(70), range(-200, 200, 5)])
def test_a_permutation_of_many_values(values):
    m = tv.Model()
    x = m.int_array(len(values), values)
    m.add(tv.all_different(x), [x[i] == v for i, v in enumerate(values) if i % 14])
    free = x[::14]
    m.add(free[2:] != values[0], free[:-2] != values[-1 - (len(values) - 1) % 14])
    assert m.count().classes == m.count(method="none").found > 0


def test_the_longest_edge_is_placed_first(tmp_path):
    m = problems.graceful(5)
    assert m.count().stats.nodes < 10_000 < m.count(method="lex").stats.nodes
    problems.graceful(3).count(tree=tmp_path / "tree.svg", trace=tmp_path / "trace")
    assert "distance(x[0], x[2]) = 9" in (tmp_path / "tree.svg").read_text()


def test_progress_is_estimated():
    shares = []
    m = problems.graceful("K1xP22")
    assert not m.count(progress=lambda p: shares.append(p.share), time_limit=2.5).finished
    assert any(share is not None and 0 < share < 1 for share in shares)


def test_terms_that_rest_on_a_helper_are_left_alone():
    m = tv.Model()
    x = m.int_array(4, range(6))
    hidden = m.int_array(4, range(2), helper=True)
    m.add(tv.all_different((x + hidden) % 4))
    m.add(sum((x[i] > 2) & (hidden[i] == 1) for i in range(3)) == 1)
    rows = {
        row
        for row, bits in product(product(range(6), repeat=4), product((0, 1), repeat=4))
        if len({(v + b) % 4 for v, b in zip(row, bits)}) == 4
        and sum(v > 2 and b for v, b in zip(row[:3], bits)) == 1
    }
    Case(m, list(x), [], rows).check_complete()


def test_a_checkpoint_holds_only_named_variables(tmp_path):
    m, path = problems.graceful(4), tmp_path / "c"
    with closing(m.solutions(checkpoint=path)) as stream:
        list(islice(stream, 5))
    with closing(sqlite3.connect(path)) as db:
        pieces = json.loads(db.execute("SELECT json FROM state").fetchone()[0])["pieces"]
    variables = {variable for piece in pieces for variable, _, _ in piece}
    assert variables
    assert variables <= set(range(8))
    assert m.count(checkpoint=path).classes == 15


def test_a_checkpointed_exact_cover_keeps_its_branching(tmp_path):
    m, _ = exact_cover(langford_options(8))
    m.add_symmetry(sym.detect())
    with closing(m.solutions(checkpoint=tmp_path / "c")) as stream:
        list(islice(stream, 40))
    count = m.count(checkpoint=tmp_path / "c")
    assert (count.classes, count.total) == (150, 300)
    assert count.stats.nodes < 1.1 * m.count().stats.nodes


def test_costas_arrays_and_magic_squares():
    m = tv.Model()
    q = m.int_array(8, range(8))
    m.add(tv.all_different(q), [tv.all_different(q[d:] - q[:-d]) for d in range(1, 7)])
    m.add_symmetry(sym.board(q))
    count = m.count()
    assert (count.classes, count.total) == (60, 444)

    m = tv.Model()
    a = m.int_array((4, 4), range(1, 17))
    lines = (*a, *a.T, a.diagonal(), a[::-1].diagonal())
    m.add(tv.all_different(a), [line.sum() == 34 for line in lines])
    m.add_symmetry(sym.permute(a, a.T), sym.permute(a, a[::-1]))
    assert m.count().classes == 880


@pytest.mark.parametrize("counted", [False, True])
def test_small_sudokus_up_to_their_digits(counted):
    m = tv.Model()
    a = m.int_array((4, 4), range(4))
    units = (*a, *a.T, *(a[i : i + 2, j : j + 2] for i in (0, 2) for j in (0, 2)))
    if counted:
        m.add((unit == v).sum() == 1 for unit in units for v in range(4))
    else:
        m.add(map(tv.all_different, units))
    m.add_symmetry(sym.values(a))
    count = m.count()
    assert (count.classes, count.total) == (12, 288)


def test_covers_beside_variables_that_have_no_slot(tmp_path):
    case = all_interval(7, ["reflect"])
    m, x = case.model, case.xs
    m.add(sum(a + b == 6 for a, b in pairwise(x)) <= 6, sum(v == 3 for v in x) == 1)
    m.add(sum((a == 0) & (b == 6) | (a == 6) & (b == 0) for a, b in pairwise(x)) == 1)
    m.add(sum((a == 3) * (b != 3) for a, b in pairwise([*x, x[0]])) == 1)
    case.check_complete()
    assert m.count(tree=tmp_path / "tree.svg").classes == len(case.classes)
