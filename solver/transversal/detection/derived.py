"""Decision variables that look like helpers: equations give them from variables made apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ..flat.core import EQ
from ..flat.item import FlatModel, Item
from ..flat.simplifying import solves_for


def derived_variables(flat: FlatModel, made: Sequence[list[int]]) -> list[int]:
    """`made` lists each variable or array in turn. An array counts only if all of it is derived."""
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

    def gives(item: Item, x: int, own: set[int]) -> bool:
        if id(item) not in scopes:
            scopes[id(item)] = set(flat.beneath(item.args))
        scope = scopes[id(item)]
        return own & scope == {x} and derived.isdisjoint(scope) and solves_for(flat, item, x)

    for together in reversed(made):
        own = {flat.merged[x] for x in together}
        if all(any(gives(item, x, own) for item in equations[x]) for x in own):
            derived.update(own)
    return [x for x in flat.decisions if flat.merged[x] in derived]
