"""Numbers the literals, variable by variable: this numbering is the order that lex methods use."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, count

from .._kernel import Literals
from ..flat.domain import Domain, rank
from .generator import Generator, Pair


class LiteralSpace:
    """A numbering of the literals in which those of the moved variables come first.

    A permutation then needs only `degree` entries. No symmetry changes the other variables, so
    their place makes no difference to which image is least.
    """

    def __init__(
        self,
        order: Sequence[int],
        moved: set[int],
        domains: Sequence[Domain],
        descending: bool = False,
    ) -> None:
        self.moved = [x for x in order if x in moved]
        self.variables = self.moved + [x for x in order if x not in moved]
        self.domains = domains
        self.descending = descending
        self.position = {x: i for i, x in enumerate(self.variables)}
        #: The number of each variable's first literal, and then the number of all literals.
        self.first = [0, *accumulate(len(domains[x]) for x in self.variables)]
        self.degree = self.first[len(self.moved)]

    def values(self, x: int) -> Domain:
        """The variable's values, in the order of its literals."""
        return self.domains[x][::-1] if self.descending else self.domains[x]

    @property
    def owners(self) -> list[int]:
        """For each moved literal, its variable's position."""
        return [i for i, x in enumerate(self.moved) for _ in self.domains[x]]

    def span(self, x: int) -> range:
        i = self.position[x]
        return range(self.first[i], self.first[i + 1])

    def literal(self, x: int, value: int) -> int:
        i, k = self.position[x], rank(self.domains[x], value)
        assert k is not None
        return self.first[i + 1] - 1 - k if self.descending else self.first[i] + k

    def pair(self, literal: int) -> Pair:
        i = bisect_right(self.first, literal) - 1
        return self.variables[i], self.values(self.variables[i])[literal - self.first[i]]

    def assignment(self, row: Sequence[int]) -> list[int]:
        """The moved variables' literals in a row of values for all the user's variables."""
        return [self.literal(x, int(row[x])) for x in self.moved]

    def apply(self, literals: Iterable[int], row: Sequence[int]) -> list[int]:
        """The row with these literals made true."""
        result = [int(value) for value in row]
        for x, value in map(self.pair, literals):
            result[x] = value
        return result

    def permutation(self, g: Generator) -> list[int]:
        if g.literals:
            pairs = [(x, v) for x in self.moved for v in self.values(x)]
            numbers = dict(zip(pairs, count()))
            return list(map(numbers.__getitem__, map(g.literals.get, pairs, pairs)))
        images: list[int] = []
        # Most variables share one map of their values, and so the same places within their images.
        places: dict[object, list[int]] = {}
        for x in self.moved:
            y, values = g.moves.get(x, (x, None))
            if values:
                start, key = self.span(y).start, (values, self.domains[x], self.domains[y])
                if key not in places:
                    places[key] = [self.literal(*g(x, v)) - start for v in self.values(x)]
                images += [start + k for k in places[key]]
            else:
                images += self.span(y)
        return images

    def table(self, slots: list[int]) -> Literals:
        """The moved literals as the kernel holds them, given the moved variables' slots."""
        sizes = [len(self.domains[x]) for x in self.moved]
        return Literals(slots, sizes, list(chain.from_iterable(map(self.values, self.moved))))
