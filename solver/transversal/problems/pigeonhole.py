from itertools import combinations

from .. import Model, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def pigeonhole(n: int) -> Model:
    """N interchangeable pigeons in N - 1 holes, no two together. There is no solution."""
    at_least(2, n=n)
    check_sizes(f"pigeonhole {n}", variables=n, literals=n * (n - 1), terms=n * (n - 1))
    m = Model()
    hole = m.int_array(n, range(n - 1), name="hole")
    # all_different would count the holes, and leave symmetry breaking nothing to show.
    m.add(x != y for x, y in combinations(hole, 2))
    m.add_symmetry(sym.variables(hole))
    return m
