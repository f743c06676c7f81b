from typing import Any

import numpy as np

from .. import Model, all_different, sym
from ..limits import check_sizes
from .family import at_least, family


def mirrored_permutations(n: int) -> list[list[int]]:
    """Generators of the permutations of 0..n-1 that keep each i opposite n - 1 - i."""
    half = n // 2
    starts = [[n - 1, *range(1, half)], [1, 0, *range(2, half)], [*range(1, half), 0]]
    return [
        [*start, *range(half, n - half), *(n - 1 - i for i in reversed(start))]
        for start in starts[:half]
    ]


def add_reversibility(m: Model, a: Any) -> tuple[Any, Any]:
    """Makes a square of the numbers from 1 reversible. Returns its rows' and columns' offsets.

    Opposite corners of every rectangle have equal sums exactly when each entry is an offset for
    its row plus one for its column. That takes n^2 constraints where the rectangles take n^4.
    """
    n = len(a)
    row, column = (m.int_array(n, range(n * n), name=s, helper=True) for s in ("row", "column"))
    m.add(a == 1 + row[:, None] + column, a + a[::-1, ::-1] == n * n + 1)
    for offset in (row, column):
        ends = offset + offset[::-1]
        m.add(all_different(offset), ends[:, None] == ends)
    return row, column


@family
def reversible(n: int) -> Model:
    """Reversible squares of order N, up to transposition and moving opposite lines together."""
    at_least(1, n=n)
    check_sizes(f"reversible {n}", variables=n * (n + 2), literals=n**3 * (n + 2), terms=13 * n * n)
    m = Model()
    a = m.int_array((n, n), range(1, n * n + 1), name="a")
    m.add(all_different(a))
    row, column = add_reversibility(m, a)

    def joined(*arrays: Any) -> Any:
        return np.concatenate([array.ravel() for array in arrays])

    everything = joined(a, row, column)
    m.add_symmetry(sym.permute(everything, joined(a.T, column, row)))
    for p in mirrored_permutations(n):
        m.add_symmetry(sym.permute(everything, joined(a[p], row[p], column)))
    return m
