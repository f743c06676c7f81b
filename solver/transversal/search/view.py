"""What a user's own breaker may see and do, in terms of numbered literals."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Integral
from typing import Any

from ..errors import MethodError
from ..groups.oracle import to_gap
from .branch import Branch
from .context import Context


class WipeOut(Exception):
    """Ends a hook that has removed a variable's last value, and so cuts its node."""


class View:
    """The group, and the node that the search is at.

    The literals are numbered from 0, variable by variable. The variables that some symmetry moves
    come first.
    """

    def __init__(self, context: Context) -> None:
        self._context = context

    @property
    def group_order(self) -> int:
        return self._context.group.size

    @property
    def generators(self) -> list[list[int]]:
        """Each is a list of images. The literals beyond its end are fixed by the whole group."""
        return [list(images) for images in self._context.group.permutations]

    def literal(self, branch: Branch) -> int:
        """The literal that the branch decides or refutes."""
        return self._context.group.space.literal(branch.variable, branch.value)

    def meaning(self, literal: int) -> tuple[str, int]:
        """The name of the literal's variable, and its value."""
        x, value = self._context.group.space.pair(self._checked(literal))
        return self._context.flat.names[x], value

    def assigned(self) -> list[int]:
        """The literals that are true at this node, in increasing order."""
        context = self._context
        store, slot, space = context.store, context.network.slot, context.group.space
        fixed = (x for x in space.variables if store.fixed(slot[x]))
        return [space.literal(x, store.min(slot[x])) for x in fixed]

    def is_possible(self, literal: int) -> bool:
        """Whether the literal's value is still in its variable's domain."""
        return self._context.store.contains(*self._slot_and_value(literal))

    def remove(self, literals: Iterable[int]) -> None:
        """Makes them false at this node and below. If that empties a domain, the node is cut."""
        for literal in literals:
            if not self._context.store.remove(*self._slot_and_value(literal)):
                raise WipeOut

    def orbit(self, literal: int, fixing: Iterable[int] = ()) -> list[int]:
        """The literal's images under the symmetries that fix each literal in `fixing`."""
        group, fixed = self._context.group, self._moved(fixing)
        if not self._moved([literal]):
            return [literal]
        action = group.on_literals
        table = group.oracle.ask("getree_node", action.handle, action.degree, to_gap(fixed))
        return [p for p, least in enumerate(table["minima"]) if least == table["minima"][literal]]

    def has_smaller_image(self) -> bool:
        """Whether one symmetry gives a smaller image of every solution below this node."""
        group, true = self._context.group, self._moved(self.assigned())
        # Only the variables before the first open one can be compared with their images.
        prefix = [p for i, p in enumerate(true) if p < group.space.first[i + 1]]
        return bool(prefix) and self._finds("explain_smaller", true, prefix)

    def holds_image_of(self, literals: Iterable[int]) -> bool:
        """Whether some symmetry takes all these literals to ones that are true at this node."""
        wanted, true = list(literals), self.assigned()
        moved = self._moved(wanted)
        if not set(wanted).difference(moved).issubset(true):
            return False
        return not moved or self._finds("explain_dominance", moved, self._moved(true))

    def _finds(self, operation: str, source: list[int], target: list[int]) -> bool:
        group = self._context.group
        handle = group.on_literals.handle
        return group.oracle.ask(operation, handle, to_gap(source), to_gap(target)) is not None

    def _moved(self, literals: Iterable[int]) -> list[int]:
        degree = self._context.group.space.degree
        return [p for p in map(self._checked, literals) if p < degree]

    def _slot_and_value(self, literal: int) -> tuple[int, int]:
        x, value = self._context.group.space.pair(self._checked(literal))
        return self._context.network.slot[x], value

    def _checked(self, literal: Any) -> int:
        size = self._context.group.space.first[-1]
        if not (isinstance(literal, Integral) and 0 <= int(literal) < size):
            raise MethodError(f"the literals are the integers 0 to {size - 1}, not {literal!r}")
        return int(literal)
