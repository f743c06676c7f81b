import numpy as np

from .. import Model, ModelError, inverse, sym
from ..limits import check_sizes
from .family import at_least, family
from .reversible import add_reversibility, mirrored_permutations


@family
def most_perfect(n: int) -> Model:
    """Most-perfect magic squares of order N, up to the symmetries of the reversible squares.

    The number k + 1 stands in the cell place[k], with the cells numbered row by row from 0.
    """
    at_least(4, n=n)
    if n % 4:
        raise ModelError(f"a most-perfect square's order is a multiple of 4, not {n}")
    check_sizes(f"most-perfect {n}", variables=2 * n * (n + 1), literals=n**4, terms=20 * n * n)
    half, pair = n // 2, n * n + 1
    m = Model()
    place = m.int_array(n * n, range(n * n), name="place")
    a = m.int_array((n, n), range(1, pair), name="a", helper=True)
    m.add(inverse(place, a - 1))
    # The sums of the rows, columns and diagonals follow from these two.
    dominoes = a + np.roll(a, 1, axis=0)
    m.add(dominoes + np.roll(dominoes, 1, axis=1) == 2 * pair)
    m.add(a + np.roll(a, half, axis=(0, 1)) == pair)

    # So does this: exchange every black cell of the chessboard with its complement, reverse the
    # second half of the rows and of the columns, and the square is reversible.
    cells = np.arange(n * n).reshape(n, n)
    black = np.indices((n, n)).sum(axis=0) % 2 == 1
    folded = [*range(half), *reversed(range(half, n))]
    link = np.where(black, np.roll(cells, half, axis=(0, 1)), cells)[np.ix_(folded, folded)]
    add_reversibility(m, a.ravel()[link])
    for image in (link.T, *(link[p] for p in mirrored_permutations(n))):
        m.add_symmetry(sym.map_values(place, dict(zip(link.ravel().tolist(), image.flat))))
    return m
