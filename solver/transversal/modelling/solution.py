"""One solution, which stands for its class."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import ModelError
from ..expressions.expression import Expr, Var, term
from ..expressions.flatten import evaluate

if TYPE_CHECKING:
    from ..groups.literal_group import LiteralGroup
    from .snapshot import Snapshot


class Solution:
    """s[x] is an int, and s[array] a NumPy array. Equality ignores the helper variables."""

    __slots__ = ("_row", "_size", "_snapshot", "symmetry")

    def __init__(
        self,
        snapshot: Snapshot,
        row: Sequence[int],
        size: int | None = None,
        symmetry: str | None = None,
    ) -> None:
        self._snapshot = snapshot
        self._row = row
        self._size = size
        #: "proved" or "tested", for the search that found it; None if that used no symmetry.
        self.symmetry = symmetry

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, Expr | int | np.integer):
            return self._value(key)
        entries = np.asarray(key, dtype=object)
        values = [self._value(entry) for entry in entries.ravel().tolist()]
        return np.array(values, dtype=np.int64).reshape(entries.shape)

    def _value(self, entry: Any) -> int:
        if type(entry) is not Var:
            return evaluate(term(entry), self._value)
        if entry.owner is not self._snapshot.owner:
            raise ModelError(f"{entry} belongs to another model")
        if entry.index >= len(self._row):
            raise ModelError(f"{entry} was added to the model after this solution was found")
        return self._row[entry.index]

    @property
    def orbit_size(self) -> int:
        """How many solutions its class has."""
        if self._size is None:
            self._size = self._checked_group().orbit_size(self._row)
        return self._size

    def orbit(self) -> Iterator[Solution]:
        """Every solution of its class, itself first, lazily."""
        snapshot, space = self._snapshot, self._checked_group().space
        queue = [frozenset(space.assignment(self._row))]
        seen = set(queue)
        yield self
        for literals in queue:
            for images in snapshot.group.permutations:
                image = frozenset(images[p] for p in literals)
                if image not in seen:
                    seen.add(image)
                    queue.append(image)
                    yield snapshot.solution(space.apply(image, self._row), self)

    def _checked_group(self) -> LiteralGroup:
        """A search that used no symmetry has not checked the declarations."""
        if self.symmetry is None:
            self._snapshot.check()
        return self._snapshot.group

    def _key(self) -> tuple[int, ...]:
        return tuple(v for x, v in zip(self._snapshot.variables, self._row) if not x.helper)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        return self._snapshot.owner is other._snapshot.owner and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_html_(self) -> str:
        from ..display.html import solution_tables

        return solution_tables(self)

    def __repr__(self) -> str:
        parts = [
            f"{name}={self[shown].tolist()}"
            if isinstance(shown, np.ndarray)
            else f"{name}={self[shown]}"
            for name, shown in self._snapshot.declared
        ]
        return f"Solution({', '.join(parts)})"
