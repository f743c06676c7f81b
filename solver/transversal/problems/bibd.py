from itertools import combinations
from math import comb

from .. import Model, ModelError, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def bibd(v: int, k: int, lam: int) -> Model:
    """Block designs: V points, blocks of K, each pair in LAM blocks; up to isomorphism."""
    at_least(2, k=k)
    at_least(k, v=v)
    at_least(1, lam=lam)
    r, odd_points = divmod(lam * (v - 1), k - 1)
    b, odd_blocks = divmod(v * r, k)
    if odd_points or odd_blocks:
        raise ModelError(
            f"no ({v},{k},{lam}) design exists: the number of blocks through a point, "
            "λ(v-1)/(k-1), and of all blocks, v/k times that, must be whole"
        )
    check_sizes(
        f"bibd {v} {k} {lam}", variables=v * b, literals=2 * v * b, terms=3 * b * comb(v, 2)
    )
    m = Model()
    a = m.bool_array((v, b), name="a")
    m.add(a.sum(axis=1) == r, a.sum(axis=0) == k)
    m.add((a[i] * a[j]).sum() == lam for i, j in combinations(range(v), 2))
    m.add_symmetry(sym.rows(a), sym.columns(a))
    return m
