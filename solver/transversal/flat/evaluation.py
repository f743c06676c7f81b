"""Works out the values of defined variables from those of the variables that they rest on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .item import Constraint, FlatModel, Item


class Evaluation:
    def __init__(self, flat: FlatModel, variables: Iterable[int]) -> None:
        """`variables` is in increasing order. Those that have no definition must be given."""
        self.inputs: list[int] = []
        #: The definitions to evaluate, each after its own arguments.
        self.steps: list[tuple[int, Item]] = []
        for x in variables:
            if item := flat.definitions.get(x):
                self.steps.append((x, item))
            else:
                self.inputs.append(x)

    def values(self, given: Iterable[tuple[int, int]]) -> dict[int, int]:
        """The given values, and those of the defined variables."""
        values = dict(given)
        for x, (kind, args, data) in self.steps:
            values[x] = kind.evaluate([values[y] for y in args], data)
        return values


def is_met(constraint: Constraint, values: Mapping[int, int]) -> bool:
    (kind, args, data), truth = constraint
    return kind.evaluate([values[x] for x in args], data) == truth
