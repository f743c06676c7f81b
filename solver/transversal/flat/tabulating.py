"""Tabulates the values that a few small constraints leave for some helpers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from math import prod
from typing import NamedTuple

from .evaluation import Evaluation, is_met
from .item import Constraint, FlatModel
from .table import Row

#: Budgets in steps of evaluation: for one table, and for all of them.
_MOST_FOR_ONE, _MOST_FOR_ALL = 50_000, 1_000_000


class Function(NamedTuple):
    scope: list[int]
    #: For each row of the scope in which the constraints can hold, the helpers' values.
    values: dict[Row, Row]
    #: Whether the constraints can hold in every row.
    total: bool


class Tabulator:
    def __init__(self, flat: FlatModel, poll: Callable[[], None]) -> None:
        self.flat = flat
        self.poll = poll
        self.budget = _MOST_FOR_ALL

    def function(
        self, helpers: Sequence[int], constraints: list[Constraint], any_will_do: bool
    ) -> Function | None:
        """The helpers' values as a function of the other variables in the constraints.

        It is None if the table is too large, or if some row allows several values and not
        `any_will_do`.
        """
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
        """Whether the helpers have fitting values in every row. False if there are too many."""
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
        """The variables to tabulate on, and the definitions to evaluate from them.

        The user's variables are tried first, since every row of those can occur. If they have too
        many rows, it uses the largest terms that hold none of the helpers.
        """
        self.poll()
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
