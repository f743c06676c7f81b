"""A model as it stood when a question was asked. Later changes to the model do not reach it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..checking.deciding import check_and_warn
from ..clock import Clock
from ..errors import SymmetryError, warn
from ..expressions.expression import Array, Term, Var
from ..expressions.flatten import flatten
from ..flat.item import FlatModel
from ..flat.network import Network
from ..groups.generator import Generator
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from ..groups.words import in_words
from .solution import Solution

if TYPE_CHECKING:
    from ..detection.detecting import Detection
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
    #: Whether its author can follow the advice to make a variable a helper.
    can_have_helpers: bool = True
    #: For a checkpoint whose counts so far are of the group that release 0.1.0 detected.
    detects_as_written: bool = False
    _detection: Detection | None = field(default=None, init=False, repr=False)
    _checked: bool = field(default=False, init=False, repr=False)

    def problem(self, poll: Callable[[], None], oracle: Oracle) -> Problem:
        flat = self.flatten(poll)
        if self._must_detect:
            self._detect(flat, poll, oracle)
        return Problem(flat, self.generators)

    def check(self) -> None:
        """Decides the declarations, once. Raises SymmetryError for a false one."""
        if not self._checked and self._declared_generators:
            problem = Problem(replace(self.flatten(), objective=None), self._declared_generators)
            check_and_warn(problem, Clock(None))
        self._checked = True

    def flatten(self, poll: Callable[[], None] = lambda: None, merge: bool = True) -> FlatModel:
        return flatten(self.variables, self.constraints, self.objective, poll, merge)

    @property
    def generators(self) -> list[Generator]:
        """The declared ones, then the detected."""
        if self._must_detect:
            self._detect(self.flatten(), lambda: None, Oracle())
        return self._declared_generators + (self._detection.generators if self._detection else [])

    @property
    def _declared_generators(self) -> list[Generator]:
        return [g for symmetry in self.symmetries for g in symmetry._generators]

    @property
    def _must_detect(self) -> bool:
        return self._detection is None and any(s._name == "detect" for s in self.symmetries)

    def _detect(self, flat: FlatModel, poll: Callable[[], None], oracle: Oracle) -> None:
        from ..detection.detecting import detect

        # A model from a file gets no advice, and may show terms where others show variables.
        parts = self.declared if self.can_have_helpers else []
        made = [np.ravel(_numbers(part)).tolist() for _, part in parts]
        self._detection = detect(
            flat, self._declared_generators, poll, oracle, made, self.detects_as_written
        )
        if self._detection.shortfall:
            warn(f"the detected symmetries may be only a subgroup: {self._detection.shortfall}")

    def describe(self) -> str:
        """The group in words."""
        pass

        arrays = [(name, _numbers(a)) for name, a in self.declared if isinstance(a, Array)]
        group, found = self.group, self._detection
        names = [x.name for x in self.variables]
        if found is None:
            return in_words(group, names, arrays, [], {})
        text = in_words(group, names, arrays, found.merged, found.live)
        return f"{text} (perhaps only a subgroup: {found.shortfall})" if found.shortfall else text

    @cached_property
    def group(self) -> LiteralGroup:
        """On all the literals of the decision variables, in the order of declaration."""
        helpers = {x.index for x in self.variables if x.helper}
        generators = self.generators
        if self._detection:
            generators = self._detection.combined
        return LiteralGroup(
            (g.without(helpers) for g in generators),
            [x.index for x in self.variables if not x.helper],
            [x.domain for x in self.variables],
            Oracle(),
        )

    def solution(self, row: list[int], source: Solution) -> Solution:
        """The image of a solution, with values found afresh for its helpers."""
        size = source._size if source._snapshot is self else None
        if not any(x.helper for x in self.variables):
            return Solution(self, row, size, source.symmetry)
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
        return Solution(self, completed, size, source.symmetry)

    @cached_property
    def _network(self) -> Network:
        return Network(self.flatten(), lambda: None)


def _numbers(declared: Var | Array) -> NDArray[Any]:
    cells = np.asarray(declared, dtype=object)
    return np.array([x.index for x in cells.flat], dtype=int).reshape(cells.shape)
