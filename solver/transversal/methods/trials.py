"""Chooses among orders of the literals by sampling the search tree of each.

It counts the kernel's ticks and not seconds, so every run and every worker makes the same choice.
A narrow sample usually gives too low an estimate. So the order that looks best is sampled again
more broadly, until one holds its lead.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from itertools import chain, islice
from math import inf

from .._kernel import Store
from .cell_order import CellOrder

#: A search of up to this many ticks, about a hundredth of a second, is not worth improving.
_SHORT = 300_000
#: The trials may take this share of the chosen search, within these bounds.
_SHARE, _LEAST_TICKS, _MOST_TICKS = 0.08, 1_000_000, 40_000_000
_FIRST_BREADTH, _LAST_BREADTH = 4, 256
_MOST_ORDERS = 24


class _Trial:
    def __init__(self, order: CellOrder, store: Store) -> None:
        self.order = order
        self._store = store
        self._ticks = _SHORT
        #: Of the broadest sample that has finished.
        self.breadth = 0
        self._estimates: list[float] = []
        #: The least that the search now seems likely to take.
        self.hope = 0.0

    def broaden(self) -> None:
        began, breadth = self._store.work, max(_FIRST_BREADTH, 4 * self.breadth)
        estimate = self.order.estimate(breadth, self._ticks)
        spent = self._store.work - began
        if "LOG" in os.environ:
            print("   ", *self.order.lines.reading, self.order.descending, breadth, f"{estimate or inf:.2g} {spent:.2g}")
        if estimate is None:
            self.hope = max(self.hope, 50 * spent)
            self._ticks = min(4 * self._ticks, _MOST_TICKS // 2)
            return
        self._estimates.append(estimate)
        self.breadth, self.hope = breadth, max(estimate, self.hope / 4)
        self._ticks = min(max(self._ticks, 8 * spent), _MOST_TICKS // 2)

    @property
    def fear(self) -> float:
        """The estimate, with a margin for how narrow its sample was."""
        return self.hope * (1 + 32 / self.breadth) if self.breadth else inf

    @property
    def is_steady(self) -> bool:
        return len(self._estimates) > 1 and self._estimates[-1] <= 4 * self._estimates[-2]


def best_order(store: Store, orders: Iterator[CellOrder]) -> int:
    """The place of the order to use. Between equals, it is the first."""
    first = next(orders)
    if first.estimate(inf, _SHORT) is not None:
        return 0
    trials = [_Trial(order, store) for order in chain([first], islice(orders, _MOST_ORDERS - 1))]
    began = store.work
    while len(trials) > 1:
        best, spent = min(trials, key=lambda trial: trial.fear), store.work - began
        rivals = [t for t in trials if t.breadth < _LAST_BREADTH and t.hope < best.fear]
        if spent > _MOST_TICKS or not rivals or (rivals == [best] and best.is_steady):
            break
        if all(trial.hope for trial in trials) and spent > max(_LEAST_TICKS, _SHARE * best.hope):
            if best.is_steady or best.breadth == _LAST_BREADTH:
                break
            rivals = [best] if best.breadth else rivals
        min(rivals, key=lambda trial: trial.hope).broaden()
    return trials.index(min(trials, key=lambda trial: trial.fear))
