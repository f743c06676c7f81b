"""A choice that the search makes, and its opposite."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._kernel import Store


@dataclass(frozen=True, slots=True)
class Branch:
    """The choice between variable == value and its refutation."""

    variable: int
    slot: int
    value: int

    def decide(self, store: Store) -> bool:
        return store.assign(self.slot, self.value)

    def refute(self, store: Store) -> bool:
        return store.remove(self.slot, self.value)

    def describe(self, names: Sequence[str], positive: bool) -> str:
        return f"{names[self.variable]} {'=' if positive else '≠'} {self.value}"
