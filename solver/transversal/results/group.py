"""A model's symmetry group, in the model's own names."""

from __future__ import annotations

from collections import defaultdict
from contextlib import closing
from os import PathLike
from typing import overload

from ..debugging.naming import gap_source
from ..debugging.shell import open_on_group
from ..errors import ModelError
from ..expressions.expression import Var
from ..expressions.literal import Literal
from ..flat.domain import rank
from ..formats.output import OutputFile
from ..groups.canonical import Canoniser
from ..groups.generator import Generator
from ..snapshot.describing import generator_lines, orbit_lines, spell_generator, summary_of
from ..snapshot.model_group import ModelGroup
from ..snapshot.snapshot import Snapshot
from ..text import brief, counted, digits
from .html import facts
from .solution import Solution, image_of


class Permutation:
    """A symmetry. g(x, v) is the literal that x = v goes to, and g(solution) a solution."""

    def __init__(self, group: ModelGroup, generator: Generator) -> None:
        self._group = group
        self._generator = generator

    @overload
    def __call__(self, x: Var, value: int) -> Literal: ...
    @overload
    def __call__(self, x: Solution) -> Solution: ...
    def __call__(self, x: Var | Solution, value: int | None = None) -> Literal | Solution:
        snapshot = self._group.snapshot
        if isinstance(x, Solution) and value is None:
            row = _row(snapshot, x)
            for y, image in [self._generator(z, row[z]) for z in self._generator.variables]:
                row[y] = image
            return image_of(x, self._group, row)
        if not snapshot.has(x) or value is None or rank(x.domain, value) is None:
            raise ModelError(f"{x}={value} is not a literal of this model")
        y, image = self._generator(x.index, value)
        return Literal(snapshot.variables[y], image)

    def __repr__(self) -> str:
        return spell_generator(self._group.snapshot, self._generator, 12)


def generator_of(g: Permutation, snapshot: Snapshot) -> Generator | None:
    """None if it is a symmetry of another model."""
    return g._generator if g._group.snapshot.owner is snapshot.owner else None


def _row(snapshot: Snapshot, solution: Solution) -> list[int]:
    if not isinstance(solution, Solution):
        raise ModelError(f"expected a solution of this model, not {solution!r}")
    return [solution[x] for x in snapshot.variables]


class Group:
    """All that a model's symmetries generate."""

    def __init__(self, model_group: ModelGroup) -> None:
        self._model_group = model_group
        self._snapshot = model_group.snapshot
        self._group = model_group.whole
        self._canoniser = Canoniser(self._group)

    @property
    def order(self) -> int:
        return self._group.size

    @property
    def generators(self) -> list[Permutation]:
        return [Permutation(self._model_group, g) for g in self._group.generators]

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
        row = _row(self._snapshot, solution)
        return image_of(solution, self._model_group, self._canoniser.image(row))

    def symmetry_between(self, source: Solution, target: Solution) -> Permutation | None:
        """A symmetry that takes one solution to the other, or None if their classes differ."""
        images = self._canoniser.between(_row(self._snapshot, source), _row(self._snapshot, target))
        if images is None:
            return None
        return Permutation(self._model_group, self._group.element(images))

    def shell(self) -> None:
        """Opens a GAP prompt with this group as G, and returns when it is left."""
        open_on_group(self._snapshot, self._group)

    def write(self, path: str | PathLike[str]) -> None:
        """Saves a file that any GAP can Read. It binds G, and Literals, which names the points."""
        source = gap_source(self._model_group)
        with closing(OutputFile(path, "the group")) as output:
            output.write(source)

    def __str__(self) -> str:
        return summary_of(self._model_group)

    def __repr__(self) -> str:
        generators = counted(len(self._group.generators), "generator")
        return f"<Group of order {brief(self.order)}, with {generators}>"

    def _repr_html_(self) -> str:
        rows = [("group", str(self)), ("order", digits(self.order))]
        for title, describe in [("generators", generator_lines), ("orbits", orbit_lines)]:
            lines = list(describe(self._model_group))
            if len(lines) > 12:
                lines[10:] = [f"and {len(lines) - 10:,} more"]
            rows += [(title if k == 0 else "", line) for k, line in enumerate(lines)]
        return facts(rows)
