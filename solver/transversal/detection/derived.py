"""Finds decision variables that could have been helpers, since equations determine them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

from ..flat.core import EQ
from ..flat.item import FlatModel, Item
from ..flat.simplifying import solves_for


def derived_variables(
    flat: FlatModel, made: Sequence[list[int]], poll: Callable[[], None]
) -> list[int]:
    """`made` lists the variables of each array in turn. An array counts only if all are derived."""
    equations: dict[int, list[Item]] = defaultdict(list)
    for item, truth in flat.constraints:
        if truth and item.kind is EQ and len(item.args) > 1:
            # In x + y + z == 9 no variable is the result.
            one_sided = len(item.args) > 2 and len({a > 0 for a in item.data[1:]}) == 1
            for x, a in zip(item.args, item.data[1:]):
                if abs(a) == 1 and not one_sided:
                    equations[x].append(item)
    derived: set[int] = set()
    scopes: dict[int, set[int]] = {}

    def gives(item: Item, x: int, later: set[int]) -> bool:
        poll()
        if id(item) not in scopes:
            scopes[id(item)] = set(flat.beneath(item.args))
        scope = scopes[id(item)]
        return later.isdisjoint(scope) and derived.isdisjoint(scope) and solves_for(flat, item, x)

    for together in reversed(made):
        # An entry may follow from those before it, as a running sum does, or be a mere copy.
        own = [x for x in together if flat.merged[x] == x]
        later = set(own)
        for x in own:
            later.remove(x)
            if not any(gives(item, x, later) for item in equations[x]):
                break
        else:
            derived.update(together)
    return [x for x in flat.decisions if x in derived or flat.merged[x] in derived]
