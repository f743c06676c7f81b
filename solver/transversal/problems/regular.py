from .. import Model, ModelError
from ..limits import check_sizes
from .family import at_least, family
from .graphs import graphs


@family
def regular(n: int, k: int) -> Model:
    """Graphs on N vertices that all have degree K, connected or not, up to isomorphism."""
    at_least(1, n=n)
    at_least(0, k=k)
    if k >= n:
        raise ModelError(f"a vertex has at most n - 1 = {n - 1} neighbours, so k cannot be {k}")
    if n * k % 2:
        raise ModelError(
            f"the degrees add up to twice the edges, so {n} and {k} cannot both be odd"
        )
    check_sizes(f"regular {n} {k}", variables=n * n, literals=2 * n * n, terms=3 * n * n)
    m = graphs(n)
    m.add(m["a"].sum(axis=1) == k)
    return m
