"""Indexing by variables."""

from __future__ import annotations

from collections.abc import Sequence

from .builder import Builder, Form, combine
from .domain import Domain
from .item import Data, Item, Kind
from .value_map import Move, ValueMap, common


class _Element(Kind):
    """args are the index, then the array. data holds the result for an index outside it."""

    is_truth = False

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return values[1 + values[0]] if 0 <= values[0] < len(values) - 1 else int(data[0])

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        return range(data[0], max(d[-1] for d in domains[1:]) + 1)

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        (index, places), *entries = moves
        values = common(m for _, m in entries)
        if values is None and any(m for _, m in entries):
            return None
        array = [x for x, _ in entries]
        if places is not None:
            inside = set(range(len(array)))
            if set(places.images) != inside or set(places.images.values()) != inside:
                return None
            for i, (x, _) in enumerate(entries):
                array[places.images[i]] = x
        elif values is not None:
            return None  # the result for an index outside the array would have to move too
        return Item(self, (index, *array), item.data), values


ELEMENT = _Element("element")


def element(shape: tuple[int, ...], builder: Builder, args: list[Form]) -> Form:
    """args are one index for each axis, then the entries in row-major order."""
    entries = args[len(shape) :]
    flat_index = Form(())
    for index, length in zip(args, shape):
        builder.guards.append(builder.nonpositive(combine([(index, -1)])))
        builder.guards.append(builder.nonpositive(combine([(index, 1)], 1 - length)))
        flat_index = combine([(flat_index, length), (index, 1)])
    if not entries:
        builder.guards.append(Form(()))
        return Form(())
    if not flat_index.terms:
        return entries[flat_index.constant % len(entries)]
    least = min(builder.bounds(entry)[0] for entry in entries)
    return builder.apply(ELEMENT, [flat_index, *entries], (least,))
