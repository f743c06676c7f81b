"""Decides which all-different constraints also get the matching propagator.

Matching finds k variables that have only k values between them. That pays where many variables
start with different domains, as in a large Latin square that is partly filled. Where they start
alike, as queens do, it removes few nodes and slows every one.

The choice is made once, at the root. A propagator that came and went with the domains would make a
node's fixpoint depend on the order of events, and so on the worker.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from .._kernel import Store
from .core import TRUE_SLOT
from .item import Constraint

#: How many open variables it takes, and how many in a constraint that has at least _LONG in all.
_FEWEST, _FEWEST_IN_LONG, _LONG = 10, 4, 16
#: The kernel holds the variables, and the values, in one word.
_MOST = 64


def post_matchings(
    constraints: Iterable[Constraint], store: Store, slot: Mapping[int, int]
) -> bool:
    for item, truth in constraints:
        for terms in item.kind.differences(item) if truth else ():
            if len(terms) < _FEWEST:
                continue
            unfixed = [(slot[x], offset) for x, offset in terms if not store.fixed(slot[x])]
            slots, offsets = [x for x, _ in unfixed], [offset for _, offset in unfixed]
            pays = _pays(store, slots, len(terms))
            if pays and not store.post("matching", TRUE_SLOT, slots, offsets):
                return False
    return True


def _pays(store: Store, slots: Sequence[int], length: int) -> bool:
    """`slots` are the open ones, among `length` in all."""
    n = len(slots)
    if not (_FEWEST_IN_LONG if length >= _LONG else _FEWEST) <= n <= _MOST:
        return False
    # Large domains seldom shrink far enough.
    scarce = [tuple(store.values(x)) for x in slots if store.size(x) <= max(length, n + n // 4)]
    return len(scarce) >= _FEWEST_IN_LONG and (len(scarce) < n or len(set(scarce)) > 1)
