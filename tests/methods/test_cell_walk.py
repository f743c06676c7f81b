"""The cell walk against brute force and the chain walk, on random products and wreath products."""

import random
from itertools import islice, pairwise
from unittest.mock import patch

import numpy as np
import pytest
from forests import Classes, random_model

import transversal as tv
from brute_force import orbit
from transversal.groups import canonical
from transversal.methods import Lex, lex_form


def forbid_some(rng, m, xs, generators, classes):
    """Forbids an orbit of pairs of literals, so that propagation fixes variables out of turn."""
    allowed = np.ones(len(classes.least), dtype=bool)
    literals = [
        (i, rng.choice(xs[i].domain)) for i in rng.sample(range(len(xs)), rng.randint(2, 3))
    ]
    for member in orbit(literals, generators):
        m.add(tv.any_of(xs[i] != v for i, v in member))
        allowed &= np.any([classes.rows[i] != v for i, v in member], axis=0)
    return allowed


def check_canonical_images(rng, m, classes):
    group, images = m.group(), {}
    found = list(islice(m.solutions(), 300))
    for solution in rng.sample(found, min(4, len(found))):
        other = solution
        for _ in range(12 if group.generators else 0):
            other = rng.choice(group.generators)(other)
        image = images[solution] = group.canonical(solution)
        assert classes.of(image) == classes.of(solution)
        assert group.canonical(other) == image
        assert group.symmetry_between(solution, other)(solution) == other
    assert all(group.symmetry_between(*pair) is None for pair in pairwise(images))


def check(seed, most=70_000):
    """False if the group was found to have no form."""
    rng = random.Random(seed)
    m, xs, generators = random_model(rng, most)
    classes = Classes(xs, generators)
    allowed = forbid_some(rng, m, xs, generators, classes) if rng.random() < 0.5 else slice(None)
    expected = sorted(set(classes.least[allowed].tolist()))

    def leaders(**options):
        found = list(m.solutions(**options))
        assert sorted(map(classes.of, found)) == expected
        assert all(s.orbit_size == classes.sizes[classes.of(s)] for s in found[:300])
        assert m.count(**options).total == classes.sizes[expected].sum()
        return set(found)

    with patch.object(canonical, "_SMALL", 0):
        check_canonical_images(rng, m, classes)
    orders = {"val_order": rng.choice(["ascending", "descending"])}
    orders |= rng.choice(
        [{}, {"var_order": "smallest-domain"}, {"var_order": rng.sample(xs, len(xs))}]
    )
    try:
        cells = leaders(method=Lex(form="cells"), **orders)
    except tv.MethodError:
        leaders()
        return False
    assert cells == set(m.solutions(method=Lex(form="chain"), **orders))
    # Searches this small never get as far as a trial, so try each order in turn.
    place = rng.randrange(100)
    with patch.object(lex_form, "best_order", lambda _, ways: place % len(list(ways))):
        leaders(method=Lex(form="cells", reorder=True))
    return True


@pytest.mark.parametrize("first", range(0, 300, 30))
def test_random_forests(first):
    with_form = 0
    for seed in range(first, first + 30):
        print("seed", seed)
        with_form += check(seed)
    assert with_form >= 22
