from .. import Model, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def graphs(n: int) -> Model:
    """Simple graphs on N vertices, up to isomorphism."""
    at_least(1, n=n)
    check_sizes(f"graphs {n}", variables=n * n, literals=2 * n * n, terms=2 * n * n)
    m = Model()
    a = m.bool_array((n, n), name="a")
    m.add(a == a.T, a.diagonal() == 0)
    m.add_symmetry(sym.relabel(a))
    return m
