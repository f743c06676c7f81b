"""Posts the cell walk, and chooses the order of its lines and values by short trials.

A trial samples the search tree, and counts the kernel's ticks and not seconds. So every run and
every worker makes the same choice.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import inf

from .._kernel import Elements, Literals, StabiliserCounter, Store, estimate_work
from ..groups.blocks import Element
from ..groups.cell_form import CellForm, Ints
from ..groups.cell_lines import Lines, Reading, readings
from ..groups.cell_tables import CellTables
from ..groups.literals import LiteralSpace
from ..search.context import Context

#: A search of fewer ticks than this, which is some hundredths of a second, is not worth a trial.
_SHORT = 2e6
_FIRST_TICKS = 500_000
#: All the trials together may take this share of the best estimate, up to a limit.
_SHARE, _MOST_TICKS = 0.15, 100e6


def post_elements(store: Store, elements: Elements, listed: Iterable[Element]) -> None:
    for on_variables, moved, images in listed:
        (elements.post_on_variables if on_variables else elements.post)(store, moved, images)


class CellOrder:
    """One order of the literals, with the cell walk's tables for it."""

    def __init__(
        self, trials: CellTrials, reading: Reading, descending: bool, fixed_variables: bool
    ) -> None:
        self._trials = trials
        self.reading = reading
        self.descending = descending
        self._fixed_variables = fixed_variables

    @cached_property
    def _lines(self) -> Lines:
        return Lines(self._trials.form, self.reading)

    @cached_property
    def moved(self) -> list[int]:
        moved = self._trials.form.space.moved
        return moved if self._fixed_variables else [moved[i] for i in self._lines.order.tolist()]

    @cached_property
    def _tables(self) -> CellTables:
        domains = self._trials.form.space.domains
        space = LiteralSpace(self.moved, set(self.moved), domains, self.descending)
        return CellTables(self._lines, space)

    @cached_property
    def _implied(self) -> list[Element]:
        return list(self._tables.elements(self._trials.implied))

    def post(self, context: Context) -> StabiliserCounter:
        literals: Literals = self._tables.space.table(context.network.slots(self.moved))
        post_elements(context.store, Elements(literals), self._implied)
        return self._tables.post(context.store, literals)

    def estimate(self, context: Context, breadth: float, ticks: float) -> float:
        store, members, following = context.store, set(self.moved), iter(self.moved)
        order = context.network.slots(next(following) if x in members else x for x in context.order)
        store.save()
        try:
            self.post(context)
            if not store.propagate():
                return 0
            work = estimate_work(store, order, self.descending, breadth, int(ticks))
            return inf if work is None else work
        finally:
            while store.depth:
                store.restore()


class CellTrials:
    def __init__(self, context: Context, form: CellForm) -> None:
        self.context = context
        self.form = form

    @cached_property
    def implied(self) -> list[Ints]:
        """Elements whose lex constraints keep the target sorted between the walk's tests."""
        return [
            *(g for gap in range(1, 1 + int(os.environ.get("GAP", 1))) for g in self.form.swaps(gap)),
            *(g for g, _ in self.form.cosets),
        ]

    def best(self, directions: Sequence[bool], fixed_variables: bool) -> CellOrder:
        ways = list(readings(self.form))
        if fixed_variables:
            ways = [way for way in ways if way.weave == "lines" and not way.short_first]
        orders = [CellOrder(self, way, d, fixed_variables) for way in ways for d in directions]
        if "PICK" in os.environ:
            return orders[int(os.environ["PICK"])]
        if "SHOW" in os.environ:
            import time
            for k, order in enumerate(orders):
                out = []
                for b in eval(os.environ["SHOW"]):
                    t, w = time.process_time(), self.context.store.work
                    e = order.estimate(self.context, b, 10e6)
                    out.append(f"{e:9.2g} ({(self.context.store.work - w) / 1e6:5.2f}M {time.process_time() - t:.2f}s)")
                print(k, *order.reading, order.descending, *out, flush=True)
            raise SystemExit
        return orders[0]
