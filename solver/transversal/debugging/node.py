"""A node of the search, as a user's function sees it."""

from __future__ import annotations

from ..errors import ModelError
from ..expressions.expression import Var
from ..expressions.literal import Literal
from ..search.branch import Branch
from ..search.context import Context
from ..snapshot.snapshot import Snapshot
from .naming import spell_path
from .node_shell import open_at_node


class Node:
    """Valid only during the call that receives it."""

    def __init__(self, context: Context, snapshot: Snapshot) -> None:
        self._context = context
        self._snapshot = snapshot
        self._variables = snapshot.variables

    def __getitem__(self, x: Var) -> list[int]:
        """The values that x can still take, sorted."""
        if not self._snapshot.has(x):
            raise ModelError(f"{x!r} is not a variable of this search")
        return self._context.store.values(self._context.network.slot[x.index])

    @property
    def open(self) -> list[Var]:
        """The variables left to branch on."""
        context = self._context
        store, slot = context.store, context.network.slot
        return [self._variables[x] for x in context.order if not store.fixed(slot[x])]

    @property
    def decisions(self) -> list[Literal]:
        """The values chosen on the way here, in order."""
        return [
            Literal(self._variables[branch.variable], branch.value)
            for branch, positive in self._context.path
            if positive and type(branch) is Branch
        ]

    def shell(self) -> None:
        """Opens a GAP prompt with this node as `Node`. The search, and its clock, wait."""
        open_at_node(self._snapshot, self._context)

    def __repr__(self) -> str:
        return f"<Node at {spell_path(self._snapshot, self._context)}>"
