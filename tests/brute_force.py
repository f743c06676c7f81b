"""Seeded random models with symmetries, and their classes found the slow, plain way.

Nothing here uses the solver to get an answer. A generator is a dict on literals (i, v).
"""

import random
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

import transversal as tv
from transversal import problems, sym


def orbit(literals, generators):
    seen = {frozenset(literals)}
    queue = list(seen)
    for member in queue:
        for g in generators:
            image = frozenset(g[p] for p in member)
            if image not in seen:
                seen.add(image)
                queue.append(image)
    return seen


@dataclass
class Case:
    model: tv.Model
    xs: list
    generators: list
    solutions: set  # of tuples

    def __post_init__(self):
        self.class_of = {}
        for row in self.solutions:
            if row not in self.class_of:
                members = orbit(enumerate(row), self.generators)
                rows = frozenset(tuple(v for _, v in sorted(member)) for member in members)
                assert rows <= self.solutions, "the test's own group is not a symmetry"
                self.class_of.update(dict.fromkeys(rows, rows))
        self.classes = set(self.class_of.values())

    def row(self, solution):
        return tuple(solution[x] for x in self.xs)

    def check_complete(self, **options):
        """Exactly one solution of each class, with the right sizes and counts."""
        found = list(self.model.solutions(**options))
        classes = [self.class_of[self.row(s)] for s in found]
        assert set(classes) == self.classes, "a class was lost"
        assert len(classes) == len(self.classes), "a class was doubled"
        assert [s.orbit_size for s in found] == [len(members) for members in classes]
        count = self.model.count(**options)
        assert (count.classes, count.total) == (len(self.classes), len(self.solutions))
        return found

    def check_sound(self, **options):
        """No class is lost."""
        found = list(self.model.solutions(**options))
        assert {self.class_of[self.row(s)] for s in found} == self.classes
        return found


def shuffled(rng, items):
    """Often a permutation that moves few things, which makes for varied subgroups."""
    items = list(items)
    images = dict(zip(items, items))
    moved = rng.sample(items, rng.choice([len(items), rng.randint(0, len(items))]))
    images.update(zip(moved, rng.sample(moved, len(moved))))
    return images


def random_generator(rng, kind, n, values):
    places = shuffled(rng, range(n) if kind in ("variable", "mixed", "wreath") else ())
    shared = shuffled(rng, values if kind in ("value", "mixed") else ())
    local = kind in ("local value", "wreath")
    maps = [shuffled(rng, values) if local else shared for _ in range(n)]
    return {(i, v): (places.get(i, i), maps[i].get(v, v)) for i in range(n) for v in values}


def board_generators(rng, n):
    def on_cells(f):
        return {(i, v): f(i, v) for i in range(n) for v in range(n)}

    rows, columns = shuffled(rng, range(n)), shuffled(rng, range(n))
    same = rng.random() < 0.5
    return [
        on_cells(lambda i, v: (v, i)),
        on_cells(lambda i, v: (rows[i], rows[v] if same else columns[v])),
    ]


def _constrain(rng, m, xs, generators, rows, binary):
    """Forbids the orbits of a few partial assignments, and returns the rows that survive."""
    for _ in range(rng.randint(0, 3)):
        size = min(len(xs), 2 if binary else rng.choice([2, 2, 3]))
        nogoods = orbit(
            [(i, rng.choice(xs[i].domain)) for i in rng.sample(range(len(xs)), size)], generators
        )
        left = [r for r in rows if not any(all(r[i] == v for i, v in n) for n in nogoods)]
        if left or rng.random() < 0.1:
            m.add(
                tv.any_of(xs[i] != v for i, v in nogood) for nogood in sorted(map(sorted, nogoods))
            )
            rows = left
    return set(rows)


VALUE_KINDS = ["value", "local value"]
KINDS = ["variable", *VALUE_KINDS, "mixed", "wreath", "board"]


def random_case(seed, kind, distinct=False, binary=False):
    """With `distinct` the variables are all different, which only some kinds preserve."""
    rng = random.Random(f"{kind} {seed}")
    distinct = distinct or kind == "board"
    n = rng.randint(3, 5) if distinct else rng.randint(2, 7)
    size = (
        n + (kind != "board" and rng.random() < 0.5)
        if distinct
        else rng.randint(2, 4 if n < 6 else 3)
    )
    plain = kind == "board" or rng.random() < 0.7
    values = list(range(size)) if plain else sorted(rng.sample(range(-3, 200), size))
    m = tv.Model()
    xs = list(m.int_array(n, values, name="x"))
    if kind == "board":
        generators = board_generators(rng, n)
    else:
        generators = [random_generator(rng, kind, n, values) for _ in range(rng.randint(1, 3))]
    m.add_symmetry(sym.literals(xs, lambda i, v, g=g: g[i, v]) for g in generators)
    rows = list(product(values, repeat=n))
    if distinct:
        m.add(tv.all_different(xs))
        rows = [row for row in rows if len(set(row)) == n]
    return Case(m, xs, generators, _constrain(rng, m, xs, generators, rows, binary))


