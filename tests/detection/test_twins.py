"""Twins, cliques and known orders change how detection gets its group, and never the group."""

import random
from dataclasses import replace
from itertools import combinations
from math import comb, factorial

import networkx as nx
import numpy as np
import pytest

import transversal as tv
from transversal import problems, sym
from transversal.detection import automorphisms, finding
from transversal.detection.automorphisms import AutomorphismSearch
from transversal.detection.circuit import Circuit
from transversal.detection.graph import ColouredGraph
from transversal.detection.twins import find_twins
from transversal.groups.oracle import Oracle, to_gap
from transversal.model.model import snapshot_of
from transversal.snapshot.model_group import ModelGroup
from transversal_bridge import Handle


def with_twins(rng):
    """Copies of some parts around a frame. Some are attached differently, and so are no twins."""
    graph = rng.choice([nx.cycle_graph, nx.path_graph, nx.empty_graph])(rng.randint(1, 3))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    frame = list(graph)
    while len(graph) < 7:
        part = nx.gnp_random_graph(rng.randint(1, 3), 0.7, rng.randrange(99))
        links = [(v, f) for v in part for f in frame if rng.random() < 0.4]
        for turn in range(rng.choice([1, len(frame)])):
            for _ in range(rng.randint(1, 3)):
                if (first := len(graph)) + len(part) <= 11:
                    graph = nx.disjoint_union(graph, part)
                    graph.add_edges_from((first + v, (f + turn) % len(frame)) for v, f in links)
    if rng.random() < 0.2:
        graph.add_edge(*rng.sample(list(graph), 2))
    return graph


def regular(rng):
    """Refinement splits none of these, so components look like twins though they are not."""
    return rng.choice(
        [
            nx.disjoint_union_all(nx.cycle_graph(rng.randint(3, 6)) for _ in range(2)),
            nx.cartesian_product(nx.complete_graph(3), nx.complete_graph(rng.randint(2, 4))),
            nx.complete_bipartite_graph(4, 4),
            nx.complete_graph(5),
            nx.disjoint_union(nx.complete_bipartite_graph(3, 3), nx.circular_ladder_graph(3)),
            nx.petersen_graph(),
            nx.random_regular_graph(3, 8, rng.randrange(99)),
        ]
    )


def generated(size, generators):
    """Every element, as a tuple of images."""
    moves = [dict(zip(g.moved.tolist(), g.images.tolist())) for g in generators]
    found = {tuple(range(size))}
    queue = list(found)
    for element in queue:
        new = {tuple(g.get(p, p) for p in element) for g in moves} - found
        found |= new
        queue += new
    return found


def test_automorphisms_against_brute_force(monkeypatch):
    monkeypatch.setattr(automorphisms, "_LEAST_CELL", 3)
    collapsed = 0
    for seed in range(200):
        rng = random.Random(seed)
        graph = (with_twins if seed % 4 else regular)(rng)
        size = len(graph)
        graph = nx.relabel_nodes(graph, dict(zip(graph, rng.sample(range(size), size))))
        colours = [int(rng.random() < 0.1 * (seed % 3)) for _ in range(size)]
        nx.set_node_attributes(graph, dict(enumerate(colours)), "colour")
        ours = ColouredGraph.of_lists([to_gap(graph[v]) for v in range(size)], colours, lambda: 0)
        generators, order = AutomorphismSearch(Oracle()).of(ours)
        if order <= 2000:
            collapsed += find_twins(ours) is not None
            every = nx.vf2pp_all_isomorphisms(graph, graph, "colour")
            right = {tuple(g[v] for v in range(size)) for g in every}
            assert (generated(size, generators), order) == (right, len(right)), seed
    assert collapsed > 80


def test_a_set_of_rivals_has_the_symmetries_of_its_pairs():
    """Some sets are given whole and some pair by pair, so a vertex for each would hide some."""
    as_vertices = 0
    for seed in range(150):
        rng = random.Random(seed)
        n, size = rng.randint(8, 24), rng.randint(3, 6)
        start, step = rng.sample(range(n), size), rng.choice([1, 2, 4, size, size])
        start = start if seed % 2 else range(size)
        sets = [[(p + k) % n for p in start] for k in range(0, n, step)]
        whole = [rng.random() < 0.8 for _ in sets]
        orders = []
        for concise in (True, False):
            circuit = Circuit(lambda: None, 10**6, concise)
            nodes = [circuit.input(0) for _ in range(n)]
            for members, at_once in zip(sets, whole):
                for rivals in [members] if at_once else combinations(members, 2):
                    circuit.at_most_one([nodes[p] for p in rivals], 100)
            circuit.finish()
            as_vertices += "clique" in circuit.labels
            orders.append(Oracle().ask("automorphisms", *circuit.graph(), False)[1])
        assert orders[0] == orders[1], seed
    assert as_vertices > 20


def detected(m):
    m._symmetries.clear()
    m.add_symmetry(sym.detect())
    return m


def colouring(graph, colours):
    m = tv.Model()
    x = m.int_array(len(graph), range(colours))
    m.add([x[a] != x[b] for a, b in graph.edges])
    return detected(m)


