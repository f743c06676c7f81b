from collections import Counter
from dataclasses import replace
from itertools import chain, combinations

from .. import Model, all_different, sym, table
from ..formats.graph_files import as_graph
from .automorphisms import automorphisms
from .family import family


@family
def subgraph(pattern: object, target: object, *, induced: bool = False) -> Model:
    """Embeddings of the graph PATTERN in the graph TARGET, up to the automorphisms of both.

    Edges go to edges and loops to loops; with induced, nothing else does.
    """
    small, large = (replace(as_graph(graph), colours={}) for graph in (pattern, target))
    m = Model()
    image = m.int_array(small.order, range(max(large.order, 1)), name="image")
    m.add(all_different(image), small.order <= large.order)
    arcs = [*large.edges, *((v, u) for u, v in large.edges)]
    m.add(table(image[[u, v]], arcs) for u, v in small.edges)
    if induced:
        apart = set(combinations(range(small.order), 2)).difference(small.edges)
        m.add(~table(image[[u, v]], arcs) for u, v in sorted(apart))

    needed, degree = Counter(chain(*small.edges)), Counter(chain(*large.edges))
    loops = set(large.loops)
    for v, x in enumerate(image):
        looped = {True} if v in small.loops else {False} if induced else {False, True}
        fit = (w for w in range(large.order) if degree[w] >= needed[v] and (w in loops) in looped)
        m.add(table([x], [[w] for w in fit]))

    m.add_symmetry(sym.permute(image, image[p]) for p in automorphisms(small))
    m.add_symmetry(sym.map_values(image, dict(enumerate(p))) for p in automorphisms(large))
    return m
