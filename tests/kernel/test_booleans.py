"""Clauses and counts of Booleans, many at once, against naive unit propagation."""

import random

import pytest

from transversal import _kernel


def fixpoint(counts, domains):
    """Each count is (literals, low, high). None if one cannot be met."""
    domains, before = list(domains), None
    while domains != before:
        before = list(domains)
        for literals, low, high in counts:
            true = sum(domains[x] == [v] for x, v in literals)
            unknown = [(x, v) for x, v in literals if len(domains[x]) == 2]
            if true > high or true + len(unknown) < low:
                return None
            if true == high or true + len(unknown) == low:
                for x, v in unknown:
                    domains[x] = [1 - v if true == high else v]
    return domains


def clause(rng, store, n):
    literals = [(rng.randrange(n), rng.randrange(2)) for _ in range(rng.choice([2, 3, 4, 5, 12]))]
    if store.depth:  # only the root's clauses merge repeats
        literals = list(dict(literals).items())
    args, data = zip(*((2 + x, 1 - v) for x, v in literals))
    return (set(literals), 1, len(literals)), store.post("and", 0, args, data)


def count(rng, store, n):
    size = rng.randint(n // 3, n)
    usual = rng.randrange(2)
    literals = [(x, usual ^ (rng.random() < 0.02)) for x in rng.sample(range(n), size)]
    k = rng.choice([1, 1, 2, 3, 4, size - 1, size - 2])
    kind = rng.choice(["eq", "le"])
    data = [k - sum(1 - v for _, v in literals), *(2 * v - 1 for _, v in literals)]
    posted = store.post(kind, 1, [2 + x for x, _ in literals], data)
    return (literals, k * (kind == "eq"), k), posted


@pytest.mark.parametrize(
    ("make", "n", "many"), [(clause, 14, 35), (clause, 40, 90), (count, 20, 2), (count, 150, 2)]
)
def test_every_node_is_the_fixpoint(make, n, many):
    nodes = 0
    for seed in range(60):
        print("seed", seed)
        rng = random.Random(seed)
        domains = [[0, 1] if rng.random() < 0.98 else [rng.randrange(2)] for _ in range(n)]
        store = _kernel.Store([(d[0], d[-1], [], True) for d in ([0], [1], *domains)])
        if seed % 5 == 0:
            store.save()
        counts, alive = [], True
        while alive and len(counts) < many:
            definition, alive = make(rng, store, n)
            counts.append(definition)
        path = []
        for _ in range(200):
            nodes += 1
            domains = fixpoint(counts, domains)
            assert (alive and store.propagate()) == (domains is not None)
            if domains:
                assert [store.values(2 + x) for x in range(n)] == domains
            if unknown := [x for x, d in enumerate(domains or ()) if len(d) == 2]:
                chosen = rng.sample(unknown, min(len(unknown), rng.choice([1, 1, n // 6])))
                path.append((list(domains), chosen[0]))
                store.save()
            elif path:
                domains, x = path.pop()
                chosen = [x]
                store.restore()
            else:
                break
            usual = rng.randrange(2)
            for x in chosen:
                domains[x] = [usual]
                assert store.assign(2 + x, usual)
    assert nodes > 500
