"""A node of the search, as a user's function sees it."""

from __future__ import annotations

from ..errors import ModelError
from ..search.context import Context
from .expressions import Var
from .snapshot import Snapshot


class Node:
    """Valid only during the call that receives it."""

    def __init__(self, context: Context, snapshot: Snapshot) -> None:
        self._context = context
        self._snapshot = snapshot
        self._variables = snapshot.variables

    def __getitem__(self, x: Var) -> list[int]:
        """The values that x can still take, sorted."""
        known = self._variables
        if not isinstance(x, Var) or x.index >= len(known) or known[x.index] is not x:
            raise ModelError(f"{x!r} is not a variable of this search")
        return self._context.store.values(self._context.network.slot[x.index])

    @property
    def open(self) -> list[Var]:
        """The variables left to branch on."""
        context = self._context
        store, slot = context.store, context.network.slot
        return [self._variables[x] for x in context.order if not store.fixed(slot[x])]
