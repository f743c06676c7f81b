"""The triangle graphs of Gent, Kelsey, Linton and Roney-Dougal, "Symmetry and consistency".

Level 0 is a triangle, and each further level hangs a triangle on every vertex of degree 2. So the
graph is three binary trees with siblings joined. Vertices are numbered in pre-order, tree by tree,
and named A, A1, A11, ..., B, ..., C, ... by their paths.
"""

from __future__ import annotations

from itertools import combinations

from .. import Model, sym
from ..errors import ModelError
from ..expressions.expression import Var
from ..flat.domain import integer
from .family import at_least, family

SYMMETRIES = ("full", "graph", "none")
#: Each level doubles the graph, and the work of declaring its symmetries.
_DEEPEST = 12


def _paths(level: int, symmetry: str) -> list[str]:
    at_least(0, level=level)
    if level > _DEEPEST:
        raise ModelError(f"level must be at most {_DEEPEST}, not {level}")
    if symmetry not in SYMMETRIES:
        raise ModelError(f"symmetry is one of {', '.join(SYMMETRIES)}, not {symmetry!r}")
    paths = layer = ["A", "B", "C"]
    for _ in range(level):
        layer = [path + child for path in layer for child in "12"]
        paths = paths + layer
    return sorted(paths)


def _triangles(x: dict[str, Var]) -> list[tuple[str, str, str]]:
    return [("A", "B", "C"), *((p, p + "1", p + "2") for p in x if p + "1" in x)]


def _add_automorphisms(m: Model, x: dict[str, Var], roots: str) -> None:
    """Exchanges of sibling subtrees, and of the trees at `roots`."""

    def subtree(path: str) -> list[Var]:
        return [x[path], *subtree(path + "1"), *subtree(path + "2")] if path in x else []

    # The other triangles' flips are conjugates of those on a leftmost branch.
    leftmost = [t[1:] for t in _triangles(x)[1:] if t[0][0] in "AB" and "2" not in t[0]]
    for p, q in [*combinations(roots, 2), *leftmost]:
        m.add_symmetry(sym.permute(subtree(p) + subtree(q), subtree(q) + subtree(p)))


@family
def triangles(level: int, variant: int = 3, *, symmetry: str = "full") -> Model:
    """Colourings of a graph of nested triangles: a benchmark for path consistency.

    In variant 1 the outermost vertices take colours 1..2 and the rest 1..4, which is impossible.
    Variant 2 also lets the central vertex A take 5. In variant 3 every vertex takes 1..3.
    The symmetry is "full" (automorphisms and colours), "graph" or "none".
    """
    paths = _paths(level, symmetry)
    if integer(variant, "variant") not in (1, 2, 3):
        raise ModelError(f"variant is 1, 2 or 3, not {variant}")

    def colours(path: str) -> int:
        if variant == 3:
            return 3
        if variant == 2 and path == "A":
            return 5
        return 2 if len(path) > level else 4

    m = Model()
    x = {path: m.int_var(range(1, colours(path) + 1), name=path) for path in paths}
    m.add(x[p] != x[q] for triangle in _triangles(x) for p, q in combinations(triangle, 2))
    if symmetry != "none":
        _add_automorphisms(m, x, "BC" if variant == 2 else "ABC")
    if symmetry == "full":
        for alike in [[1, 2, 3]] if variant == 3 else [[1, 2], [3, 4]]:
            if takers := [x[path] for path in paths if colours(path) >= alike[-1]]:
                m.add_symmetry(sym.values(takers, alike))
    return m


@family
def sum_triangles(level: int, *, symmetry: str = "full") -> Model:
    """Values 1..4 on a graph of nested triangles: a benchmark for singleton consistency.

    Each outermost triangle sums to 3 or 12, and every other to 3, 4 or 12.
    The symmetry is "full" or "graph" (both are the automorphisms), or "none".
    """
    paths = _paths(level, symmetry)
    m = Model()
    x = {path: m.int_var(range(1, 5), name=path) for path in paths}
    for p, q, r in _triangles(x):
        total = x[p] + x[q] + x[r]
        extreme = (total == 3) | (total == 12)
        m.add(extreme if len(r) > level else extreme | (total == 4))
    if symmetry != "none":
        _add_automorphisms(m, x, "ABC")
    return m
