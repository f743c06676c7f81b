"""The values that a few small constraints leave for some helpers, as a table of what is beside."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from math import prod
from typing import NamedTuple

from .evaluation import Evaluation, is_met
from .item import Constraint, FlatModel
from .table import Row

#: Steps of evaluation, for one table and for all of them.
_MOST_FOR_ONE, _MOST_FOR_ALL = 50_000, 1_000_000


class Function(NamedTuple):
    scope: list[int]
    #: For each row of the scope in which the constraints can hold, the helpers' values.
    values: dict[Row, Row]
    #: They can hold in every row.
    total: bool


class Tabulator:
    def __init__(self, flat: FlatModel, poll: Callable[[], None]) -> None:
        self.flat = flat
        self.poll = poll
        self.budget = _MOST_FOR_ALL

    def function(
        self, helpers: Sequence[int], constraints: list[Constraint], any_will_do: bool
    ) -> Function | None:
        """None if it is too large, or if some row leaves a choice and that matters."""
        if (found := self._scope(helpers, constraints)) is None:
            return None
        table, total = {}, True
        for row, fitting in self._rows(helpers, constraints, *found):
            match list(islice(fitting, 1 if any_will_do else 2)):
                case []:
                    total = False
                case [own]:
                    table[row] = own
                case _:
                    return None
        return Function(found[0], table, total)

    def always_fit(self, helpers: Sequence[int], constraints: list[Constraint]) -> bool:
        """Whether some values of theirs fit every row. False if it is too large to tell."""
        found = self._scope(helpers, constraints)
        return found is not None and all(
            next(fitting, None) for _, fitting in self._rows(helpers, constraints, *found)
        )

    def _rows(
        self,
        helpers: Sequence[int],
        constraints: list[Constraint],
        scope: list[int],
        between: list[int],
    ) -> Iterator[tuple[Row, Iterator[Row]]]:
        """Each row of the scope, with the helpers' values that fit it."""
        flat = self.flat
        evaluation = Evaluation(flat, between)

        def fitting(row: Row) -> Iterator[Row]:
            for own in product(*(flat.domains[x] for x in helpers)):
                self.budget -= len(between) + len(constraints)
                values = evaluation.values(zip((*scope, *helpers), (*row, *own)))
                if all(is_met(constraint, values) for constraint in constraints):
                    yield own

        for row in product(*(flat.domains[y] for y in scope)):
            self.poll()
            yield row, fitting(row)

    def _scope(
        self, helpers: Sequence[int], constraints: list[Constraint]
    ) -> tuple[list[int], list[int]] | None:
        """What to tabulate them on, and the definitions between.

        Variables are best, as every row of them can occur. Next come the largest terms that
        have none of the helpers.
        """
        flat = self.flat
        beneath = flat.beneath(y for item, _ in constraints for y in item.args)
        defined = [y for y in beneath if y in flat.definitions]
        above = set(helpers)
        for y in defined:
            if not above.isdisjoint(flat.definitions[y].args):
                above.add(y)
        for steps in (defined, [y for y in defined if y in above]):
            items = [*(flat.definitions[y] for y in steps), *(item for item, _ in constraints)]
            scope = sorted({y for item in items for y in item.args}.difference(steps, helpers))
            work = prod(len(flat.domains[y]) for y in [*helpers, *scope[:64]]) * len(items)
            if len(scope) <= 64 and work <= min(_MOST_FOR_ONE, self.budget):
                return scope, steps
        return None
