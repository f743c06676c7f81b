"""A model as it stood when a question was asked. Later changes to the model do not reach it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from ..expressions.expression import Array, Expr, Term, Var
from ..expressions.flatten import flatten
from ..expressions.literal import Literal
from ..flat.item import FlatModel
from ..groups.generator import Pair
from ..sym.declaration import Symmetry


@dataclass(frozen=True, eq=False)
class Snapshot:
    #: The token that the model's expressions carry.
    owner: object
    variables: Sequence[Var]
    #: What a solution shows, by name: usually the decision variables and arrays as they were made.
    shown: Sequence[tuple[str, Expr | Array]]
    constraints: Sequence[Term]
    symmetries: Sequence[Symmetry]
    objective: Term | None = None
    #: False if it comes from another solver's language, whose user cannot write helper=True.
    can_have_helpers: bool = True
    #: The flat models that flat_model() has made of it, with and without merging.
    flattened: dict[bool, FlatModel] = field(default_factory=dict, init=False, repr=False)

    def has(self, x: object) -> TypeGuard[Var]:
        known = self.variables
        return isinstance(x, Var) and x.index < len(known) and known[x.index] is x


def flat_model(
    snapshot: Snapshot, poll: Callable[[], None] = lambda: None, merge: bool = True
) -> FlatModel:
    """It is made once for a snapshot, so nobody may change it."""
    if merge not in snapshot.flattened:
        parts = snapshot.variables, snapshot.constraints, snapshot.objective
        snapshot.flattened[merge] = flatten(*parts, poll, merge)
    return snapshot.flattened[merge]


def numbers_of(variables: Expr | Array) -> NDArray[Any]:
    """The variables' numbers, in an array of the same shape."""
    cells = np.asarray(variables, dtype=object)
    return np.array([x.index for x in cells.flat], dtype=int).reshape(cells.shape)


def literals_of(snapshot: Snapshot, pairs: Iterable[Pair]) -> tuple[Literal, ...]:
    return tuple(Literal(snapshot.variables[x], value) for x, value in sorted(pairs))
