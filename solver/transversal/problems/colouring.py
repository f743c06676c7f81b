import warnings
from collections import defaultdict

from .. import Model, sym, table
from ..formats.graph_files import as_graph
from .automorphisms import automorphisms
from .family import at_least, family


@family
def colouring(graph: object, colours: int, *, graph_symmetry: bool = False) -> Model:
    """Proper colourings of a graph (a DIMACS or graph6 file), up to renaming the colours."""
    at_least(1, colours=colours)
    g = as_graph(graph)
    m = Model()
    c = m.int_array(g.order, range(colours), name="c")
    m.add(c[u] != c[v] for u, v in g.edges)
    if g.loops:
        vertex = g.labels[g.loops[0]] if g.labels else g.loops[0] + 1
        warnings.warn(f"vertex {vertex} has a loop, so no colouring is proper", stacklevel=2)
        m.add(False)
    m.add(table([c[v]], [[colour] for colour in allowed]) for v, allowed in g.colours.items())
    # Two colours are interchangeable if the same vertices may take them.
    alike = defaultdict(list)
    for colour in range(colours):
        alike[tuple(colour in allowed for allowed in g.colours.values())].append(colour)
    m.add_symmetry(sym.values(c, values) for values in alike.values())
    if graph_symmetry:
        m.add_symmetry(sym.permute(c, c[images]) for images in automorphisms(g))
    return m
