from itertools import product

from .. import Model, all_different, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def quandles(n: int) -> Model:
    """Quandles of order N, up to isomorphism.

    Row x of `t` is the permutation by which x acts. It fixes x, and is an automorphism.
    """
    at_least(1, n=n)
    check_sizes(f"quandles {n}", variables=n * n, literals=n**3, terms=n**3 * (n * n + n + 5))
    m = Model()
    t = m.int_array((n, n), range(n), name="t")
    for x, action in enumerate(t):
        m.add(all_different(action), action[x] == x)
        m.add(action[t[y, z]] == t[action[y], action[z]] for y, z in product(range(n), repeat=2))
    m.add_symmetry(sym.relabel(t, values=True))
    return m
