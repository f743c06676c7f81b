"""The least and the greatest of some expressions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..errors import ModelError
from ..flat.domain import Domain
from ..flat.item import Data, Kind
from ..modelling.expressions import Expr, Operation, terms


class _Extremum(Kind):
    commutative = True
    merges = True
    is_truth = False

    def __init__(self, name: str, pick: Callable[[Iterable[int]], int]) -> None:
        super().__init__(name)
        self.pick = pick

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return self.pick(values)

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        return range(self.pick(d[0] for d in domains), self.pick(d[-1] for d in domains) + 1)

    def of(self, xs: Any, name: str) -> Expr:
        args = terms(xs, name)
        if not args:
            raise ModelError(f"{name} needs at least one expression")
        return Operation(name, args, lambda builder, forms: builder.apply(self, forms))


MIN = _Extremum("min", min)
MAX = _Extremum("max", max)


def minimum(xs: Any) -> Expr:
    """The least of the expressions."""
    return MIN.of(xs, "minimum")


def maximum(xs: Any) -> Expr:
    """The greatest of the expressions."""
    return MAX.of(xs, "maximum")