def random_colouring(seed):
    rng = random.Random(seed)
    graph, m = with_twins(rng), tv.Model()
    x = [m.int_var(range(5 + seed % 4), helper=rng.random() < 0.1) for _ in graph]
    for clique in nx.find_cliques(graph):
        xs = [x[v] for v in clique]
        m.add(rng.choice([tv.all_different(xs), [p != q for p, q in combinations(xs, 2)]]))
    m.add(rng.choice([[], [], x[0] != 1, x[0] == 2, x[0] != x[1] + 1, sum(x) <= 4 * len(x)]))
    return detected(m)


@pytest.mark.parametrize("seed", range(30))
def test_the_group_is_that_of_the_plain_graph_and_has_the_order_claimed(seed):
    snapshot = snapshot_of(random_colouring(seed))
    ours, plain = (ModelGroup(snapshot, release=release).whole for release in ("", "0.3.0"))
    assert ours.space.moved == plain.space.moved
    claimed = ours.known_size
    for one, other in [(ours, plain), (plain, ours)]:
        group = Handle("group", list(map(to_gap, one.permutations)), None)
        answer = Oracle().ask("members", group, list(map(to_gap, other.permutations)))
        assert all(answer["inside"])
        assert claimed in (None, answer["order"])


def test_an_earlier_checkpoint_gets_the_group_that_its_budget_allowed(monkeypatch):
    first, *others = finding.DETAILS
    monkeypatch.setattr(finding, "DETAILS", (replace(first, budget=900), *others))
    snapshot = snapshot_of(colouring(nx.path_graph(5), 30))
    assert ModelGroup(snapshot).detection.shortfall is None
    with pytest.warns(tv.SymmetryWarning, match="too large"):
        assert ModelGroup(snapshot, release="0.3.0 (0123abcd)").detection.shortfall


def booleans(shape, constrain):
    m = tv.Model()
    m.add(constrain(m.bool_array(shape)))
    return detected(m)


@pytest.mark.parametrize(
    ("build", "order"),
    [
        (lambda: colouring(nx.path_graph(10), 100), 2 * factorial(100)),
        (lambda: colouring(nx.path_graph(200), 30), 2 * factorial(30)),
        (lambda: colouring(nx.cycle_graph(1000), 3), 2000 * 6),
        (lambda: colouring(nx.star_graph(300), 5), factorial(300) * 120),
        (lambda: booleans(1000, lambda x: x.sum() <= 10), factorial(1000)),
        (
            lambda: booleans((32, 32), lambda x: [x.sum(0) == 3, x.sum(1) == 3]),
            2 * factorial(32) ** 2,
        ),
        (lambda: detected(problems.latin(12)), 6 * factorial(12) ** 3),
        (lambda: detected(problems.regular(30, 3)), factorial(30)),
    ],
    ids=["path", "long path", "ring", "star", "sum", "matrix", "latin", "cubic"],
)
def test_a_large_group_comes_with_its_order_and_few_generators(build, order):
    group = ModelGroup(snapshot_of(build())).whole
    assert group.known_size == order
    assert len(group.generators) <= 8


def test_counts_under_large_detected_groups():
    count = booleans(1000, lambda x: x.sum() <= 10).count()
    assert (count.classes, count.total) == (11, sum(comb(1000, k) for k in range(11)))
    assert colouring(nx.path_graph(8), 100).count().total == 100 * 99**7
    count = booleans((32, 32), lambda x: [x.sum(0) == 1, x.sum(1) == 1]).count()
    assert (count.classes, count.total) == (1, factorial(32))


def orbit_size(m, values):
    """`values` has one for each of the model's variables."""
    return ModelGroup(snapshot_of(m)).whole.orbit_size(np.ravel(values).astype(int).tolist())


def test_class_sizes_under_large_declared_groups():
    m = problems.graphs(64)
    cliques = nx.disjoint_union_all([nx.complete_graph(4)] * 16)
    assert orbit_size(m, nx.to_numpy_array(cliques)) == factorial(64) // (24**16 * factorial(16))
    # The cyclic square has 12 * 12 * phi(12) autotopisms.
    m, cyclic = problems.latin(12), np.add.outer(range(12), range(12)) % 12
    assert orbit_size(m, cyclic) == factorial(12) ** 3 // (144 * 4)
    m = tv.Model()
    x = m.bool_array((8, 400))
    m.add_symmetry(sym.rows(x), sym.columns(x))
    blocks = np.arange(400) // 50 == np.arange(8)[:, None]
    assert orbit_size(m, blocks) == factorial(400) // factorial(50) ** 8


@pytest.mark.parametrize(("n", "values"), [(300, 2), (260, 3)])
def test_hundreds_of_copies_that_have_symmetries_of_their_own(n, values):
    """A class is a multiset of the pairs' own classes, of which at most three are not all 0."""
    m = tv.Model()
    x = m.int_array((n, 2), range(values))
    m.add((x.sum(axis=1) > 0).sum() <= 3)
    m.add_symmetry(sym.rows(x), sym.variables(x[0]))
    count = m.count()
    assert f"permutes {n} points" in count.stats.reason
    assert count.classes == comb(comb(values + 1, 2) + 2, 3)
    assert count.total == sum(comb(n, k) * (values**2 - 1) ** k for k in range(4))
