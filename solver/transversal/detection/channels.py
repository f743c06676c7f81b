"""Finds helpers that are the inverse of decision variables, and so can share their literals."""

from __future__ import annotations

from collections.abc import Sequence

from ..flat.core import LINEAR
from ..flat.item import FlatModel
from ..groups.generator import Pair

#: For each such helper and each of its values, the decision literal that is true exactly when the
#: helper has that value.
Channels = dict[int, dict[int, Pair]]


def channels_of(flat: FlatModel) -> Channels:
    found: Channels = {}
    for item, truth in flat.constraints:
        if not (truth and (sides := item.kind.inverse_sides(item))):
            continue
        xs, ys = (_shifted_variables(flat, side) for side in sides)
        if xs is None or ys is None:
            continue
        for sources, duals in ((xs, ys), (ys, xs)):
            helpers = {y for y, _ in duals if y in flat.helpers and y not in found}
            if len(helpers) == len(duals) and flat.helpers.isdisjoint(x for x, _ in sources):
                for j, (y, b) in enumerate(duals):
                    found[y] = {i - b: (x, j - a) for i, (x, a) in enumerate(sources)}
    return found


def _shifted_variables(flat: FlatModel, args: Sequence[int]) -> list[Pair] | None:
    """Each argument as a user's variable plus a constant, or None if some argument is not."""
    terms = []
    for x in args:
        item = flat.definitions.get(x)
        shifted = item and item.kind is LINEAR and item.data[1:] == (1,)
        terms.append((item.args[0], item.data[0]) if item and shifted else (x, 0))
    return None if any(x in flat.definitions for x, _ in terms) else terms
