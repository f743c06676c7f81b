"""Two permutations of 0..n-1, each the inverse of the other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import ModelError
from ..flat.builder import Builder, Form, combine
from ..flat.item import Data, Kind
from ..modelling.expressions import Condition, Global, terms


class _Inverse(Kind):
    """args are xs, then ys."""

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        n = len(values) // 2
        return int(all(0 <= j < n and values[n + j] == i for i, j in enumerate(values[:n])))


INVERSE = _Inverse("inverse")


def _post(builder: Builder, forms: list[Form]) -> None:
    builder.require_item(INVERSE.item([builder.variable(form) for form in forms]))


def _decompose(builder: Builder, forms: list[Form]) -> Form:
    n = len(forms) // 2

    def equals(k: int, value: int) -> Form:
        return builder.zero(combine([(forms[k], 1)], -value))

    return builder.conjunction(
        builder.disjunction(builder.conjunction((equals(i, j), equals(n + j, i))) for j in range(n))
        for i in range(n)
    )


def inverse(xs: Any, ys: Any) -> Condition:
    """xs[i] == j exactly when ys[j] == i, with all values in 0..n-1."""
    left, right = terms(xs, "inverse"), terms(ys, "inverse")
    if len(left) != len(right):
        raise ModelError(f"inverse needs two equal lengths, not {len(left)} and {len(right)}")
    return Global("inverse", left + right, _decompose, _post)
