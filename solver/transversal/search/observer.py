"""How a debugger watches a search."""

from __future__ import annotations

from typing import Protocol

from ..groups.oracle import Oracle
from .search import Search


class Observer(Protocol):
    def listen(self, oracle: Oracle) -> None:
        """Called before the search asks GAP anything."""

    def visit(self, search: Search) -> bool:
        """Called at the node where the search's cursor is, and again if that node's state changes.

        While this returns True the search stays in Python, so that no node is missed.
        """
