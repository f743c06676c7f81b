"""What a kind may use to describe itself to detection.

Detection turns a model into a circuit, and looks for the circuit's automorphisms. A gate is a
number. Its value must depend only on its label and on its children's values, in any order.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Protocol


class Encoder(Protocol):
    def equals(self, x: int, value: int) -> int:
        """A gate that is true when the variable has this value."""

    def cases(self, x: int) -> dict[int, int] | None:
        """Such a gate for each value that the variable can take, or None if there are too many."""

    def weighted_sum(self, terms: Iterable[tuple[int, int]], constant: int = 0) -> int:
        """A gate for the constant plus each variable times its coefficient."""

    def all_of(self, gates: Iterable[int]) -> int: ...
    def any_of(self, gates: Iterable[int]) -> int: ...
    def gate(self, label: Hashable, children: Iterable[int]) -> int:
        """Any other function of the children. Gates with equal labels must mean the same."""
