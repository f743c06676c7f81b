"""Plain models for the benchmark that are not among the built-in families."""

from __future__ import annotations

from itertools import combinations, product

import transversal as tv
from transversal import problems, sym


def undeclared_design(v: int, k: int, lam: int, r: int) -> tv.Model:
    m = tv.Model()
    a = m.bool_array((v, v * r // k))
    m.add(a.sum(axis=1) == r, a.sum(axis=0) == k)
    m.add((a[i] * a[j]).sum() == lam for i, j in combinations(range(v), 2))
    m.add_symmetry(sym.detect())
    return m


def triangle_free(n: int) -> tv.Model:
    return problems.ramsey(3, n + 1, n)


def without_short_cycles(n: int, edges: int) -> tv.Model:
    """Graphs with no cycle of three or four: two vertices have at most one short path."""
    m = problems.graphs(n)
    a = m["a"]
    paths = a + a @ a
    m.add(paths[u, v] <= 1 for u, v in combinations(range(n), 2))
    m.add(sum(a[u, v] for u, v in combinations(range(n), 2)) == edges)
    return m


def strongly_regular(n: int, degree: int, adjacent: int, apart: int) -> tv.Model:
    """The last two are the numbers of neighbours that a pair of vertices shares."""
    m = problems.regular(n, degree)
    a = m["a"]
    excess = a @ a + (apart - adjacent) * a
    m.add(excess[u, v] == apart for u, v in combinations(range(n), 2))
    return m


def tournaments(n: int) -> tv.Model:
    m = tv.Model()
    beats = m.bool_array((n, n))
    m.add(beats[u, v] + beats[v, u] == int(u != v) for u in range(n) for v in range(u + 1))
    m.add_symmetry(sym.relabel(beats))
    return m


def cycle_sets(n: int) -> tv.Model:
    """Each row is a permutation, and (xy)(xz) = (yx)(yz). The diagonal is then one too."""
    m = tv.Model()
    t = m.int_array((n, n), range(n))
    m.add(map(tv.all_different, (*t, t.diagonal())))
    for (x, y), z in product(combinations(range(n), 2), range(n)):
        m.add(t[t[x, y], t[x, z]] == t[t[y, x], t[y, z]])
    m.add_symmetry(sym.relabel(t, values=True))
    return m


def one_factorisations(n: int) -> tv.Model:
    """Each team's opponent in each round."""
    m = tv.Model()
    opponent = m.int_array((n - 1, n), range(n))
    m.add(tv.all_different([team, *opponent[:, team]]) for team in range(n))
    m.add(tv.inverse(games, games) for games in opponent)
    m.add_symmetry(sym.rows(opponent))

    def renaming(new: list[int]) -> sym.Symmetry:
        return sym.literals(opponent, lambda at, v: ((at[0], new[at[1]]), new[v]))

    m.add_symmetry(renaming([1, 0, *range(2, n)]), renaming([*range(1, n), 0]))
    return m


def resolvable_triples(points: int) -> tv.Model:
    """Kirkman's schoolgirls: each girl's row on each day."""
    rows, days = points // 3, (points - 1) // 2
    m = tv.Model()
    row = m.int_array((points, days), range(rows))
    m.add((row == k).sum(axis=0) == 3 for k in range(rows))
    m.add((one == other).sum() == 1 for one, other in combinations(row, 2))
    m.add_symmetry(sym.rows(row), sym.columns(row), sym.values(row[:, 0]))
    return m
