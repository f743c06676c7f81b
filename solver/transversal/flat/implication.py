"""Whether a model implies a condition, as far as a sum or a short search can show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable

from .builder import Form, combine, negation
from .core import EQ, LE
from .descents import ShortSearch
from .item import FlatModel, Item
from .network import Network

#: Budgets in the kernel's steps: for one condition, and for all of them.
_WORK_FOR_ONE, _WORK_FOR_ALL = 200_000, 10_000_000
#: What a term of a sum costs in Python, in those steps.
_TERM = 30


class Implication:
    def __init__(self, flat: FlatModel, poll: Callable[[], None]) -> None:
        """The definitions of the conditions to be asked about must be among the model's."""
        self.flat = flat
        needed = flat.beneath(x for item, _ in flat.constraints for x in item.args)
        self.network = Network(flat, poll, dormant=flat.definitions.keys() - needed)
        self.budget = _WORK_FOR_ALL
        #: For each variable, the sums that have it and are known to be at most 0.
        self._sums: dict[int, list[Form]] = defaultdict(list)
        for item, truth in flat.constraints:
            if truth and item.kind in (LE, EQ):
                self._learn(_excess(item))
            if truth and item.kind is EQ:
                self._learn(combine([(_excess(item), -1)]))

    def assume(self, conditions: Iterable[Form]) -> None:
        for condition in conditions:
            if (excess := self._as_sum(condition)) is not None:
                self._learn(excess)

    def implies(self, condition: Form) -> bool:
        if not condition.terms or not self.network.consistent or self.budget < 0:
            return False
        excess = self._as_sum(condition)
        return (excess is not None and self._is_covered(excess)) or self._cannot_fail(condition)

    def _learn(self, excess: Form) -> None:
        for x, _ in excess.terms:
            self._sums[x].append(excess)

    def _as_sum(self, condition: Form) -> Form | None:
        """A form that is at most 0 exactly when the condition holds, if it is an inequality."""
        item = self.flat.definitions.get(condition.terms[0][0]) if condition.terms else None
        if item is None or item.kind is not LE:
            return None
        return negation(_excess(item)) if condition.constant else _excess(item)

    def _is_covered(self, excess: Form) -> bool:
        """Whether the bounds show that `excess` is at most a multiple of a known sum.

        That is so, for example, of a part of a total whose other terms are never negative.
        """
        store, slot = self.network.store, self.network.slot
        x, a = excess.terms[0]
        for known in self._sums[x]:
            self.budget -= _TERM * (len(known.terms) + len(excess.terms))
            b = dict(known.terms)[x]
            rest = combine([(excess, abs(b)), (known, -abs(a))])
            most = sum(c * (store.max if c > 0 else store.min)(slot[y]) for y, c in rest.terms)
            if most + rest.constant <= 0 or self.budget < 0:
                return most + rest.constant <= 0
        return False

    def _cannot_fail(self, condition: Form) -> bool:
        """Whether propagation rejects each assignment of its variables that makes it false."""
        x = condition.terms[0][0]
        beneath = self.flat.beneath([x])
        own = (y for y in beneath if y not in self.flat.definitions)
        with ShortSearch(self.network, own) as search:
            search.assume([(x, condition.constant)], beneath)
            search.first(_WORK_FOR_ONE)
        self.budget -= search.work + _TERM * len(beneath)
        return search.done and not search.found


def _excess(item: Item) -> Form:
    """A comparison's sum, less its bound."""
    return Form(tuple(zip(item.args, item.data[1:])), -item.data[0])
