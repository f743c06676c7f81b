"""The ways to read a group's form as lines, and the order of the variables that each gives.

A line is the variables whose tuples differ only in the last point.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import accumulate, pairwise, permutations, product
from typing import NamedTuple

import numpy as np

from .cell_form import CellForm, Ints, TupleArray


class Reading(NamedTuple):
    #: The root sorts, in the order that their points come in a tuple.
    roots: tuple[int, ...]
    #: How far to rotate the parts of a tuple that come from one root.
    turn: int = 0
    #: "lines" goes line by line. "pair" interleaves what the first two points name, and "shells"
    #: takes all that the first k points name before any more.
    weave: str = "lines"
    #: Shorter tuples, such as a table's diagonal, come before all longer ones.
    short_first: bool = False


class Lines:
    """A form's arrays, with their columns in a reading's order."""

    def __init__(
        self, form: CellForm, reading: Reading, one_hot: Collection[frozenset[int]] = ()
    ) -> None:
        """Exactly one Boolean is true in each set of `one_hot`. Its ones must come first."""
        self.form = form
        self.reading = reading
        self.arrays = [
            self._with_choices(self._with_alphabet(self._rearranged(array)), one_hot)
            for array in form.arrays
        ]
        ranked = np.lexsort(self._keys().T[::-1])
        owners = np.concatenate([form.variables(array) for array in self.arrays])
        rows = ranked[np.sort(np.unique(owners[ranked], return_index=True)[1])]
        ends = [0, *accumulate(len(array.tuples) for array in self.arrays)]
        #: For each array, one row for each of its variables.
        self.rows = [rows[(a <= rows) & (rows < b)] - a for a, b in pairwise(ends)]
        literals = [own for a in self.arrays for own in np.hstack([a.plain, a.named])]
        ordered = np.concatenate([literals[row] for row in rows])
        #: The variables' positions in the form's space, in the reading's order.
        self.order: list[int] = list(dict.fromkeys(form.owners[ordered[ordered >= 0]].tolist()))

    @property
    def leaves_ties(self) -> bool:
        """Whether a line of values that are points, or a plane of lines, can hold a matching.

        All the orders of a matching tie, unless a second is read along with it.
        """
        return any(
            len(_indices(self.form, array)) > 2
            or (array.named.size and self.form.parents[array.value_sorts[0]] != array.tuples[0, -1])
            for array in self.arrays
        )

    @property
    def has_distinct_values(self) -> bool:
        """Whether it can matter which values come first. Those of a table go as its indices do."""
        form, arrays = self.form, self.arrays
        if any(a.value_sorts[0] in form.sort_of[a.tuples[0]] for a in arrays):
            return False
        return any(a.plain.shape[1] + bool(a.named.size) > 1 for a in arrays)

    def _rearranged(self, array: TupleArray) -> TupleArray:
        form, roots = self.form, self.reading.roots
        points = array.tuples[0].tolist()
        signs = _value_signs(form, array)

        def below(parent: int) -> list[list[int]]:
            """The parts whose sorts belong to a point, from last to first."""
            sorts = {part[0]: int(form.sort_of[points[part[0]]]) for part in array.parts}
            parts = [part for part in array.parts if form.parents[sorts[part[0]]] == parent]
            ordered = []
            for sort in roots if parent < 0 else form.children[parent]:
                own = [part for part in parts if sorts[part[0]] == sort]
                turn = self.reading.turn % max(len(own), 1)
                ordered += own[turn:] + own[:turn]
            ordered.sort(key=lambda part: part[0] not in signs)
            return ordered[::-1]

        parts, pending = [], below(-1)
        while pending:  # each part is followed by those below it
            parts.append(pending.pop())
            pending += below(points[parts[-1][0]])
        columns = [column for part in parts for column in part]
        parts = [[columns.index(column) for column in part] for part in parts]
        return array._replace(parts=parts, tuples=array.tuples[:, columns])

    def _with_alphabet(self, array: TupleArray) -> TupleArray:
        """If the last point is a sign that swaps two values, those become its points."""
        form, last = self.form, array.tuples.shape[1] - 1
        sorts = form.sort_of[array.tuples[:, last]]
        if array.named.size or not last or last not in _value_signs(form, array):
            return array
        swapped = np.flatnonzero(array.plain[0] != array.plain[_flipped(form, array, last)])
        if len(swapped) != 2 or form.parents[sorts[0]] != array.tuples[0, last - 1]:
            return array
        rows = form.places(array.tuples[:, last]) == 0
        plain = array.plain[rows]
        return TupleArray(
            array.parts[:-1],
            array.tuples[rows, :last],
            np.delete(plain, swapped, axis=1),
            sorts[rows],
            plain[:, swapped],
        )

    def _with_choices(self, array: TupleArray, one_hot: Collection[frozenset[int]]) -> TupleArray:
        """If Booleans choose one of a point's children, they are read as a single variable."""
        form, last = self.form, array.tuples.shape[1] - 1
        sort = form.sort_of[array.tuples[0, last]]
        if not (one_hot and last and form.parents[sort] == array.tuples[0, last - 1]):
            return array
        owners = form.variables(array)
        ones = form.values[array.plain] == 1
        if (
            array.named.size
            or len(set(owners.tolist())) < len(owners)
            or not ones.all(axis=0).any()
        ):
            return array
        rows = np.lexsort(array.tuples.T[::-1]).reshape(-1, form.sizes[sort])
        if not all(frozenset(own) in one_hot for own in owners[rows].tolist()):
            return array
        tuples = array.tuples[rows[:, 0]]
        return TupleArray(
            array.parts[:-1],
            tuples[:, :last],
            array.plain[rows[:, 0], :0],
            form.sort_of[tuples[:, last]],
            array.plain[ones][rows],
        )

    def _keys(self) -> Ints:
        """A row for each tuple. Sorting them gives the order."""
        form, reading = self.form, self.reading
        indices = [_indices(form, array) for array in self.arrays]
        length = max(1, *map(len, indices))
        priority = np.full(len(form.sizes), len(reading.roots))
        priority[list(reading.roots)] = range(len(reading.roots))
        keys = []
        for number, (array, columns) in enumerate(zip(self.arrays, indices)):
            points = array.tuples[:, columns].T
            absent = np.full(len(array.tuples), -1)
            padding = [absent] * (length + 1 - len(columns))
            sorts = [*priority[form.sort_of[points]], *padding]
            places = [*form.places(points), *padding]
            key = [absent + len(columns)] * reading.short_first
            if reading.weave == "pair":
                key += [sorts[0], np.maximum(places[0], 1), sorts[1], places[1], places[0]]
            elif reading.weave == "shells":
                leading = places[: max(2, length - 1)]
                key += [sorts[0], *np.sort(leading, axis=0)[:0:-1], *leading]
            for k in range(length):
                key += [absent + number] * (k == length - 1) + [sorts[k], places[k]]
            # Of a variable's tuples, take the one whose signs are all the first of their two.
            keys.append(np.array([*key, form.places(array.tuples).sum(axis=1)]).T)
        return np.vstack(keys)


