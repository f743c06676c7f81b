from itertools import product

from .. import Model, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def semigroups(n: int) -> Model:
    """Semigroups of order N, up to isomorphism and transposition."""
    at_least(1, n=n)
    check_sizes(f"semigroups {n}", variables=n * n, literals=n**3, terms=n**3 * (2 * n + 4))
    m = Model()
    t = m.int_array((n, n), range(n), name="t")
    m.add(t[t[i, j], k] == t[i, t[j, k]] for i, j, k in product(range(n), repeat=3))
    m.add_symmetry(sym.relabel(t, values=True), sym.permute(t, t.T))
    return m
