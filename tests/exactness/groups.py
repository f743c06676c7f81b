"""Planted groups. They act on pairs (variable, rank); a model chooses what the ranks stand for."""

from dataclasses import dataclass, field
from itertools import combinations, product
from math import prod

from brute_force import KINDS, board_generators, random_generator, shuffled


@dataclass
class Layout:
    #: How many values each variable has.
    sizes: list
    generators: list
    #: For the variables that are constrained equal to an earlier one, that one.
    copies: dict = field(default_factory=dict)
    #: The first variables form an array of this shape.
    shape: tuple = ()
    #: Sets of variables that must be all different, or the generators are no symmetries.
    distinct: list = field(default_factory=list)

    def __post_init__(self):
        literals = {(i, k): (i, k) for i, size in enumerate(self.sizes) for k in range(size)}
        self.generators = [literals | g for g in self.generators]

    @property
    def assignments(self):
        return prod(size for i, size in enumerate(self.sizes) if i not in self.copies)


def symmetric(n):
    return [[1, 0, *range(2, n)], [*range(1, n), 0]][: n - 1]


def on_keys(keys, size, maps, **more):
    """Each map takes a key and a rank to another."""
    number = {key: i for i, key in enumerate(keys)}
    images = [{(key, k): f(key, k) for key in keys for k in range(size)} for f in maps]
    generators = [{(number[p], k): (number[q], j) for (p, k), (q, j) in g.items()} for g in images]
    return Layout([size] * len(keys), generators, **more)


def value_maps(rng, size):
    return rng.choice([[], [], symmetric(size), [list(range(size))[::-1]], symmetric(size)[1:]])


def unstructured(rng):
    kind = rng.choice(KINDS)
    if kind == "board":
        n = rng.randint(3, 4)
        return Layout([n] * n, board_generators(rng, n), shape=(n,), distinct=[range(n)])
    size = rng.randint(2, 4)
    n = rng.randint(2, [7, 5, 4][size - 2])
    generators = [random_generator(rng, kind, n, range(size)) for _ in range(rng.randint(1, 3))]
    return Layout([size] * n, generators, shape=(n,))


def interchangeable(rng):
    n, size = rng.choice([(3, 3), (3, 5), (4, 2), (4, 3), (4, 3), (4, 4), (5, 3), (6, 2), (9, 2)])
    maps = [lambda i, k, p=p: (p[i], k) for p in symmetric(n)]
    maps += [lambda i, k, p=p: (i, p[k]) for p in value_maps(rng, size)]
    if rng.random() < 0.15:
        maps += [lambda i, k, p=p: (i, k if i else p[k]) for p in symmetric(size)]
    return on_keys(range(n), size, maps, shape=(n,))


def ring(rng):
    n, size = rng.choice([(3, 4), (4, 3), (5, 3), (6, 2), (7, 2), (8, 2)])
    maps = [lambda i, k: ((i + 1) % n, k)]
    maps += [lambda i, k, a=a: (a * i % n, k) for a in rng.choice([[], [-1], [2] * (n % 2)])]
    maps += [lambda i, k, p=p: (i, p[k]) for p in value_maps(rng, size)]
    return on_keys(range(n), size, maps, shape=(n,))


def matrix(rng):
    shapes = [(2, 3, 2), (2, 3, 3), (2, 4, 2), (2, 4, 2), (2, 5, 2), (3, 3, 2), (4, 2, 2)]
    large = [(2, 4, 3), (3, 4, 2), (4, 3, 2), (2, 6, 2), (2, 3, 4)] * 4 + [(3, 3, 3), (4, 4, 2)]
    h, w, size = rng.choice(large if rng.random() < 0.2 else shapes)
    halves = w == 6 and rng.random() < 0.6
    columns = [[*p, 3, 4, 5] for p in symmetric(3)] + [[3, 4, 5, 0, 1, 2]]
    maps = [lambda c, k, p=p: ((c[0], p[c[1]]), k) for p in (columns if halves else symmetric(w))]
    rows = rng.choice([symmetric(h), symmetric(h), [shuffled(rng, range(h))], []])
    maps += [lambda c, k, p=p: ((p[c[0]], c[1]), k) for p in rows]
    for where in rng.sample([lambda c: True, lambda c: c[0] == 0, lambda c: c[1] == 0], 2):
        if rng.random() < 0.3:
            maps += [
                lambda c, k, p=p, where=where: (c, p[k] if where(c) else k)
                for p in value_maps(rng, size)
            ]
    if h == w and rng.random() < 0.5:
        maps.append(lambda c, k: (c[::-1], k))
    return on_keys(list(product(range(h), range(w))), size, maps, shape=(h, w))


