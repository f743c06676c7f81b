"""Two permutations of 0..n-1, each the inverse of the other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import ModelError
from ..flat.builder import Builder, Form
from ..flat.item import Data, Item, Kind
from ..flat.value_map import Move, ValueMap, common, is_identity
from ..modelling.expressions import Condition, Global, terms


class _Inverse(Kind):
    """args are xs, then ys."""

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        n = len(values) // 2
        return int(all(0 <= j < n and values[n + j] == i for i, j in enumerate(values[:n])))

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        n = len(moves) // 2
        args = list(item.args)
        # What permutes one side's values permutes the other side's places.
        for own, other, start in ((moves[:n], moves[n:], 0), (moves[n:], moves[:n], n)):
            maps = [values for _, values in other]
            shared = common(maps)
            if shared is None and not all(map(is_identity, maps)):
                return None
            places = [shared.images.get(k, -1) if shared else k for k in range(n)]
            if sorted(places) != list(range(n)):
                return None
            for k, (x, _) in zip(places, own):
                args[start + k] = x
        return self.item(args), None

    def require(self, builder: Builder, forms: list[Form], data: Data) -> None:
        _post(builder, forms)

    def conjuncts(self, builder: Builder, forms: list[Form], data: Data) -> Iterator[Form]:
        return _round_trips(builder, forms)


INVERSE = _Inverse("inverse")


def _post(builder: Builder, forms: list[Form]) -> None:
    builder.require_item(INVERSE.item([builder.variable(form) for form in forms]))


def _round_trips(builder: Builder, forms: list[Form]) -> Iterator[Form]:
    n, equals = len(forms) // 2, builder.equals
    for i in range(n):
        yield builder.disjunction(
            builder.conjunction((equals(forms[i], j), equals(forms[n + j], i))) for j in range(n)
        )


def _decompose(builder: Builder, forms: list[Form]) -> Form:
    return builder.conjunction(_round_trips(builder, forms))


def inverse(xs: Any, ys: Any) -> Condition:
    """xs[i] == j exactly when ys[j] == i, with all values in 0..n-1."""
    left, right = terms(xs, "inverse"), terms(ys, "inverse")
    if len(left) != len(right):
        raise ModelError(f"inverse needs two equal lengths, not {len(left)} and {len(right)}")
    return Global("inverse", left + right, _decompose, _post)
