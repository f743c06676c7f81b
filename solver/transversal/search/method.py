"""The one interface between the search and a way of breaking symmetry."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from .._kernel import StabiliserCounter, Store
    from .context import Context


@dataclass(frozen=True, slots=True)
class Branch:
    """The choice between variable == value and its refutation."""

    variable: int
    slot: int
    value: int

    def decide(self, store: Store) -> bool:
        return store.assign(self.slot, self.value)

    def refute(self, store: Store) -> bool:
        return store.remove(self.slot, self.value)

    def describe(self, names: Sequence[str], positive: bool) -> str:
        return f"{names[self.variable]} {'=' if positive else '≠'} {self.value}"


@dataclass(frozen=True, slots=True)
class Cut:
    """A breaker's verdict that a node can go."""

    reason: str


#: The engine's own ways for a node to end: a domain wiped out, or all below it searched.
FAILED, SEARCHED = Cut("failed"), Cut("searched")


class Breaker:
    """A method at work on one search. As it stands it breaks nothing.

    Each node has a state, which the engine keeps and never looks into, so there is nothing to
    undo on backtracking. A hook may narrow the store; the engine propagates after it.
    """

    #: No class is found twice. No method may lose one.
    complete = True
    #: It branches on literals, and what it finds below a node depends only on the path there.
    splits = True
    #: It works best, or only, when the search follows the order of the literals.
    follows_literal_order = False
    #: Tells the kernel each solution's stabiliser, which otherwise `stabiliser` or GAP must.
    census: StabiliserCounter | None = None

    def __init__(self, context: Context, name: str, reason: str = "") -> None:
        self.context = context
        self.store = context.store
        self.name = name
        self.reason = reason
        #: The method's own statistics.
        self.counters: Counter[str] = Counter()

    def start(self) -> Any | Cut:
        """Posts what it needs, and gives the root's state."""
        return None

    def branch(self, state: Any, proposed: Branch) -> Branch | Cut | None:
        """May change the branch. None says it has narrowed the store instead: choose again."""
        return proposed

    def decide(self, state: Any, branch: Branch) -> Any | Cut:
        """The left child's state. The decision has been propagated."""
        return state

    def refute(self, state: Any, branch: Branch) -> Any | Cut:
        """The right child's state. The refutation has been propagated."""
        return state

    def accept(self, state: Any) -> Cut | None:
        """Every decision variable is fixed: is this solution its class's representative?"""
        return None

    def is_done(self, state: Any) -> bool:
        """Whether it has nothing more to ask below this node, so that the kernel may take over."""
        return True

    def stabiliser(self, state: Any) -> int | None:
        """The order of the stabiliser of each solution at or below a final node, if known."""
        return None


class Method(ABC):
    """A way of breaking symmetry, with its settings. It holds no state of any search."""

    name: ClassVar[str]
    #: Room for Booleans that it adds to the store during the search.
    _spare_slots: ClassVar[int] = 0

    @abstractmethod
    def _breaker(self, context: Context) -> Breaker:
        """Raises MethodError if the method would be unsound on this problem or in this order."""
