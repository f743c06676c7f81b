"""A group as permutations of a few points, with each variable named by a tuple of them.

gap_lib's cells.g finds and proves the form. docs/walks.md explains its words.
"""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from transversal_bridge import Handle

from ..lazy import cached_property
from .literal_group import LiteralGroup
from .literals import LiteralSpace
from .oracle import to_gap

Ints = NDArray[np.int64]

#: The walk spends a step on each value below a variable's own, so larger domains suit it badly.
_MOST_VALUES = 256
_MOST_LITERALS = 500_000


class TupleArray(NamedTuple):
    """An orbit of variables. It has a row for each tuple, and a variable may have several."""

    #: The columns of `tuples`, in groups within which the order does not matter.
    parts: list[list[int]]
    tuples: Ints
    #: A literal for each plain label.
    plain: Ints
    #: The sort whose points are values, or -1.
    value_sorts: Ints
    #: A literal for each point of that sort, or -1 for a point that is in the tuple.
    named: Ints


def form_handle(group: LiteralGroup, small: int) -> Handle | None:
    """The search for the group's form, in GAP. It finds none if the order is at most `small`."""
    space = group.space
    sizes = [len(space.domains[x]) for x in space.moved]
    if group.trivial or space.degree > _MOST_LITERALS or max(sizes) > _MOST_VALUES:
        return None
    return Handle("cell_form", group.bare_handle, to_gap(space.owners), small)


def find_form(group: LiteralGroup, descending: bool, small: int) -> CellForm | None:
    handle = form_handle(group, small)
    tables = handle and group.oracle.ask("cell_tables", handle)
    return CellForm(group.space, tables, descending) if tables else None


