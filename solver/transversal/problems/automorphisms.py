"""A graph's automorphisms, from GAP."""

from __future__ import annotations

from ..formats.graph import Graph
from ..groups.oracle import Oracle, from_gap


def automorphisms(graph: Graph) -> list[list[int]]:
    """Generators, as lists of images. They keep loops, and lists of allowed colours."""
    if not graph.order:
        return []
    neighbours: list[list[int]] = [[] for _ in range(graph.order)]
    for u, v in graph.edges:
        neighbours[u].append(v + 1)
        neighbours[v].append(u + 1)
    loops = set(graph.loops)
    kinds: dict[object, int] = {}
    colours = [
        kinds.setdefault((v in loops, graph.colours.get(v)), len(kinds)) for v in range(graph.order)
    ]
    return [from_gap(g) for g in Oracle().ask("graph_automorphisms", neighbours, colours)]
