"""Opens the GAP shell at a node of a search, which waits meanwhile."""

from __future__ import annotations

import time
from collections.abc import Iterable

from .._kernel import Store
from ..groups.oracle import to_gap
from ..search.branch import Branch
from ..search.context import Context
from ..snapshot.snapshot import Snapshot
from .naming import in_search_order, spell_path
from .shell import open_on_group
from .unbroken import Unbroken

#: The values of a variable that no symmetry moves are not listed beyond this many.
_MOST_VALUES = 10_000


def open_at_node(snapshot: Snapshot, context: Context) -> None:
    began = time.monotonic()
    group = in_search_order(snapshot, context)
    space, slot, store = group.space, context.network.slot, context.store
    moved = set(space.moved)

    def left(source: Store, variables: Iterable[int]) -> list[int]:
        return sorted(
            to_gap(space.literal(x, v) for x in variables for v in source.values(slot[x]))
        )

    def branched(sign: bool) -> list[int]:
        plain = (b for b, positive in context.path if positive == sign and type(b) is Branch)
        return to_gap(space.literal(b.variable, b.value) for b in plain)

    unbroken = Unbroken(context)
    for step in context.path:
        unbroken.take(step)
    listed = (x for x in space.variables if x in moved or store.size(slot[x]) <= _MOST_VALUES)
    node = {
        "path": spell_path(snapshot, context),
        "decisions": branched(True),
        "refuted": branched(False),
        "assigned": left(store, (x for x in space.variables if store.fixed(slot[x]))),
        "possible": left(store, listed),
        "unbroken": left(unbroken.store if unbroken.alive else store, space.moved),
    }
    try:
        open_on_group(snapshot, group, node)
    finally:
        _stop_the_clock(context, time.monotonic() - began)


def _stop_the_clock(context: Context, seconds: float) -> None:
    """Moves the deadline on, so that time at the prompt does not count against the search."""
    clock = context.clock
    clock.started += seconds
    if clock.deadline is not None:
        clock.deadline += seconds
