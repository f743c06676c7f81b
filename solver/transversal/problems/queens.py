from .. import Model, all_different, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def queens(n: int) -> Model:
    """N queens that do not attack each other, up to the board's symmetries."""
    at_least(1, n=n)
    check_sizes(f"queens {n}", variables=n, literals=n * n, terms=9 * n)
    m = Model()
    q = m.int_array(n, range(n), name="q")
    for slope in (-1, 0, 1):
        m.add(all_different(q[i] + slope * i for i in range(n)))
    m.add_symmetry(sym.board(q))
    return m
