"""The least and the greatest of some variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from .domain import Domain
from .item import Data, Kind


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


MIN = _Extremum("min", min)
MAX = _Extremum("max", max)
