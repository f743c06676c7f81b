"""The constraints as plain tests on the user's variables, which is how the definitions see them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import combinations

from ..flat.core import EQ
from ..flat.item import FlatModel, Item


class Check:
    """One constraint, with the definitions beneath it."""

    def __init__(self, flat: FlatModel, item: Item, truth: bool) -> None:
        beneath = flat.beneath(item.args)
        self.scope = [x for x in beneath if x not in flat.definitions]
        self._steps = [(x, flat.definitions[x]) for x in beneath if x in flat.definitions]
        self._item, self._truth = item, truth

    @property
    def pattern(self) -> Hashable:
        """Equal for checks that differ only in the variables that they are on."""
        place = {x: k for k, x in enumerate([*self.scope, *(x for x, _ in self._steps)])}
        items = [*(item for _, item in self._steps), self._item]
        return self._truth, *((i.kind, i.data, *(place[x] for x in i.args)) for i in items)

    def allows(self, assignment: Mapping[int, int]) -> bool:
        """The assignment must cover the scope."""
        values = dict(assignment)
        for x, (kind, args, data) in self._steps:
            values[x] = kind.evaluate([values[y] for y in args], data)
        kind, args, data = self._item
        return kind.evaluate([values[x] for x in args], data) == self._truth


def checks(flat: FlatModel, poll: Callable[[], None]) -> Iterator[Check]:
    """An all_different counts as its pairs."""
    for x, leader in enumerate(flat.merged):
        if x != leader:
            yield Check(flat, EQ.item((leader, x), (0, 1, -1)), True)
    for item, truth in flat.constraints:
        poll()
        if item.kind.name == "all_different" and truth:
            for (x, a), (y, b) in combinations(zip(item.args, item.data), 2):
                poll()
                yield Check(flat, item.kind.item((x, y), (a, b)), True)
        else:
            yield Check(flat, item, truth)


class Assignments:
    """Consistent partial assignments: they violate no constraint whose scope they cover."""

    def __init__(self, flat: FlatModel, poll: Callable[[], None], most: int) -> None:
        """None may have more than `most` variables."""
        self.flat = flat
        self.poll = poll
        # Each check waits for the last variable of its scope.
        self._ending_at: dict[int | None, list[Check]] = defaultdict(list)
        for check in checks(flat, poll):
            if len(check.scope) <= most:
                self._ending_at[max(check.scope, default=None)].append(check)

    def is_consistent(self, pairs: Sequence[tuple[int, int]]) -> bool:
        assignment = dict(pairs)
        return len(assignment) == len(pairs) and all(
            self._fits(x, assignment) for x in (None, *assignment)
        )

    def of_size(self, size: int) -> Iterator[tuple[tuple[int, int], ...]]:
        """On the decision variables, each in order of variable."""
        variables, domains = self.flat.decisions, self.flat.domains
        pending: list[tuple[tuple[tuple[int, int], ...], int]] = []
        if self._fits(None, {}):
            pending.append(((), 0))
        while pending:
            pairs, start = pending.pop()
            if len(pairs) == size:
                yield pairs
                continue
            for k in reversed(range(start, len(variables) - (size - len(pairs)) + 1)):
                x = variables[k]
                for value in reversed(domains[x]):
                    longer = (*pairs, (x, value))
                    if self._fits(x, dict(longer)):
                        pending.append((longer, k + 1))

    def _fits(self, last: int | None, assignment: dict[int, int]) -> bool:
        self.poll()
        return all(
            check.allows(assignment)
            for check in self._ending_at.get(last, ())
            if all(x in assignment for x in check.scope)
        )
