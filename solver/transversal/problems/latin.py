from .. import Model, all_different, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def latin(n: int) -> Model:
    """Latin squares of order N, up to permutations of rows, columns and symbols."""
    at_least(1, n=n)
    check_sizes(f"latin {n}", variables=n * n, literals=n**3, terms=2 * n * n)
    m = Model()
    a = m.int_array((n, n), range(n), name="a")
    m.add(all_different(line) for line in (*a, *a.T))
    m.add_symmetry(sym.rows(a), sym.columns(a), sym.values(a))
    return m
