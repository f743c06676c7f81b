"""A model's symmetry group, in the model's own names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ..errors import ModelError
from ..flat.domain import rank
from ..groups.generator import Generator
from .expressions import Var
from .snapshot import Snapshot
from .solution import Solution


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


class Permutation:
    """A symmetry. g(x, v) is the literal that x = v goes to."""

    def __init__(self, snapshot: Snapshot, generator: Generator) -> None:
        self._snapshot = snapshot
        self._generator = generator

    def __call__(self, x: Var, value: int) -> Literal:
        if x.owner is not self._snapshot.owner or rank(x.domain, value) is None:
            raise ModelError(f"{x}={value} is not a literal of this model")
        y, image = self._generator(x.index, value)
        return Literal(self._snapshot.variables[y], image)

    def __repr__(self) -> str:
        g, variables = self._generator, self._snapshot.variables
        moved = [variables[x] for x in sorted(g.variables)]
        if g.keeps_values:
            steps = [f"{x} → {variables[g.moves[x.index][0]]}" for x in moved[:13]]
        else:
            literals = (Literal(x, v) for x in moved for v in x.domain)
            changed = ((p, self(p.variable, p.value)) for p in literals)
            steps = list(islice((f"{p} → {q}" for p, q in changed if p != q), 13))
        return ", ".join(steps[:12]) + ", ..." * (len(steps) > 12) or "the identity"


class Group:
    """All that a model's symmetries generate."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._group = snapshot.group

    @property
    def order(self) -> int:
        return self._group.size

    @property
    def generators(self) -> list[Permutation]:
        return [Permutation(self._snapshot, g) for g in self._group.generators]

    def orbits(self) -> list[list[Literal]]:
        """The orbits on the literals of the decision variables."""
        group, space = self._group, self._group.space
        minima = []
        if not group.trivial:
            minima = group.oracle.ask("orbit_minima", group.on_literals.handle, space.degree)
        orbits = defaultdict(list)
        for x in sorted(space.variables):
            for p, value in zip(space.span(x), space.values(x)):
                least = minima[p] - 1 if p < space.degree else p
                orbits[least].append(Literal(self._snapshot.variables[x], value))
        return list(orbits.values())

    def canonical(self, solution: Solution) -> Solution:
        """A member of the solution's class: the same one for every member."""
        return self._snapshot.solution(self._group.canonical(self._row(solution)), None)

    def _row(self, solution: Solution) -> list[int]:
        if not isinstance(solution, Solution):
            raise ModelError(f"expected a solution of this model, not {solution!r}")
        return [solution[x] for x in self._snapshot.variables]

    def __repr__(self) -> str:
        return f"<Group of order {self.order}, with {len(self._group.generators)} generators>"
