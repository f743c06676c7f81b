from itertools import combinations
from math import comb

from .. import Model, any_of
from ..limits import check_sizes
from .family import at_least, family
from .graphs import graphs


@family
def ramsey(s: int, t: int, n: int) -> Model:
    """Graphs on N vertices with no clique of S and no independent set of T, up to isomorphism."""
    at_least(2, s=s, t=t)
    at_least(1, n=n)
    # First, since the subsets of very many vertices take long even to count.
    check_sizes(f"ramsey {s} {t} {n}", variables=n * n, literals=2 * n * n)
    check_sizes(
        f"ramsey {s} {t} {n} has too many subsets of vertices to give each a constraint",
        terms=sum(comb(n, size) * comb(size, 2) for size in (s, t)),
    )
    m = graphs(n)
    for size, exception in ((s, m["a"] == 0), (t, m["a"] == 1)):
        if size > n:
            continue
        rows = exception.tolist()
        m.add(
            any_of([rows[u][v] for u, v in combinations(vertices, 2)])
            for vertices in combinations(range(n), size)
        )
    return m
