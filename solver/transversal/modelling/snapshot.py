"""A model as it stood when a question was asked. Later changes to the model do not reach it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ..errors import SymmetryError
from ..flat.item import FlatModel
from ..flat.network import Network
from ..groups.generator import Generator
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import Oracle
from ..search.problem import Problem
from .arrays import Array
from .expressions import Term, Var
from .flatten import flatten
from .solution import Solution

if TYPE_CHECKING:
    from ..sym.declaration import Symmetry


@dataclass(eq=False)
class Snapshot:
    owner: object
    variables: Sequence[Var]
    #: The decision variables and arrays as they were made, by name.
    declared: Sequence[tuple[str, Var | Array]]
    constraints: Sequence[Term]
    symmetries: Sequence[Symmetry]
    objective: Term | None = None

    def problem(self, poll: Callable[[], None], oracle: Oracle) -> Problem:
        return Problem(self.flatten(poll), self.generators)

    def flatten(self, poll: Callable[[], None] = lambda: None) -> FlatModel:
        return flatten(self.variables, self.constraints, self.objective, poll)

    @property
    def generators(self) -> list[Generator]:
        return [g for symmetry in self.symmetries for g in symmetry._generators]

    @cached_property
    def group(self) -> LiteralGroup:
        """On all the literals of the decision variables, in the order of declaration."""
        helpers = {x.index for x in self.variables if x.helper}
        return LiteralGroup(
            (g.without(helpers) for g in self.generators),
            [x.index for x in self.variables if not x.helper],
            [x.domain for x in self.variables],
            Oracle(),
        )

    def solution(self, row: list[int], size: int | None) -> Solution:
        """The image of a solution, with values found afresh for its helpers."""
        if not any(x.helper for x in self.variables):
            return Solution(self, row, size)
        network = self._network
        store = network.store
        store.save()
        try:
            decided = all(store.assign(network.slot[x], row[x]) for x in network.flat.decisions)
            completed = network.completion().complete() if decided and store.propagate() else None
        finally:
            store.restore()
        if completed is None:
            raise SymmetryError(
                f"the symmetries lead to {Solution(self, row)}, which is no solution"
            )
        return Solution(self, completed, size)

    @cached_property
    def _network(self) -> Network:
        return Network(self.flatten(), lambda: None)
