"""Opens the shell at a node, while the search waits."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._kernel import Store
from ..groups.oracle import to_gap
from ..search.context import Context
from ..search.method import Branch
from .naming import in_search_order, shown_names
from .shell import open_on_group
from .unbroken import Unbroken

if TYPE_CHECKING:
    from ..modelling.snapshot import Snapshot

#: The values of a variable that no symmetry moves are not listed beyond this many.
_MOST_VALUES = 10_000


def spell_path(snapshot: Snapshot, context: Context) -> str:
    names = shown_names(snapshot)
    return ", ".join(b.describe(names, positive) for b, positive in context.path) or "the root"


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
    """Time at the prompt is not the search's."""
    clock = context.clock
    clock.started += seconds
    if clock.deadline is not None:
        clock.deadline += seconds
        context.oracle.deadline = clock.deadline