def relation(rng):
    """A graph, as a matrix that equals its transpose; a digraph; or a multiplication table."""
    n, size, kind = rng.choice(
        [(3, 2, "graph"), (3, 3, "graph"), (4, 2, "graph"), (3, 2, "digraph"), (2, 2, "table")] * 6
        + [(3, 3, "table"), (5, 2, "graph")]
    )
    maps = [
        lambda c, k, p=p: ((p[c[0]], p[c[1]]), p[k] if kind == "table" else k) for p in symmetric(n)
    ]
    if rng.random() < 0.3:
        maps.append(lambda c, k: (c[::-1], k))
    copies = {j * n + i: i * n + j for i, j in combinations(range(n), 2) if kind == "graph"}
    return on_keys(list(product(range(n), repeat=2)), size, maps, shape=(n, n), copies=copies)


def subsets(rng):
    n, k, size = rng.choice([(4, 2, 2), (4, 2, 3), (5, 2, 2), (5, 3, 2), (4, 3, 3)])
    keys = list(map(frozenset, combinations(range(n), k)))
    maps = [lambda s, k, p=p: (frozenset(p[i] for i in s), k) for p in symmetric(n)]
    maps += [lambda s, k, p=p: (s, p[k]) for p in value_maps(rng, size)]
    return on_keys(keys, size, maps, shape=(len(keys),))


def beside(rng, layout, room):
    """More variables: one that never moves, one for each of an orbit, or a group of their own."""
    n, size = len(layout.sizes), rng.choice([1, 2, 2, 3])
    generators, sizes = [dict(g) for g in layout.generators], [size]
    whole = all(g[i, k][0] == g[i, 0][0] for g in generators for i, k in g)
    choice = rng.random()
    if choice < 0.45 and whole:
        orbit = orbit_of(rng.randrange(n), generators, lambda g, i: g[i, 0][0])
        place, sizes = {i: n + j for j, i in enumerate(orbit)}, [size] * len(orbit)
        for g in generators:
            g.update({(place[i], k): (place[g[i, 0][0]], k) for i in orbit for k in range(size)})
    elif choice < 0.7:
        sizes = [size] * rng.randint(2, 3)
        for p in symmetric(len(sizes)):
            g = {(n + i, k): (n + j, k) for i, j in enumerate(p) for k in range(size)}
            generators += [g] if rng.random() < 0.7 else [generators.pop() | g]
    if layout.assignments * prod(sizes) > room:
        return layout
    return Layout(layout.sizes + sizes, generators, layout.copies, layout.shape, layout.distinct)


def orbit_of(start, generators, act, most=None):
    """None if it has more than `most` members."""
    members, seen = [start], {start}
    for member in members:
        for g in generators:
            if (image := act(g, member)) not in seen:
                seen.add(image)
                members.append(image)
        if most and len(members) > most:
            return None
    return members


def random_layout(rng, most):
    """With at most this many assignments."""
    families = (
        [unstructured] * 5 + [interchangeable, matrix] * 3 + [ring, relation, relation, subsets]
    )
    while (layout := rng.choice(families)(rng)).assignments > most:
        pass
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        layout = beside(rng, layout, min(most, 3_000))
    generators = layout.generators
    # Products of the generators give the same group, with its structure hidden.
    for _ in range(rng.choice([0, 0, 5]) * (len(generators) > 1)):
        i, j = rng.sample(range(len(generators)), 2)
        generators[i] = {p: generators[j][q] for p, q in generators[i].items()}
    return layout


def random_values(rng, size):
    """What the ranks stand for."""
    start = rng.choice([0, 0, 1, 2, 3, -1, -size, 62, -70])
    values = rng.choice(
        [
            range(size),
            range(start, start + size),
            range(start, start + size),
            range(start, start + 3 * size, 3),
            sorted(rng.sample(range(-4, 8), size)),
            sorted(rng.sample(range(-9000, 9000), size)),
        ]
    )
    return rng.choice([list(values)] * 5 + [list(values)[::-1], rng.sample(values, size)])
