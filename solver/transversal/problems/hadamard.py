from itertools import combinations
from math import comb

from .. import Model, ModelError, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def hadamard(n: int) -> Model:
    """Hadamard matrices of order N, up to permuting and negating rows and columns.

    The entry is -1 where `negative` is 1, and +1 where it is 0.
    """
    at_least(1, n=n)
    if n > 2 and n % 4:
        raise ModelError(f"a Hadamard matrix has order 1, 2 or a multiple of 4, not {n}")
    check_sizes(f"hadamard {n}", variables=n * n, literals=2 * n * n, terms=3 * n * comb(n, 2))
    m = Model()
    negative = m.bool_array((n, n), name="negative")
    # Two rows are orthogonal when their signs differ in half of the columns.
    m.add(2 * (row != other).sum() == n for row, other in combinations(negative, 2))
    for lines in (negative, negative.T):
        m.add_symmetry(sym.rows(lines), sym.values(lines[0]))
    return m
