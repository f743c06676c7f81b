"""Declarations, and the checked ways to make their generators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import Error, ModelError, SymmetryError
from ..expressions.expression import Var
from ..flat.domain import Domain, rank
from ..flat.value_map import Move, ValueMap, value_map
from ..groups.generator import Generator, GeneratorSource, Pair

Grid = NDArray[Any]


class Symmetry(GeneratorSource):
    """A declaration, as the functions of `sym` return it. Pass it to Model.add_symmetry."""

    def __init__(self, name: str, *arrays: Grid) -> None:
        self.variables = {x.index: x for array in arrays for x in array.flat}
        self._text = f"sym.{name}({', '.join(map(_spell, arrays))})"
        self.generators = []
        owners = {id(x.owner): x.owner for array in arrays for x in array.flat}
        if len(owners) > 1:
            raise ModelError(f"{self} mixes variables of different models")
        self.owner = next(iter(owners.values()), None)
        check_literals(self.variables.values())

    def __repr__(self) -> str:
        return self._text

    def _add_moves(
        self,
        sources: Iterable[Var],
        targets: Iterable[Var],
        values: Mapping[int, int] | None = None,
    ) -> None:
        """Adds the generator that takes x = v to its target = values[v]."""
        moves: dict[int, Move] = {}
        maps: dict[tuple[Domain, Domain], ValueMap | None] = {}
        for x, y in zip(sources, targets):
            if (x.domain, y.domain) not in maps:
                maps[x.domain, y.domain] = self._value_map(x, y, values or {})
            move = (y.index, maps[x.domain, y.domain])
            if moves.setdefault(x.index, move) != move:
                other = self.variables[moves[x.index][0]]
                raise self._not_bijective(f"it takes {x} to both {other} and {y}")
        self._check_onto({x: y for x, (y, _) in moves.items()}, lambda x: self.variables[x].name)
        self._add(Generator(self._text, {x: m for x, m in moves.items() if m != (x, None)}))

    def _add_literals(self, images: Mapping[Pair, Pair]) -> None:
        def spell(pair: Pair) -> str:
            return f"{self.variables[pair[0]]}={pair[1]}"

        self._check_onto(images, spell)
        self._add(Generator.of_literals(self._text, images))

    def _add(self, g: Generator) -> None:
        if not g.preserves({x.index for x in self.variables.values() if x.helper}):
            raise SymmetryError(f"{self} exchanges helper variables with others")
        if g.moves or g.literals:
            self.generators.append(g)

    def _value_map(self, x: Var, y: Var, values: Mapping[int, int]) -> ValueMap | None:
        if not values and x.domain == y.domain:
            return None
        images = {v: values.get(v, v) for v in x.domain}
        sources: dict[int, int] = {}
        for v, w in images.items():
            if rank(y.domain, w) is None:
                raise self._not_bijective(f"it takes {x}={v} to {y}={w}, outside that domain")
            if sources.setdefault(w, v) != v:
                raise self._not_bijective(f"it takes both {x}={sources[w]} and {x}={v} to {y}={w}")
        if len(images) < len(y.domain):
            missed = next(w for w in y.domain if w not in sources)
            raise self._not_bijective(f"nothing goes to {y}={missed}, since {x} has fewer values")
        return value_map(images)

    def _check_onto(self, images: Mapping[Any, Any], spell: Callable[[Any], str]) -> None:
        sources: dict[Any, Any] = {}
        for source, image in images.items():
            if sources.setdefault(image, source) != source:
                pair = f"{spell(sources[image])} and {spell(source)}"
                raise self._not_bijective(f"it takes both {pair} to {spell(image)}")
            if image not in images:
                raise self._not_bijective(
                    f"it takes {spell(source)} to {spell(image)}, which it does not itself map"
                )

    def _not_bijective(self, why: str) -> SymmetryError:
        return SymmetryError(f"{self} is not a bijection: {why}")

    def _call(self, function: Callable[..., Any], *args: Any) -> Any:
        try:
            return function(*args)
        except Error:
            raise
        except Exception as error:
            raise ModelError(
                f"the function given to {self} raised {type(error).__name__} on {args}: {error}"
            ) from error


def check_literals(variables: Iterable[Var]) -> None:
    count = sum(len(x.domain) for x in variables)
    if count > limits.MOVED_LITERALS:
        raise ModelError(
            f"the symmetries cover {count:,} literals (variable = value), "
            f"and the limit is {limits.MOVED_LITERALS:,}"
        )


def grid(xs: Any, what: str, dimensions: int | None = None) -> Grid:
    """The variables as a plain array, checked."""
    if isinstance(xs, Iterable) and not isinstance(xs, np.ndarray | Sequence):
        xs = list(xs)
    array: Grid = np.atleast_1d(np.array(xs, dtype=object))
    for x in array.flat:
        if not isinstance(x, Var):
            raise ModelError(f"sym.{what} takes an array of variables, and {x!r} is not a variable")
    if dimensions is not None and array.ndim != dimensions:
        raise ModelError(f"sym.{what} needs {dimensions} axes, not the shape {array.shape}")
    return array


def all_values(array: Grid) -> list[int]:
    return sorted({v for domain in {x.domain for x in array.flat} for v in domain})


def symmetric_group(n: int) -> list[list[int]]:
    """A swap and a cycle, which generate every permutation of 0..n-1."""
    return [[1, 0, *range(2, n)], [*range(1, n), 0]][: max(0, min(n - 1, 2))]


def _spell(array: Grid) -> str:
    names = [x.name for x in array.flat]
    stems = {name.partition("[")[0] for name in names}
    if len(stems) == 1 and len(names) > 3:
        return str(stems.pop())
    return "[" + ", ".join(names[:3]) + ", ..." * (len(names) > 3) + "]"
