"""What the fast paths of set-up must keep: fingerprints, polls, and the verdicts of proof."""

import gc
import random
from itertools import combinations, product

import numpy as np
import pytest

import transversal as tv
from transversal import sym
from transversal.checking.proof import Prover
from transversal.flat.choices import counts_ones
from transversal.flat.core import EQ
from transversal.flat.item import FlatModel
from transversal.flat.network import Network, merge_classes
from transversal.groups.generator import Generator
from transversal.model.model import snapshot_of
from transversal.model.options import strategy
from transversal.snapshot import snapshot as snapshots
from transversal.snapshot.fingerprint import fingerprint
from transversal.snapshot.snapshot import flat_model
from turn_taking import random_turns


def test_comparisons_of_conditions_keep_their_released_fingerprint():
    m = tv.Model()
    x, y = m.int_array(2, range(3))
    kinds = [x == y, x != y, x < y, ~(x < y), (x < 1) | (y < 1), (x < 1) & (y < 1), x * y, x + y]
    m.add(a <= b for a, b in product([*kinds, tv.table([x], [[1]])], repeat=2))
    snapshot = snapshot_of(m)
    assert (
        fingerprint(snapshot, strategy({}, snapshot))["model"] == "962f17b560b8828f75d56dad0e997c7b"
    )


def test_a_question_flattens_once(monkeypatch):
    calls, flatten = [], snapshots.flatten
    monkeypatch.setattr(snapshots, "flatten", lambda *args: calls.append(1) or flatten(*args))
    m = tv.Model()
    x, total = m.int_array(3, range(3)), m.int_var(range(9), helper=True)
    m.add(tv.all_different(x), x.sum() == total)
    m.add_symmetry(sym.variables(x))
    assert len(list(m.solve().orbit())) == 6
    assert len(calls) == 1


@pytest.mark.parametrize("seed", range(20))
def test_many_small_generators_are_proved_just_when_they_keep_the_edges(seed):
    rng, m, n = random.Random(seed), tv.Model(), 24
    x = m.int_array(n, range(4)).tolist()
    edges = {frozenset(e) for e in combinations(range(n), 2) if e[0] % 3 != e[1] % 3}
    edges -= set(rng.sample(sorted(edges, key=sorted), 4))
    m.add((x[u] * x[v] > 2) | (x[u] == x[v]) for u, v in edges)
    prover, verdicts = Prover(flat_model(snapshot_of(m)), lambda: None), set()
    for u, v in combinations(range(n), 2):
        swap = {u: v, v: u}
        keeps = {frozenset(swap.get(w, w) for w in edge) for edge in edges} == edges
        g = Generator("swap", {u: (v, None), v: (u, None)})
        assert bool(prover.doubts(g, thorough=False)) != keeps
        verdicts.add(keeps)
    assert verdicts == {False, True}


def test_every_phase_can_be_stopped_and_leaves_the_collector_on():
    m = tv.Model()
    x = m.int_array(60, range(4))
    m.add(a * b != 2 for a, b in combinations(x, 2))
    (g,) = sym.cycle(x).generators
    flat = flat_model(snapshot_of(m))
    phases = [
        lambda poll: flat_model(snapshot_of(m), poll),
        lambda poll: Prover(flat, poll).doubts(g),
        lambda poll: Network(flat, poll, fused=True),
    ]
    for phase in phases:
        with pytest.raises(TimeoutError):
            phase(stopping_after(20))
        assert gc.isenabled()


def stopping_after(polls):
    left = [None] * polls

    def poll():
        if not left:
            raise TimeoutError
        left.pop()

    return poll


def test_a_collector_that_was_off_stays_off():
    m = tv.Model()
    m.add(m.int_var(range(3)) > 0)
    gc.disable()
    try:
        assert m.count().total == 2
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_merged_classes_are_the_components():
    for seed in range(200):
        rng = random.Random(seed)
        pairs = [(rng.randrange(12), rng.randrange(12)) for _ in range(rng.randrange(14))]
        least = list(range(12))
        for _, (x, y) in product(range(12), pairs):
            least[x] = least[y] = min(least[x], least[y])
        assert merge_classes(pairs) == {x: first for x, first in enumerate(least) if first != x}


def test_only_a_plain_count_of_booleans_counts_ones():
    for data in product(range(-1, 3), repeat=4):
        if all(data[1:]):
            item = EQ.item((0, 1, 2), data)
            assert counts_ones(item, [range(2)] * 3) == (item.data == (1, 1, 1, 1))
            assert not counts_ones(item, [range(2), range(2), range(3)])


@pytest.mark.parametrize("question", ["count", "solve", "minimize"])
@pytest.mark.parametrize("symmetry", [sym.cycle, lambda x: sym.detect()])
def test_a_question_frees_its_flat_model_without_the_collector(question, symmetry):
    m = tv.Model()
    x = m.int_array(9, range(3))
    m.add(x != np.roll(x, 1))
    m.add_symmetry(symmetry(x))
    gc.collect()
    gc.disable()
    try:
        before = sum(isinstance(each, FlatModel) for each in gc.get_objects())
        for seed in range(5):
            with random_turns(seed):
                getattr(m, question)(*[x.sum()] * (question == "minimize"))
        assert sum(isinstance(each, FlatModel) for each in gc.get_objects()) == before
    finally:
        gc.enable()
