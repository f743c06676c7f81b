"""Tables of allowed rows."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import itemgetter

from .._kernel import Store
from .builder import FALSE, Builder, Form
from .domain import rank
from .encoder import Encoder
from .item import Data, Item, Kind
from .value_map import Move, ValueMap

Row = tuple[int, ...]


class _Table(Kind):
    """data holds the rows, sorted."""

    is_extensional = True

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        i = bisect_left(data, tuple(values))
        return int(i < len(data) and data[i] == tuple(values))

    def item(self, args: Sequence[int], data: Data = ()) -> Item:
        order = sorted(range(len(args)), key=args.__getitem__)
        rows = data if order == sorted(order) else map(itemgetter(*order), data)
        return Item(self, tuple(sorted(args)), tuple(sorted(rows)))

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        rows = item.data
        if any(values for _, values in moves):
            moved = (
                tuple(m.images.get(v) if m else v for v, (_, m) in zip(r, moves)) for r in rows
            )
            rows = tuple(row for row in moved if None not in row)
        return self.item([x for x, _ in moves], rows), None

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        return lower_table(builder, forms, data)

    def post(self, store: Store, result: int, args: list[int], data: Data) -> bool:
        return store.post(self.name, result, args, list(chain.from_iterable(data)))

    def encode(self, item: Item, encoder: Encoder) -> int:
        rows = (map(encoder.equals, item.args, row) for row in item.data)
        return encoder.any_of(map(encoder.all_of, rows))


TABLE = _Table("table")


def lower_table(builder: Builder, forms: list[Form], rows: Iterable[Row]) -> Form:
    """The condition that the forms make one of the rows. It drops rows outside the domains."""
    if not any(form.terms for form in forms):
        return Form((), int(tuple(form.constant for form in forms) in rows))
    kept = list(rows)
    for k, form in enumerate(forms):
        domain = builder.domains[builder.variable(form)]
        allowed = {v for v in {row[k] for row in kept} if rank(domain, v) is not None}
        kept = [row for row in kept if row[k] in allowed]
    return builder.apply(TABLE, forms, tuple(kept)) if kept else FALSE