def _flipped(form: CellForm, array: TupleArray, column: int) -> int:
    """The row that differs from the first only in one sign."""
    wanted = array.tuples[0].copy()
    wanted[column] += 1 - 2 * form.places(wanted[column])
    return int((array.tuples == wanted).all(axis=1).argmax())


def _value_signs(form: CellForm, array: TupleArray) -> list[int]:
    """The columns of signs that move a variable's values, and not the variable."""
    owners = form.variables(array)
    return [
        column
        for column, sort in enumerate(form.sort_of[array.tuples[0]].tolist())
        if form.sizes[sort] == 2 and owners[_flipped(form, array, column)] == owners[0]
    ]


def _indices(form: CellForm, array: TupleArray) -> list[int]:
    signs = _value_signs(form, array)
    return [column for column in range(array.tuples.shape[1]) if column not in signs]


def readings(form: CellForm) -> Iterator[Reading]:
    """The readings that may be best. Those that follow the order of the variables come first."""
    used: dict[int, int] = {}
    joined: set[int] = set()
    turns, lengths = 1, []
    for array in form.arrays:
        indices = _indices(form, array)
        sorts = [
            sort
            for part in array.parts
            if part[0] in indices
            and form.parents[sort := int(form.sort_of[array.tuples[0, part[0]]])] < 0
        ]
        used = dict.fromkeys(sorts, int(form.variables(array).min())) | used
        joined.update(sorts if len(set(sorts)) > 1 else ())
        # If a variable has its tuple both ways round, turning changes nothing.
        if len(array.tuples) == len(set(form.variables(array).tolist())) << (
            len(array.tuples.T) - len(indices)
        ):
            turns = max([turns, *map(sorts.count, sorts)])
        lengths.append(len(indices))
    roots = [sort for sort, parent in enumerate(form.parents) if parent < 0]
    roots.sort(key=lambda sort: (used.get(sort, -1), form.sizes[sort]))
    free = [sort for sort in roots if sort in joined]
    if len(free) <= 3:
        orders = list(permutations(free))
    else:
        orders = [(*free[:k], *free[k + 1 :], free[k]) for k in range(len(free))][::-1][:6]
    weaves = ["lines", "pair", "shells"] if max(lengths) > 1 else ["lines", "shells"]
    shorter = [False, True][: len(set(lengths))]
    for weave, short_first, turn, order in product(weaves, shorter, range(min(turns, 3)), orders):
        placed = iter(order)
        yield Reading(
            tuple(next(placed) if sort in joined else sort for sort in roots),
            turn,
            weave,
            short_first,
        )
