"""Lists a small constraint's nogoods: the assignments of the user's variables that it forbids."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from math import prod

from ..limits import TooLarge
from .core import AND, EQ
from .evaluation import Evaluation
from .item import FlatModel, Item

Nogood = frozenset[tuple[int, int]]

#: The most steps of evaluation for one constraint. Beyond that, a search in the kernel is faster
#: than a list.
_MOST_FOR_ONE = 20_000


class NogoodLister:
    def __init__(self, flat: FlatModel, poll: Callable[[], None], budget: int = 600_000) -> None:
        self.flat = flat
        self.poll = poll
        self.budget = budget
        self._known: dict[tuple[Item, bool], list[Nogood]] = {}

    def spend(self, work: int) -> None:
        self.poll()
        if work > self.budget:
            raise TooLarge
        self.budget -= work

    def of(self, item: Item, truth: bool) -> list[Nogood]:
        if (item, truth) not in self._known:
            if truth and item.kind.is_only_differences:
                nogoods = [n for terms in item.kind.differences(item) for n in self._clashes(terms)]
            elif item.kind is AND and not truth and (nogood := self._as_literals(item)):
                nogoods = [nogood]
            else:
                nogoods = [
                    pairs
                    for pairs, values in self._rows(item.args)
                    if item.kind.evaluate(values, item.data) != truth
                ]
            self._known[item, truth] = nogoods
        return self._known[item, truth]

    def _as_literals(self, conjunction: Item) -> Nogood | None:
        """The conjunction as literals, if it only says that user's variables have given values."""
        values: dict[int, int] = {}
        for x, wanted in zip(conjunction.args, conjunction.data):
            item = self.flat.definitions.get(x)
            if item and item.kind is EQ and item.data[1:] == (1,) and wanted:
                x, wanted = item.args[0], item.data[0]
            if x in self.flat.definitions or values.setdefault(x, wanted) != wanted:
                return None
        return frozenset(values.items())

    def _clashes(self, terms: Sequence[tuple[int, int]]) -> list[Nogood]:
        """The ways in which two of the terms (variable, offset) can be equal."""
        takers = defaultdict(list)
        for k, (x, offset) in enumerate(terms):
            for pairs, (value,) in self._rows([x]):
                takers[value + offset].append((k, pairs))
        self.spend(sum(len(rivals) ** 2 // 2 for rivals in takers.values()))
        clashes = (
            a | b
            for rivals in takers.values()
            for (j, a), (k, b) in combinations(rivals, 2)
            if j != k
        )
        return [pairs for pairs in clashes if len({x for x, _ in pairs}) == len(pairs)]

    def _rows(self, args: Sequence[int]) -> Iterator[tuple[Nogood, list[int]]]:
        """Each assignment of the user's variables that args rest on, with the values of args."""
        evaluation = Evaluation(self.flat, self.flat.beneath(args))
        scope = evaluation.inputs
        domains = [self.flat.domains[x] for x in scope]
        work = prod(map(len, domains[:21])) * (1 + len(evaluation.steps))
        if len(scope) > 20 or work > _MOST_FOR_ONE:
            raise TooLarge
        self.spend(work)
        for row in product(*domains):
            values = evaluation.values(zip(scope, row))
            yield frozenset(zip(scope, row)), [values[x] for x in args]
