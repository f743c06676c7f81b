"""Items: one function applied to variables. A constraint is an item with a required truth."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from .domain import BOOLEAN, Domain
from .value_map import Move, ValueMap

if TYPE_CHECKING:
    from .._kernel import Store
    from .builder import Builder, Form

Data = tuple[Any, ...]

KINDS: dict[str, Kind] = {}


class Item(NamedTuple):
    kind: Kind
    args: tuple[int, ...]
    data: Data = ()


#: An item, and the truth that it must have.
Constraint = tuple[Item, bool]


class TooLarge(Exception):
    """Some optional work on a model is past its budget."""


class Kind(ABC):
    """A function: its meaning, its normal form, and its propagator, which shares its name."""

    #: The order of the arguments does not matter.
    commutative = False
    #: Nesting and repeats do not matter either: f(f(a, b), b, c) is f(a, b, c).
    merges = False
    #: Its result is a truth value, so it can stand as a constraint.
    is_truth = True

    def __init__(self, name: str) -> None:
        self.name = name
        KINDS[name] = self

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return _kind_named, (self.name,)

    @abstractmethod
    def evaluate(self, values: Sequence[int], data: Data) -> int:
        """The plain definition, which the propagator is tested against."""

    def item(self, args: Sequence[int], data: Data = ()) -> Item:
        """The normal form: items that differ only in spelling should come out equal."""
        return Item(self, tuple(sorted(args) if self.commutative else args), data)

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        """A domain that holds every result."""
        return BOOLEAN

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        """An item that computes on the moved variables what this one did, up to a map of results.

        This proves symmetries. None, for "not known", is always safe.
        """
        if any(values for _, values in moves):
            return None
        return self.item([x for x, _ in moves], item.data), None

    def confined(self, data: Data, domains: Iterable[Domain]) -> Data:
        """Its data for rebuilding, if it must never be evaluated outside these domains."""
        return data

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        """The same function of other arguments, which may have other domains."""
        return builder.apply(self, forms, data)

    def require(self, builder: Builder, forms: list[Form], data: Data) -> None:
        """Makes it hold of other arguments."""
        builder.require(self.rebuild(builder, forms, data))

    def conjuncts(self, builder: Builder, forms: list[Form], data: Data) -> Iterator[Form]:
        """Conditions that all hold just when it does. Small ones are easier to prove."""
        yield self.rebuild(builder, forms, data)

    def post(self, store: Store, result: int, args: list[int], data: Data) -> bool:
        return store.post(self.name, result, args, data)


def _kind_named(name: str) -> Kind:
    return KINDS[name]


@dataclass
class FlatModel:
    """The user's variables come first, under their own numbers; the rest have definitions."""

    domains: list[Domain]
    names: list[str]
    helpers: frozenset[int]
    #: For each of the user's variables, the one it was merged into, or itself.
    merged: list[int]
    #: Each refers only to the user's variables and to earlier definitions.
    definitions: dict[int, Item] = field(default_factory=dict)
    constraints: list[Constraint] = field(default_factory=list)
    #: To be minimised.
    objective: int | None = None

    @property
    def decisions(self) -> list[int]:
        """The variables that make a solution's identity."""
        return [x for x in range(len(self.names)) if x not in self.helpers]

    def beneath(self, variables: Iterable[int]) -> list[int]:
        """These, and all that they are defined from, each after its own arguments."""
        found = set(variables)
        pending = list(found)
        while pending:
            if item := self.definitions.get(pending.pop()):
                fresh = set(item.args) - found
                found |= fresh
                pending += fresh
        return sorted(found)
