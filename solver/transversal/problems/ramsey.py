from itertools import combinations
from math import comb

from .. import Model, ModelError, any_of
from .family import at_least, family
from .graphs import graphs

#: The most pairs of vertices that the constraints may mention in all.
_MOST_PAIRS = 20_000_000


@family
def ramsey(s: int, t: int, n: int) -> Model:
    """Graphs on N vertices with no clique of S and no independent set of T, up to isomorphism."""
    at_least(2, s=s, t=t)
    at_least(1, n=n)
    if sum(comb(n, size) * comb(size, 2) for size in (s, t)) > _MOST_PAIRS:
        raise ModelError(
            f"{n} vertices have too many subsets of {s} and of {t} to give each a constraint"
        )
    m = graphs(n)
    for size, exception in ((s, m["a"] == 0), (t, m["a"] == 1)):
        rows = exception.tolist()
        m.add(
            any_of([rows[u][v] for u, v in combinations(vertices, 2)])
            for vertices in combinations(range(n), size)
        )
    return m
