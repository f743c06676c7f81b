"""One declared permutation of the literals, in terms of variables' numbers and values."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ..flat.domain import Domain
from ..flat.value_map import Move, value_map

Pair = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Generator:
    """Most generators take each variable, with all its values, to one variable.

    Such a generator has `moves`. Any other, such as a board's quarter turn, has `literals`.
    """

    #: The declaration that it comes from, for messages.
    source: str
    moves: Mapping[int, Move] = field(default_factory=dict)
    #: The image of every literal of every variable that it touches.
    literals: Mapping[Pair, Pair] = field(default_factory=dict)
    #: It is a symmetry by construction, and needs no check.
    certain: bool = False

    @classmethod
    def of_literals(
        cls, source: str, images: Mapping[Pair, Pair], certain: bool = False
    ) -> Generator:
        """Makes one from a bijection on all the literals of some variables."""
        touched = {x for (x, v), image in images.items() if image != (x, v)}
        images = {pair: image for pair, image in images.items() if pair[0] in touched}
        targets: dict[int, int] = {}
        values: dict[int, dict[int, int]] = {x: {} for x in touched}
        for (x, v), (y, w) in images.items():
            if targets.setdefault(x, y) != y:
                return cls(source, literals=images, certain=certain)
            values[x][v] = w
        moves = {x: (y, value_map(values[x])) for x, y in targets.items()}
        return cls(source, moves, certain=certain)

    def __call__(self, x: int, value: int) -> Pair:
        if self.literals:
            return self.literals.get((x, value), (x, value))
        y, values = self.moves.get(x, (x, None))
        return y, values.images[value] if values else value

    @property
    def variables(self) -> set[int]:
        """The variables that it moves some literal of."""
        return {x for x, _ in self.literals} if self.literals else set(self.moves)

    @property
    def keeps_values(self) -> bool:
        return not self.literals and not any(values for _, values in self.moves.values())

    @property
    def keeps_variables(self) -> bool:
        return not self.literals and all(x == y for x, (y, _) in self.moves.items())

    def preserves(self, variables: Collection[int]) -> bool:
        """Whether it maps these variables' literals among themselves."""
        if self.literals:
            pairs = ((x, y) for (x, _), (y, _) in self.literals.items())
        else:
            pairs = ((x, y) for x, (y, _) in self.moves.items())
        return all((x in variables) == (y in variables) for x, y in pairs)

    def without(self, variables: Collection[int]) -> Generator:
        """A copy that leaves these variables alone. It must map them among themselves."""
        if self.literals:
            if not variables:
                return self
            kept = {p: q for p, q in self.literals.items() if p[0] not in variables}
            return Generator.of_literals(self.source, kept, self.certain)
        moves = {x: move for x, move in self.moves.items() if x not in variables}
        return Generator(self.source, moves, certain=self.certain)

    def on_classes(self, leader: Sequence[int], domains: Sequence[Domain]) -> Generator | None:
        """What it does to the leaders of classes of equal variables; None if it splits a class."""
        classes = {leader[x] for x in self.variables}
        members = [x for x, first in enumerate(leader) if first in classes]
        if self.literals:
            images: dict[Pair, Pair] = {}
            for x in members:
                for v in domains[x]:
                    y, w = self(x, v)
                    if images.setdefault((leader[x], v), (leader[y], w)) != (leader[y], w):
                        return None
            return Generator.of_literals(self.source, images, self.certain)
        moves: dict[int, Move] = {}
        for x in members:
            y, values = self.moves.get(x, (x, None))
            if moves.setdefault(leader[x], (leader[y], values)) != (leader[y], values):
                return None
        moves = {x: move for x, move in moves.items() if move != (x, None)}
        return Generator(self.source, moves, certain=self.certain)


class GeneratorSource:
    """A user's declaration, as the methods see it."""

    generators: list[Generator]
