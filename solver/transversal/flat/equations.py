"""Which linear equations follow from a model's own, by Gaussian elimination in integers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import gcd

from ..clock import polled
from ..limits import TooLarge
from .core import EQ
from .item import FlatModel

#: A sum that equals 0, as the coefficient of each variable.
Equation = dict[int, int]

#: The variable that stands for the number 1. It is the greatest, so it is eliminated last.
_ONE = 1 << 62
_MOST_STEPS = 3_000_000


class Equations:
    """A model's equations. Raises TooLarge once elimination has taken too many steps."""

    def __init__(self, flat: FlatModel, poll: Callable[[], None]) -> None:
        self._poll = poll
        self._budget = _MOST_STEPS
        #: The reduced equations, each filed under its least variable.
        self._basis: dict[int, Equation] = {}
        items = (
            item for item, truth in polled(flat.constraints, poll) if truth and item.kind is EQ
        )
        self._pending = sorted(items, key=lambda item: -len(item.args))

    def implies(self, terms: Iterable[tuple[int, int]], total: int) -> bool:
        """Whether these variables, each times its coefficient, always have this sum."""
        while self._pending:
            _, args, data = self._pending.pop()
            if rest := self._reduced(zip(args, data[1:]), data[0]):
                self._basis[min(rest)] = rest
        return not self._reduced(terms, total)

    def _reduced(self, terms: Iterable[tuple[int, int]], total: int) -> Equation:
        row = {_ONE: -total}
        for x, a in terms:
            row[x] = row.get(x, 0) + a
        while True:
            self._poll()
            self._budget -= len(row)
            if self._budget < 0:
                raise TooLarge
            divisor = gcd(*row.values())
            row = {x: a // divisor for x, a in row.items() if a}
            if not row or (pivot := self._basis.get(least := min(row))) is None:
                return row
            own, other = row[least], pivot[least]
            row = {x: other * row.get(x, 0) - own * pivot.get(x, 0) for x in row.keys() | pivot}