class CellForm:
    """Its literals are numbered as in `space`, and its points sort by sort.

    A sort's points are put in the order of the values that they stand for, or else of their first
    variables. A last sort of one point names the variables that no other point does.
    """

    def __init__(self, space: LiteralSpace, tables: dict[str, Any], descending: bool) -> None:
        self.space = space
        self.order: int = tables["order"]
        self.idle: int = tables["idle"]
        self.sizes: list[int] = [*tables["sizes"], 1]
        self.first = np.array([0, *accumulate(self.sizes)])
        self.sort_of = np.repeat(np.arange(len(self.sizes)), self.sizes)
        self.values = np.array([v for x in space.moved for v in space.values(x)], dtype=np.int64)
        #: Each literal's variable, as its position in `space`.
        self.owners = np.repeat(
            np.arange(len(space.moved)), np.diff(space.first[: len(space.moved) + 1])
        )

        shift = space.degree + 1
        self.arrays = [self._read(array, shift) for array in tables["arrays"]]
        number = self._numbering(-self.values if descending else self.values)
        self.arrays = [self._moved(array, number) for array in self.arrays]
        #: By sort, the point that it belongs to, or -1.
        self.parents = [int(number[p - shift]) if p else -1 for p in (*tables["parents"], None)]
        #: For each coset, an element's images of the literals and of the points. The group does not
        #: act on the points of a sort of two, which have -1.
        self.cosets: list[tuple[Ints, Ints]] = []
        for images in map(np.array, tables["cosets"]):
            points = np.full(len(number), -1)
            points[number[:-1]] = number[images[space.degree :] - shift]
            points[np.repeat(self.sizes, self.sizes) <= 2] = -1
            self.cosets.append((images[: space.degree] - 1, points))

    def places(self, points: Ints) -> Ints:
        """Each point's number within its sort."""
        return np.asarray(points - self.first[self.sort_of[points]])

    def variables(self, array: TupleArray) -> Ints:
        """The position in `space` of each row's variable."""
        return np.asarray(self.owners[np.hstack([array.plain, array.named]).max(axis=1)])

    @cached_property
    def children(self) -> list[list[int]]:
        """By point, the sorts that belong to it."""
        children: list[list[int]] = [[] for _ in self.sort_of]
        for sort, parent in enumerate(self.parents):
            if parent >= 0:
                children[parent].append(sort)
        return children

    @cached_property
    def neighbour_swaps(self) -> list[Ints]:
        """On the literals, the swap of each point with the next of its sort; and the cosets."""
        swaps = []
        for start, end in pairwise(self.first.tolist()):
            for p in range(start, end - 1):
                images = np.arange(len(self.sort_of))
                pairs = [(p, p + 1)]
                for a, b in pairs:
                    images[[a, b]] = b, a
                    for one, other in zip(self.children[a], self.children[b]):
                        pairs += zip(self._points(one), self._points(other))
                swaps.append(self._on_literals(images))
        return swaps + [g for g, _ in self.cosets]

    def _points(self, sort: int) -> range:
        return range(self.first[sort], self.first[sort + 1])

    def _on_literals(self, images: Ints) -> Ints:
        literals = np.arange(self.space.degree)
        for array in self.arrays:
            image = self._moved(array, images)
            literals[image.plain] = array.plain
            literals[image.named[image.named >= 0]] = array.named[array.named >= 0]
        return literals

    def _read(self, array: dict[str, Any], shift: int) -> TupleArray:
        tuples, plain, points, literals = (
            np.array(array[key], dtype=np.int64) for key in ("tuples", "plain", "points", "named")
        )
        tuples, points, rows = tuples - shift, points - shift, len(tuples)
        parts = [list(range(*ends)) for ends in pairwise([0, *accumulate(array["parts"])])]
        if not parts:
            parts, tuples = [[0]], np.full((rows, 1), len(self.sort_of) - 1)
        sorts = self.sort_of[points[:, 0]] if points.size else np.full(rows, -1)
        named = np.full((rows, self.sizes[sorts[0]] if points.size else 0), -1)
        np.put_along_axis(named, self.places(points), literals - 1, axis=1)
        return TupleArray(parts, tuples, plain - 1, sorts, named)

    def _moved(self, array: TupleArray, images: Ints) -> TupleArray:
        """The array with its points renamed, and its rows in the order of their tuples."""
        tuples, sorts, named = images[array.tuples], array.value_sorts, array.named
        for part in array.parts:
            if len(part) > 1:
                tuples[:, part] = np.sort(tuples[:, part], axis=1)
        if named.size:
            points = images[self.first[sorts][:, None] + np.arange(named.shape[1])]
            sorts, named = self.sort_of[points[:, 0]], np.empty_like(named)
            np.put_along_axis(named, self.places(points), array.named, axis=1)
        rows = np.lexsort(tuples.T[::-1])
        return TupleArray(array.parts, tuples[rows], array.plain[rows], sorts[rows], named[rows])

    def _numbering(self, values: Ints) -> Ints:
        """A new number for each point. Values must line up for a run of them to be counted."""
        as_value: dict[int, int] = {}
        variables: list[list[int]] = [[] for _ in self.sort_of]
        as_sign: dict[int, int] = {}
        for array in self.arrays:
            owners = self.variables(array)
            rows = np.lexsort((*array.tuples.T[::-1], owners))
            labelled = values[np.hstack([array.plain, array.named])[rows, 0]]
            for points, x, value in zip(
                *(a.tolist() for a in (array.tuples[rows], owners[rows], labelled))
            ):
                for p in points:
                    variables[p].append(x)
                    as_sign.setdefault(p, value)
            row, place = np.nonzero(array.named[rows] >= 0)
            points = self.first[array.value_sorts[rows][row]] + place
            points, earliest = np.unique(points, return_index=True)
            literals = array.named[rows][row[earliest], place[earliest]]
            as_value = dict(zip(points.tolist(), values[literals].tolist())) | as_value
        ranked = sorted(
            range(len(self.sort_of)),
            key=lambda p: (
                self.sort_of[p],
                as_value.get(p, 0),
                sorted(variables[p]),
                as_sign.get(p, 0),
            ),
        )
        return np.argsort(ranked)