def random_matrix_case(seed, boolean=False, plain=False):
    """Interchangeable columns, with (unless `plain`) all sorts of other symmetries beside them."""
    rng = random.Random(f"matrix {seed}")
    shapes = [
        (1, 6, 3),
        (2, 4, 3),
        (2, 5, 2),
        (3, 3, 2),
        (3, 3, 3),
        (3, 4, 2),
        (4, 3, 2),
        (2, 3, 4),
        (2, 6, 2),
    ]
    h, w, d = rng.choice([shape for shape in shapes if shape[2] == 2 or not boolean])
    m = tv.Model()
    a = m.int_array((h, w), range(d), name="a")
    side = m.int_array(
        h if not plain and d ** (h * w + h) < 5000 and rng.random() < 0.5 else 0, range(d)
    )
    xs = [*a.flat, *side]

    def element(cell=lambda r, c: (r, c), value=lambda r, v: v):
        g = {}
        for r, c, v in product(range(h), range(w), range(d)):
            s, k = cell(r, c)
            g[r * w + c, v] = (s * w + k, value(r, v))
            if len(side):
                g[h * w + r, v] = (h * w + s, value(r, v))
        return g

    def symmetric(items):
        return [dict(zip(items, np.roll(items, 1).tolist())), dict(zip(items[:2], items[1::-1]))]

    split = w == 6 and not plain and rng.random() < 0.6
    generators = [
        element(lambda r, c, p=p: (r, p.get(c, c)))
        for piece in ([[0, 1, 2], [3, 4, 5]] if split else [list(range(w))])
        for p in symmetric(piece)
    ]
    row_maps = (
        symmetric(list(range(h))) if plain or rng.random() < 0.6 else [shuffled(rng, range(h))]
    )
    generators += [element(lambda r, c, p=p: (p.get(r, r), c)) for p in row_maps]
    if not plain:
        if split and rng.random() < 0.5:
            generators.append(element(lambda r, c: (r, (c + 3) % 6)))
        for _ in range(rng.choice([0, 0, 1, 2])):
            p, only = shuffled(rng, range(d)), rng.choice([None, 0])
            generators.append(
                element(value=lambda r, v, p=p, only=only: p[v] if only in (None, r) else v)
            )
        if h == w and not len(side) and rng.random() < 0.6:
            generators.append(element(lambda r, c: (c, r)))
        # Products of the generators give the same group, with its structure hidden.
        for _ in range(rng.choice([0, 6])):
            i, j = rng.sample(range(len(generators)), 2)
            generators[i] = {p: generators[j][q] for p, q in generators[i].items()}
    m.add_symmetry(sym.literals(xs, lambda i, v, g=g: g[i, v]) for g in generators)
    rows = list(product(range(d), repeat=len(xs)))
    return Case(m, xs, generators, _constrain(rng, m, xs, generators, rows, False))


def random_orders(seed, xs):
    """var_order and val_order options of every sort."""
    rng = random.Random(seed)
    variables = [
        "input",
        "smallest-domain",
        "dom/wdeg",
        "random",
        rng.sample(xs, rng.randint(1, len(xs))),
        lambda node: rng.choice(node.open),
    ]
    values = ["ascending", "descending", "random", lambda node, x: rng.choice(node[x])]
    return {"var_order": rng.choice(variables), "val_order": rng.choice(values)}


def graph_case(n):
    """Graphs on n vertices: merged variables, settled ones, and a group with no columns."""
    m = problems.graphs(n)
    cells = list(product(range(n), repeat=2))
    generators = [
        {(i * n + j, v): (p[i] * n + p[j], v) for i, j in cells for v in (0, 1)}
        for p in ([1, 0, *range(2, n)], [*range(1, n), 0])
    ]
    pairs = list(combinations(range(n), 2))
    edge_sets = (
        {e for e, bit in zip(pairs, bits) if bit} for bits in product((0, 1), repeat=len(pairs))
    )
    rows = {tuple(int((min(c), max(c)) in edges) for c in cells) for edges in edge_sets}
    return Case(m, list(m["a"].flat), generators, rows)
