"""One solution, which stands for its class."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import ModelError, SymmetryError
from ..expressions.expression import Expr, Var, term
from ..expressions.flatten import evaluate
from ..groups.literal_group import LiteralGroup
from ..snapshot.model_group import ModelGroup
from ..sym.grids import Board
from .html import grid_tables


class Solution:
    """s[x] is an int, and s[array] a NumPy array. Equality ignores the helper variables."""

    __slots__ = ("_group", "_row", "_size", "_snapshot", "symmetry")

    def __init__(
        self,
        group: ModelGroup,
        row: Sequence[int],
        size: int | None = None,
        symmetry: str | None = None,
    ) -> None:
        self._group = group
        self._snapshot = group.snapshot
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
        group = self._checked_group()
        space = group.space
        queue = [frozenset(space.assignment(self._row))]
        seen = set(queue)
        yield self
        for literals in queue:
            for images in group.permutations:
                image = frozenset(images[p] for p in literals)
                if image not in seen:
                    seen.add(image)
                    queue.append(image)
                    yield image_of(self, self._group, space.apply(image, self._row))

    def _checked_group(self) -> LiteralGroup:
        """The group, once the declarations are checked. A search without symmetry skips that."""
        if self.symmetry is None:
            self._group.check()
        return self._group.whole

    def _key(self) -> tuple[int, ...]:
        return tuple(v for x, v in zip(self._snapshot.variables, self._row) if not x.helper)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        return self._snapshot.owner is other._snapshot.owner and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_html_(self) -> str:
        return grid_tables(grids(self))

    def __repr__(self) -> str:
        parts = [
            f"{name}={self[shown].tolist()}"
            if isinstance(shown, np.ndarray)
            else f"{name}={self[shown]}"
            for name, shown in self._snapshot.shown
        ]
        return f"Solution({', '.join(parts)})"


def row_of(solution: Solution) -> Sequence[int]:
    """The values of all the model's variables, by their numbers."""
    return solution._row


def known_size(solution: Solution) -> int | None:
    """The size of its class, if that is known without a question to GAP."""
    return solution._size


def image_of(source: Solution, group: ModelGroup, row: list[int]) -> Solution:
    """The image of a solution, given its decision variables. Its helpers get new values."""
    completed = group.helpers.complete(row)
    if completed is None:
        raise SymmetryError(f"the symmetries lead to {Solution(group, row)}, which is no solution")
    size = source._size if source._group is group else None
    return Solution(group, completed, size, source.symmetry)


def grids(solution: Solution) -> Iterator[tuple[str, list[list[str]]]]:
    """Each variable or array that is shown, as rows of cells. A board shows its pieces."""
    snapshot = solution._snapshot
    boards = [list(s.variables) for s in snapshot.symmetries if isinstance(s, Board)]
    for name, shown in snapshot.shown:
        values = np.atleast_2d(solution[shown])
        if isinstance(shown, np.ndarray) and [x.index for x in shown.flat] in boards:
            columns = shown.flat[0].domain if shown.size else ()
            yield name, [["Q" if v == column else "." for column in columns] for v in values.flat]
            continue
        for index in np.ndindex(values.shape[:-2]):
            label = f"{name}[{','.join(map(str, index))}]" if index else name
            yield label, [[str(v) for v in row] for row in values[index].tolist()]
