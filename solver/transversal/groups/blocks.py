"""A group with interchangeable columns, laid out in rows for the kernel's block walk."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import factorial, prod
from typing import NamedTuple

from transversal_bridge import Handle

from ..lazy import cached_property
from .literal_group import Action, LiteralGroup
from .oracle import from_gap, to_gap

#: Interchangeable columns. Each is a list of variables, with one for each row.
ColumnFamily = list[list[int]]


class Element(NamedTuple):
    """A symmetry, as the points that it moves and their images."""

    #: If true, the points are variables' positions and it keeps every value. If not, they are
    #: literals.
    on_variables: bool
    moved: list[int]
    images: list[int]


def find_families(group: LiteralGroup, adjacent: bool) -> list[ColumnFamily]:
    """The group's families of interchangeable columns.

    With `adjacent`, a family counts only if each of its rows is consecutive in the present order.
    """
    space = group.space
    if not group.respects_variables or group.keeps_variables:
        return []
    if group.keeps_values:
        action, owners = group.on_variables, list(range(len(space.moved)))
    else:
        action, owners = group.on_literals, space.owners
    found = group.oracle.ask("interchangeable_columns", action.handle, to_gap(owners), adjacent)
    families = []
    for columns in found:
        # Rows go by the first column's order, and columns by their first row's.
        rows = sorted(set(zip(*([owners[p - 1] for p in column] for column in columns))))
        families.append([[space.moved[i] for i in column] for column in sorted(zip(*rows))])
    return families


def family_rows(group: LiteralGroup, families: list[ColumnFamily]) -> list[tuple[int, list[int]]]:
    """Each row, with its family's number. A variable in no family is a family of its own."""
    rows = [(f, list(row)) for f, columns in enumerate(families) for row in zip(*columns)]
    placed = {x for _, row in rows for x in row}
    loose = [x for x in group.space.moved if x not in placed]
    rows += [(f, [x]) for f, x in enumerate(loose, len(families))]
    return sorted(rows, key=lambda row: group.space.position[row[1][0]])


class Blocks:
    """The tables for the block walk. The group's literals must already run row by row.

    A row's variables have equally many values, though perhaps not the same ones, so values are
    matched by their rank in the domain. A pair is a row together with a rank.
    """

    def __init__(self, group: LiteralGroup, families: list[ColumnFamily]) -> None:
        self.group = group
        self._columns = families
        space = group.space
        rows = family_rows(group, families)
        self.families = [family for family, _ in rows]
        self.widths = [len(row) for _, row in rows]
        self._rows = [row for _, row in rows]
        assert [x for row in self._rows for x in row] == space.moved
        self._first_pair = [0, *accumulate(len(space.domains[row[0]]) for row in self._rows)]

        literals = [
            [to_gap(p for x in column for p in space.span(x)) for column in columns]
            for columns in families
        ]
        quotient = Handle("column_quotient", group.bare_handle, literals, space.degree)
        #: What the subgroup that preserves the families does to the pairs.
        self.quotient = Action(Handle("quotient_group", quotient), self._first_pair[-1])
        #: One permutation of the literals for each other coset of that subgroup.
        self.cosets = [
            from_gap(g) for g in group.oracle.ask("quotient_cosets", quotient, space.degree)
        ]
        sortings = prod(factorial(len(columns)) for columns in families)
        rest = group.oracle.ask("order", self.quotient.handle)
        group.known_size = sortings * rest * (1 + len(self.cosets))

    @cached_property
    def value_permutations(self) -> int:
        """In how many ways the group can permute the first row's values."""
        if self.group.keeps_values:
            return 1
        pairs = to_gap(range(self._first_pair[1]))
        return int(self.group.oracle.ask("induced_order", self.quotient.handle, pairs))

    def column_swaps(self) -> Iterator[Element]:
        """The swaps of neighbouring columns."""
        domains = self.group.space.domains
        for columns in self._columns:
            for left, right in pairwise(columns):
                swap = zip(left + right, right + left)
                yield self._element([(x, y, range(len(domains[x]))) for x, y in swap])

    def implied(self) -> Iterator[Element]:
        """Other elements whose lex constraints are worth propagating."""
        first, rows = self._first_pair, self._rows
        row_of = [r for r in range(len(rows)) for _ in range(first[r], first[r + 1])]
        lean = self.group.oracle.ask("implied_elements", self.quotient.handle, 0)
        for moved, images in lean:
            image = dict(zip(from_gap(moved), from_gap(images)))
            moves = []
            for r in sorted({row_of[p] for p in image}):
                targets = [image.get(p, p) for p in range(first[r], first[r + 1])]
                s = row_of[targets[0]]
                ranks = [q - first[s] for q in targets]
                moves += [(x, y, ranks) for x, y in zip(rows[r], rows[s])]
            yield self._element(moves)
        for coset in self.cosets:
            moved = [p for p, q in enumerate(coset) if p != q]
            yield Element(False, moved, [coset[p] for p in moved])

    def _element(self, moves: Sequence[tuple[int, int, Sequence[int]]]) -> Element:
        """Each move takes the k-th literal of x to the ranks[k]-th of y.

        Values can be compared in place of ranks only where every value stays what it was.
        """
        space = self.group.space
        plain = all(
            space.domains[x] == space.domains[y] and all(k == j for k, j in enumerate(ranks))
            for x, y, ranks in moves
        )
        if plain:
            pairs = [(space.position[x], space.position[y]) for x, y, _ in moves]
        else:
            pairs = [
                (p, space.span(y)[k]) for x, y, ranks in moves for p, k in zip(space.span(x), ranks)
            ]
        pairs = sorted((p, q) for p, q in pairs if p != q)
        return Element(plain, [p for p, _ in pairs], [q for _, q in pairs])
