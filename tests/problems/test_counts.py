"""Published counts: the OEIS, the papers, and Ivanov's enumeration of designs."""

import tracemalloc
from itertools import product
from math import comb, factorial

import networkx as nx
import pytest

import transversal as tv
from transversal import problems, sym

DESIGNS = {
    (7, 3, 2): 4,
    (8, 4, 3): 4,
    (11, 5, 2): 1,
    (13, 4, 1): 1,
    (6, 3, 8): 13,
    (15, 5, 2): 0,
    (16, 6, 2): 3,
    (13, 3, 1): 2,
    (9, 4, 3): 11,
    (15, 7, 3): 5,
    (10, 5, 4): 21,
    (7, 3, 6): 418,
}
KNOWN = [
    *(("queens", (n,), *c) for n, c in {8: (12, 92), 10: (92, 724), 13: (9233, 73712)}.items()),
    *(("graphs", (n,), c, 2 ** comb(n, 2)) for n, c in {1: 1, 5: 34, 7: 1044, 8: 12346}.items()),
    *(("matrices", (n, n), c, 2 ** (n * n)) for n, c in {3: 36, 4: 317, 5: 5624}.items()),
    ("latin", (4,), 2, 576),
    ("latin", (5,), 2, 161_280),
    ("latin", (6,), 22, 812_851_200),
    ("semigroups", (3,), 18, 113),
    ("semigroups", (4,), 126, 3492),
    ("semigroups", (5,), 1160, 183_732),
    *(("necklaces", (n,), c, 2**n) for n, c in {6: 14, 10: 108, 12: 352}.items()),
    ("graceful", (3,), 4, 96),
    ("graceful", (4,), 15, 1440),
    ("graceful", (5,), 1, 480),
    *(
        ("reversible", (n,), c, c * 2 ** (n + 1) * factorial(n // 2) ** 2)
        for n, c in {4: 3, 8: 10, 12: 42, 16: 35}.items()
    ),
    *(("bibd", design, c, None) for design, c in DESIGNS.items()),
]


@pytest.mark.parametrize(("family", "args", "classes", "total"), KNOWN)
def test_known_counts(family, args, classes, total):
    count = getattr(problems, family)(*args).count()
    assert count.classes == classes
    assert total in (None, count.total)


def test_labelled_steiner_systems():
    assert problems.bibd(9, 3, 1).count().total == 840 * factorial(12)
    assert problems.bibd(13, 3, 1).count().total == 1_197_504_000 * factorial(26)


@pytest.mark.parametrize("method", ["auto", "sbdd", "sbds", "gaplex"])
def test_graph_colourings(method):
    queens = nx.Graph(
        ((r, c), (s, d))
        for r, c, s, d in product(range(5), repeat=4)
        if (r, c) != (s, d) and (r == s or c == d or abs(r - s) == abs(c - d))
    )
    for graph, colours, classes, total in [
        (nx.mycielski_graph(4), 4, (520, 56), 12_480),
        (queens, 5, (2, 1), 240),
    ]:
        for both, expected in enumerate(classes):
            m = problems.colouring(graph, colours, graph_symmetry=bool(both))
            count = m.count(method=method)
            assert (count.classes, count.total) == (expected, total)


def test_graphs_are_the_atlass():
    m = problems.graphs(6)
    found = [nx.from_numpy_array(s[m["a"]]) for s in m.solutions()]
    atlas = [g for g in nx.graph_atlas_g() if len(g) == 6]
    assert len(found) == len(atlas)
    assert all(any(nx.is_isomorphic(g, h) for h in found if h.size() == g.size()) for g in atlas)


def test_the_structure_is_found_in_any_generators():
    m = tv.Model()
    a = m.bool_array((4, 30))
    m.add(a.sum(axis=0) == 2, a.sum(axis=1) == 15)
    rows, columns = [1, 2, 3, 0], [*range(1, 30), 0]
    m.add_symmetry(
        sym.permute(a, a[rows][:, [1, 0, *range(2, 30)]]),
        sym.permute(a, a[[1, 0, 2, 3]][:, columns]),
        sym.permute(a, a[[1, 2, 0, 3]]),
        sym.permute(a, a[[1, 0, 2, 3]]),
    )
    count = m.count()
    # The three perfect matchings on four points are taken 15 times in all.
    assert count.classes == sum(a >= b >= 15 - a - b >= 0 for a in range(16) for b in range(16))
    assert "permutes 4 + 30 points" in count.stats.reason


def test_a_group_from_gap():
    m = tv.Model()
    x = m.bool_array(12)
    m.add(x.sum() == 6)
    m.add_symmetry(sym.gap("MathieuGroup(12)", x))
    assert sorted(s.orbit_size for s in m.solutions()) == [132, 792]


def test_memory_stays_flat_while_solutions_stream():
    m = tv.Model()
    m.bool_array(18)
    tracemalloc.start()
    try:
        assert sum(1 for _ in m.solutions()) == 2**18
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
