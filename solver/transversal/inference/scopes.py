"""The constraints as plain tests on the user's variables, which is how the definitions see them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import combinations

from ..flat.core import EQ
from ..flat.evaluation import Evaluation, is_met
from ..flat.item import FlatModel, Item


class Check:
    """One constraint, as a test on the user's variables that it rests on."""

    def __init__(self, flat: FlatModel, item: Item, truth: bool) -> None:
        self._evaluation = Evaluation(flat, flat.beneath(item.args))
        self.scope = self._evaluation.inputs
        self._constraint = item, truth

    @property
    def pattern(self) -> Hashable:
        """Equal for checks that differ only in the variables that they are on."""
        steps, (last, truth) = self._evaluation.steps, self._constraint
        place = {x: k for k, x in enumerate([*self.scope, *(x for x, _ in steps)])}
        items = [*(item for _, item in steps), last]
        return truth, *((i.kind, i.data, *(place[x] for x in i.args)) for i in items)

    def allows(self, assignment: Mapping[int, int]) -> bool:
        """The assignment must cover the scope."""
        return is_met(self._constraint, self._evaluation.values(assignment.items()))


def checks(flat: FlatModel, poll: Callable[[], None]) -> Iterator[Check]:
    """The model's constraints. One that only makes terms differ counts as one for each pair."""
    for x, leader in enumerate(flat.merged):
        if x != leader:
            yield Check(flat, EQ.item((leader, x), (0, 1, -1)), True)
    for item, truth in flat.constraints:
        poll()
        if truth and item.kind.is_only_differences:
            for terms in item.kind.differences(item):
                for (x, a), (y, b) in combinations(terms, 2):
                    poll()
                    yield Check(flat, EQ.item((x, y), (b - a, 1, -1)), False)
        else:
            yield Check(flat, item, truth)


class Assignments:
    """Consistent partial assignments: they violate no constraint whose scope they cover."""

    def __init__(self, flat: FlatModel, poll: Callable[[], None], most: int) -> None:
        """It will be asked only about assignments of at most `most` variables."""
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
        """The consistent assignments of this many decision variables, sorted by variable."""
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
