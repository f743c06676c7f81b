"""Random groups that are built from symmetric groups, acting on random arrays of variables."""

from itertools import combinations, permutations, product
from math import prod

import numpy as np

import transversal as tv
from transversal import sym


class Forest:
    """A point is its path from a root: (sort, place), then (sort, place) of a child, and so on."""

    def __init__(self, rng):
        self.rng = rng
        #: By the sorts on the path to it, a sort's size.
        self.sizes = {}
        for root in range(rng.choice([1, 1, 2, 2, 2, 3])):
            self.sizes[root,] = rng.choice([2, 3, 3, 4, 4, 5, 6])
            if self.sizes[root,] > 2 and rng.random() < 0.4:
                self.sizes[root, 0] = rng.choice([2, 2, 3, 4])
                if self.sizes[root, 0] > 2 and rng.random() < 0.15:
                    self.sizes[root, 0, 0] = 2

    def points(self, kind, parent=None):
        if parent is None:
            parents = self.points(kind[:-1]) if len(kind) > 1 else [()]
            return [p for parent in parents for p in self.points(kind, parent)]
        return [(*parent, (kind[-1], k)) for k in range(self.sizes[kind])]

    def generators(self):
        """A swap and a cycle of each kind's first sort, as functions on points."""
        for kind, n in self.sizes.items():
            parent = tuple((sort, 0) for sort in kind[:-1])
            for images in ([1, 0, *range(2, n)], [*range(1, n), 0]):

                def move(p, parent=parent, sort=kind[-1], images=images):
                    at = len(parent)
                    if len(p) <= at or p[:at] != parent or p[at][0] != sort:
                        return p
                    return (*parent, (sort, images[p[at][1]]), *p[at + 1 :])

                yield move

    def array(self):
        """Each variable's key and values, and what a map of the points does to a literal."""
        rng, kinds = self.rng, list(self.sizes)
        axes = [rng.choice(kinds) for _ in range(rng.choice([1, 2, 2, 2, 3]))]
        style = rng.choice(["tuples", "tuples", "distinct", "subsets"])
        if style == "tuples":
            keys = list(product(*map(self.points, axes)))
        elif style == "distinct":
            keys = list(permutations(self.points(axes[0]), len(axes)))
        else:
            keys = list(combinations(self.points(axes[0]), len(axes)))
        axes = axes if style == "tuples" else axes[:1] * len(axes)
        tidy = sorted if style == "subsets" else tuple
        sort = rng.choice(["plain", "plain", "points", "points", "own", "signs", "direction"])
        plain, kind = rng.choice([0, 0, 0, 1]), rng.choice([*kinds, axes[0]])
        owners = [k for k, axis in enumerate(axes) if (*axis, 0) in self.sizes]
        signs = [k for k in owners if self.sizes[*axes[k], 0] == 2]
        if sort == "points":
            values = {key: self.points(kind) for key in keys}
        elif sort == "own" and owners and style != "subsets":
            k = rng.choice(owners)
            values = {key: self.points((*axes[k], 0), key[k]) for key in keys}
        elif sort == "direction" and style == "subsets":
            values = {key: list(key) for key in keys}
        elif sort == "signs" and signs:
            values = {key: [-1, 1] for key in keys}
        else:
            values, plain = {key: [] for key in keys}, rng.choice([2, 2, 2, 3])
        labels = [f"label {k}" for k in range(plain)]
        if rng.random() < 0.5:
            values = {key: [*labels, *own] for key, own in values.items()}
        else:
            values = {key: [*own, *labels] for key, own in values.items()}

        def act(move, key, value):
            if isinstance(value, int):
                value *= (-1) ** sum(move((*key[k], (0, 0)))[-1][1] for k in signs)
            elif isinstance(value, tuple):
                value = move(value)
            return tuple(tidy(map(move, key))), value

        return values, act


def random_model(rng, most):
    """A model with no constraints and at most this many assignments; its variables and generators.

    A generator is a dict on pairs (variable's place, value).
    """
    while True:
        forest = Forest(rng)
        arrays = [forest.array() for _ in range(rng.choice([1, 1, 1, 2]))]
        cells = [(n, key) for n, (values, _) in enumerate(arrays) for key in values]
        sizes = [len(arrays[n][0][key]) for n, key in cells]
        if len(cells) > 2 and min(sizes) > 1 and most / 1e4 <= prod(sizes) <= most:
            break
    if rng.random() < 0.2:
        rng.shuffle(cells)
    number, scrambled = {}, rng.random() < 0.15
    for i, (n, key) in enumerate(cells):
        values = arrays[n][0][key]
        for k, value in enumerate(rng.sample(values, len(values)) if scrambled else values):
            number[n, key, value] = i, k
    generators = [
        {pair: number[n, *arrays[n][1](move, key, v)] for (n, key, v), pair in number.items()}
        for move in forest.generators()
    ]
    # A coset or two: the transposition of every array that has one.
    flipped = {pair: number.get((n, key[::-1], v)) for (n, key, v), pair in number.items()}
    if rng.random() < 0.3 and None not in flipped.values():
        generators.append(flipped)
    for _ in range(rng.choice([0, 0, 8])):
        i, j = rng.sample(range(len(generators)), 2)
        generators[i] = {p: generators[j][q] for p, q in generators[i].items()}

    m = tv.Model()
    xs = [m.int_var(range(len(arrays[n][0][key]))) for n, key in cells]
    for g in generators:
        m.add_symmetry(sym.literals(xs, lambda i, v, g=g: g[i, v]))
    return m, xs, generators


class Classes:
    """Every assignment's class, by brute force. An assignment is its number in lex order."""

    def __init__(self, xs, generators):
        self.xs, self.shape = xs, [len(x.domain) for x in xs]
        self.rows = np.indices(self.shape).reshape(len(xs), -1)
        steps = [prod(self.shape[i + 1 :]) for i in range(len(xs))]
        images = [
            sum(
                np.array([steps[j] * w for j, w in (g[i, v] for v in range(size))])[self.rows[i]]
                for i, size in enumerate(self.shape)
            )
            for g in generators
        ]
        self.least = np.arange(self.rows.shape[1])
        while any((self.least[image] != self.least).any() for image in images):
            for image in images:
                self.least = np.minimum(self.least, self.least[image])
                self.least = self.least[self.least]
        self.sizes = np.bincount(self.least)

    def of(self, solution):
        return self.least[np.ravel_multi_index([solution[x] for x in self.xs], self.shape)]
