"""Small constraints as the partial assignments of the user's variables that they forbid."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from math import prod

from .core import AND, EQ
from .item import FlatModel, Item, TooLarge

Nogood = frozenset[tuple[int, int]]

#: Steps of evaluation for one constraint. The kernel searches a larger one faster.
_MOST_FOR_ONE = 20_000


class Nogoods:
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
            if item.kind.name == "all_different":
                nogoods = self._clashes(item)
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
        """If it only says that some of the user's variables have certain values."""
        values: dict[int, int] = {}
        for x, wanted in zip(conjunction.args, conjunction.data):
            item = self.flat.definitions.get(x)
            if item and item.kind is EQ and item.data[1:] == (1,) and wanted:
                x, wanted = item.args[0], item.data[0]
            if x in self.flat.definitions or values.setdefault(x, wanted) != wanted:
                return None
        return frozenset(values.items())

    def _clashes(self, item: Item) -> list[Nogood]:
        takers = defaultdict(list)
        for k, (x, offset) in enumerate(zip(item.args, item.data)):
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
        """Each assignment of the user's variables beneath args, with the values of args."""
        flat = self.flat
        beneath = flat.beneath(args)
        scope = [x for x in beneath if x not in flat.definitions]
        steps = [(x, flat.definitions[x]) for x in beneath if x in flat.definitions]
        work = prod(len(flat.domains[x]) for x in scope[:21]) * (1 + len(steps))
        if len(scope) > 20 or work > _MOST_FOR_ONE:
            raise TooLarge
        self.spend(work)
        for row in product(*(flat.domains[x] for x in scope)):
            values = dict(zip(scope, row))
            for x, (kind, inputs, data) in steps:
                values[x] = kind.evaluate([values[y] for y in inputs], data)
            yield frozenset(zip(scope, row)), [values[x] for x in args]
