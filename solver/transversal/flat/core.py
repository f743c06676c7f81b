"""The four core kinds: a sum, its two comparisons with a constant, and conjunction.

Everything else is expressed with these, so they are the only kinds that other code may recognise.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul, neg
from typing import TYPE_CHECKING

from .._kernel import Store
from .domain import Domain
from .item import Constraint, Data, Item, Kind
from .value_map import Move, ValueMap, common

if TYPE_CHECKING:
    from .builder import Builder, Form


def _sorted_together(args: Sequence[int], data: Data) -> tuple[tuple[int, ...], Data]:
    if not data or data.count(data[0]) == len(data):
        return tuple(sorted(args)), tuple(data)
    if len(args) == 2 and args[0] != args[1]:
        return (tuple(args), tuple(data)) if args[0] < args[1] else ((*args[::-1],), (*data[::-1],))
    args, data = zip(*sorted(zip(args, data)))
    return args, data


class _Weighted(Kind):
    """data is a constant, then one coefficient for each argument."""

    def item(self, args: Sequence[int], data: Data = ()) -> Item:
        args, factors = _sorted_together(args, data[1:])
        return Item(self, args, (data[0], *factors))

    @staticmethod
    def substitute(item: Item, moves: Sequence[Move]) -> tuple[list[int], int] | None:
        """Rewrites the weighted sum in the moved variables, as coefficients and a constant.

        It gives None if some variable's values are moved other than by a shift or a reflection.
        """
        coefficients, constant = [], 0
        for a, (_, values) in zip(item.data[1:], moves):
            line = values.affine if values else (1, 0)
            if line is None:
                return None
            coefficients.append(a * line[0])
            constant -= a * line[0] * line[1]
        return coefficients, constant


class _Linear(_Weighted):
    is_truth = False

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return int(sum(map(mul, values, data[1:]), data[0]))

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        ends = [sorted((a * d[0], a * d[-1])) for a, d in zip(data[1:], domains)]
        return range(data[0] + sum(e[0] for e in ends), data[0] + sum(e[1] for e in ends) + 1)

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        moved = self.substitute(item, moves)
        if moved is None:
            return None
        return self.item([x for x, _ in moves], (item.data[0] + moved[1], *moved[0])), None

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        return builder.sum(forms, data[1:], data[0])

    def post(self, store: Store, result: int, args: list[int], data: Data) -> bool:
        return store.post("eq", TRUE_SLOT, [*args, result], (-data[0], *data[1:], -1))


class _AtMost(_Weighted):
    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return int(sum(map(mul, values, data[1:])) <= data[0])

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        moved = self.substitute(item, moves)
        if moved is None:
            return None
        return self.item([x for x, _ in moves], (item.data[0] - moved[1], *moved[0])), None

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        return builder.nonpositive(builder.sum(forms, data[1:], -data[0]))


class _Equals(_AtMost):
    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return int(sum(map(mul, values, data[1:])) == data[0])

    def item(self, args: Sequence[int], data: Data = ()) -> Item:
        args, factors = _sorted_together(args, data[1:])
        if factors[0] > 0:
            return Item(self, args, (data[0], *factors))
        return Item(self, args, (-data[0], *map(neg, factors)))

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        mapped = 0 < len(moves) <= 2 and moves[0][1] and moves[-1][1]
        shared = common([values for _, values in moves]) if mapped else None
        if shared and item.data == (0, 1, -1):
            return self.item([x for x, _ in moves], item.data), None
        if shared and item.data[1:] == (1,) and item.data[0] in shared.images:
            return Item(self, (moves[0][0],), (shared.images[item.data[0]], 1)), None
        return super().image(item, moves)

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        return builder.zero(builder.sum(forms, data[1:], -data[0]))


class _Conjunction(Kind):
    """data is the value, 0 or 1, that each argument must have."""

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return int(tuple(values) == data)

    def item(self, args: Sequence[int], data: Data = ()) -> Item:
        return Item(self, *_sorted_together(args, data))

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        args, maps = zip(*moves) if moves else ((), ())
        wanted = item.data
        if any(maps):
            wanted = tuple([m.images.get(v) if m else v for v, m in zip(wanted, maps)])
            if None in wanted:
                return None
        return Item(self, *_sorted_together(args, wanted)), None

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        return builder.conjunction(map(builder.equals, forms, data))


#: The first two slots of every store are the constants 0 and 1.
FALSE_SLOT, TRUE_SLOT = 0, 1

LINEAR = _Linear("linear")
LE = _AtMost("le")
EQ = _Equals("eq")
AND = _Conjunction("and")


def is_equality(item: Item, truth: bool) -> bool:
    """Whether the constraint is x == y."""
    return truth and item.kind is EQ and item.data == (0, 1, -1)


def with_equations(constraints: list[Constraint]) -> list[Constraint]:
    """Replaces each of a pair of opposite inequalities by the equation that they amount to."""
    given = {item for item, truth in constraints if truth and item.kind is LE}
    return [
        (EQ.item(item.args, item.data), True)
        if truth and item in given and Item(LE, item.args, tuple(-a for a in item.data)) in given
        else (item, truth)
        for item, truth in constraints
    ]
