"""No two expressions are equal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import add
from typing import Any

from ..flat.builder import Builder, Form, difference, negation
from ..flat.domain import check_magnitude
from ..flat.item import Data, Item, Kind
from ..flat.value_map import Move, ValueMap, affine, common
from ..modelling.expressions import Condition, Global, terms


class _AllDifferent(Kind):
    """data holds an offset for each argument."""

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return int(len(set(map(add, values, data))) == len(values))

    def item(self, args: Sequence[int], data: Data = ()) -> Item:
        least = min(data)
        return Item(self, *zip(*sorted((x, offset - least) for x, offset in zip(args, data))))

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        args = [x for x, _ in moves]
        if not any(item.data) and common(values for _, values in moves):
            return self.item(args, item.data), None
        lines = [line for _, values in moves if (line := affine(values))]
        if len(lines) < len(moves) or len({sign for sign, _ in lines}) > 1:
            return None
        return self.item(args, tuple(s * o - t for o, (s, t) in zip(item.data, lines))), None

    def require(self, builder: Builder, forms: list[Form], data: Data) -> None:
        _post(builder, _shifted(forms, data))

    def conjuncts(self, builder: Builder, forms: list[Form], data: Data) -> Iterator[Form]:
        return _differences(builder, _shifted(forms, data))


ALL_DIFFERENT = _AllDifferent("all_different")


def _post(builder: Builder, forms: list[Form]) -> None:
    if len(forms) <= 2:
        builder.require(_decompose(builder, forms))
        return
    check_magnitude(2 * max(abs(form.constant) for form in forms), "all_different")
    args = [builder.variable(Form(form.terms)) for form in forms]
    builder.require_item(ALL_DIFFERENT.item(args, tuple(form.constant for form in forms)))


def _shifted(forms: list[Form], offsets: Data) -> list[Form]:
    return [Form(form.terms, form.constant + offset) for form, offset in zip(forms, offsets)]


def _differences(builder: Builder, forms: list[Form]) -> Iterator[Form]:
    return (negation(builder.zero(difference(a, b))) for a, b in combinations(forms, 2))


def _decompose(builder: Builder, forms: list[Form]) -> Form:
    return builder.conjunction(_differences(builder, forms))


def all_different(xs: Any) -> Condition:
    """No two of the expressions are equal."""
    return Global("all_different", terms(xs, "all_different"), _decompose, _post)
