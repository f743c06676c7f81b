"""How a debugger watches a search."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from ..groups.oracle import Oracle
    from .engine import Engine


class Observer(Protocol):
    def listen(self, oracle: Oracle) -> None:
        """Called before the search asks GAP anything."""

    def visit(self, engine: Engine, state: Any) -> bool:
        """Called at the node that engine.context.path leads to, and again if its state changes.

        The state is the breaker's, or a Cut once the node has ended. While this returns True the
        engine keeps the search in Python.
        """
