from collections.abc import Iterable
from itertools import combinations

import numpy as np

from .. import Model, ModelError, any_of, sym
from ..limits import check_sizes
from .family import at_least, family


def _sides(sizes: str | Iterable[int]) -> list[int]:
    try:
        if isinstance(sizes, str):
            return [int(word) for word in sizes.replace(",", " ").split()]
        return list(sizes)
    except (TypeError, ValueError):
        raise ModelError(f"sizes are whole numbers, as in 3,3,2,2,2, not {sizes!r}") from None


@family
def tiling(width: int, height: int, sizes: str | Iterable[int]) -> Model:
    """Squares of the given SIZES, such as 3,3,2,2,2, in a rectangle and not overlapping.

    Up to the rectangle's symmetries and to exchanging equal squares.
    """
    at_least(1, width=width, height=height)
    sides = _sides(sizes)
    if not sides:
        raise ModelError("sizes must list at least one square")
    for side in sides:
        at_least(1, size=side)
        if side > min(width, height):
            raise ModelError(f"a square of side {side} does not fit in {width} by {height}")
    k = len(sides)
    check_sizes(
        f"tiling {width} by {height} with {k:,} squares",
        variables=2 * k,
        literals=2 * k * max(width, height),
        terms=5 * k * (k - 1) + 8 * k * (width + height),
    )
    m = Model()
    corner = m.int_array((k, 2), range(max(width, height)), name="corner")
    size = np.array(sides)[:, None]
    beyond = corner + size
    m.add(beyond <= [width, height])
    for i, j in combinations(range(k), 2):
        m.add(any_of([beyond[i] <= corner[j], beyond[j] <= corner[i]]))

    # The squares that a line crosses fill it, but for the area that is to spare.
    spare = width * height - sum(side * side for side in sides)
    m.add(spare >= 0)
    for axis, (lines, length) in enumerate([(width, height), (height, width)]):
        at = np.arange(lines)
        filled = (size * ((corner[:, [axis]] <= at) & (beyond[:, [axis]] > at))).sum(axis=0)
        m.add(filled <= length, filled >= length - spare)

    m.add_symmetry(sym.lattice(corner, [(0, 0), (width - 1, height - 1)], sizes=sides))
    m.add_symmetry(sym.rows(corner[size[:, 0] == side]) for side in sorted(set(sides)))
    return m
