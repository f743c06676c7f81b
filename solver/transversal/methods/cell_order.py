"""One order of the literals for the cell walk: how to post it, and how much work it would be."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from .._kernel import Elements, StabiliserCounter, Store, estimate_work
from ..flat.item import Item
from ..groups.blocks import Element
from ..groups.cell_form import CellForm
from ..groups.cell_lines import Lines, readings
from ..groups.cell_tables import CellTables
from ..groups.literals import LiteralSpace
from ..search.context import Context


def post_elements(store: Store, elements: Elements, listed: Iterable[Element]) -> None:
    for on_variables, moved, images in listed:
        (elements.post_on_variables if on_variables else elements.post)(store, moved, images)


class CellOrder:
    def __init__(self, context: Context, lines: Lines, moved: list[int], descending: bool) -> None:
        self._context = context
        self.lines = lines
        self.moved = moved
        self.descending = descending

    @cached_property
    def _tables(self) -> CellTables:
        space = LiteralSpace(self.moved, set(self.moved), self._context.flat.domains, self.descending)
        return CellTables(self.lines, space)

    @cached_property
    def _implied(self) -> list[Element]:
        return list(self._tables.elements(self.lines.form.neighbour_swaps))

    @cached_property
    def _decisions(self) -> list[int]:
        members, following = set(self.moved), iter(self.moved)
        return [next(following) if x in members else x for x in self._context.order]

    def delay(self) -> float:
        """How far through the order, from 0 to 1, a constraint gets its last variable.

        It is an average, in which a constraint counts once for each use of a variable.
        """
        flat = self._context.flat
        # For each variable: the last of those that it rests on, and how many they are.
        spans = dict.fromkeys(range(len(flat.names)), (0, 1))
        spans.update((x, (k, 1)) for k, x in enumerate(self._decisions, 1))

        def span(item: Item) -> tuple[int, int]:
            ends, uses = zip((0, 0), *(spans[x] for x in item.args))
            return max(ends), min(sum(uses), len(spans))

        for x, item in flat.definitions.items():
            spans[x] = span(item)
        listed = [span(item) for item, _ in flat.constraints]
        total = sum(uses for _, uses in listed) * len(self._decisions)
        return sum(end * uses for end, uses in listed) / max(total, 1)

    def post(self, trial_steps: int = 0) -> StabiliserCounter:
        """Posts the walk, and lex constraints that keep the target sorted between its tests."""
        store, slots = self._context.store, self._context.network.slots(self.moved)
        literals = self._tables.space.table(slots)
        post_elements(store, Elements(literals), self._implied)
        return self._tables.post(store, literals, trial_steps)

    def estimate(self, breadth: float, ticks: int) -> tuple[float, bool]:
        """The ticks for the whole search, and whether a sample this broad ended within these."""
        store, order = self._context.store, self._context.network.slots(self._decisions)
        store.save()
        try:
            self.post(ticks)
            if not store.propagate():
                return 0, True
            return estimate_work(store, order, self.descending, breadth, ticks)
        finally:
            while store.depth:
                store.restore()


def cell_orders(
    context: Context, form: CellForm, directions: Sequence[bool], free: bool
) -> Iterator[CellOrder]:
    """The orders worth a trial. Unless `free`, they differ only in how they read the variables."""
    seen = set()
    for reading in readings(form):
        if not free and (reading.weave != "lines" or reading.short_first):
            continue
        lines, moved = Lines(form, reading), form.space.moved
        order = lines.order.tolist()
        if tuple(order) not in seen:
            seen.add(tuple(order))
            for descending in directions if lines.has_distinct_values else [context.descending]:
                yield CellOrder(context, lines, [moved[i] for i in order] if free else moved, descending)
