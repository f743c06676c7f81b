"""A variable together with one of its values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .expression import Var


@dataclass(frozen=True, eq=False, slots=True)
class Literal:
    """variable = value. It unpacks as that pair."""

    variable: Var
    value: int

    def __iter__(self) -> Iterator[Var | int]:
        return iter((self.variable, self.value))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Literal | tuple):
            return NotImplemented
        pair = tuple(other)
        return len(pair) == 2 and pair[0] is self.variable and pair[1] == self.value

    def __hash__(self) -> int:
        return hash((self.variable, self.value))

    def __repr__(self) -> str:
        return f"{self.variable}={self.value}"
