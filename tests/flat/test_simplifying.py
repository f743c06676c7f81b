"""The simpler form of a model, which proof and detection trust, has the model's solutions."""

import operator
import random
from itertools import product

import pytest

import transversal as tv
from transversal.flat.descents import ShortSearch
from transversal.flat.network import Network
from transversal.flat.simplifying import simplify
from transversal.model.model import snapshot_of
from transversal.snapshot.snapshot import flat_model

TERMS = [
    lambda a, b: a,
    lambda a, b: a + b,
    lambda a, b: 1 - a - 2 * b,
    lambda a, b: a * b,
    lambda a, b: (a + b) % 2,
    lambda a, b: abs(a - b),
]
RELATIONS = [operator.eq] * 4 + [operator.ne, operator.le, operator.ge]
DOMAINS = [range(2), range(3), range(-1, 2), (0, 2, 3), range(-6, 5)]


def solutions(flat):
    network = Network(flat, lambda: None)
    if not network.consistent:
        return set()
    with ShortSearch(network, flat.decisions, whole=True) as search:
        rows = search.advance(10**6, 10**6)
    return set(map(tuple, rows[:, flat.decisions].tolist()))


def check(seed):
    """Two decision variables among four helpers. Returns how many of those went."""
    rng, m = random.Random(seed), tv.Model()
    domains = [*rng.choices(DOMAINS[:4], k=5), rng.choice(DOMAINS)]
    xs = [m.int_var(domain, helper=k >= 2) for k, domain in enumerate(domains)]
    rules = [
        (rng.choice(RELATIONS), rng.choice(TERMS), *rng.sample(range(6), 3))
        for _ in range(rng.randint(1, 5))
    ]

    def conditions(v):
        return (relation(v[k], term(v[i], v[j])) for relation, term, i, j, k in rules)

    m.add(conditions(xs))
    simple = simplify(flat_model(snapshot_of(m)), lambda: None)
    right = {row[:2] for row in product(*domains) if all(conditions(row))}
    assert solutions(simple.flat) == right, seed
    return len(simple.eliminated)


@pytest.mark.parametrize("first", [0, 500, 1000])
def test_random_models_that_are_mostly_helpers(first):
    assert {check(seed) for seed in range(first, first + 500)} >= {1, 2, 3, 4}
