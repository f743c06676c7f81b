"""A group in words: what is interchangeable, what else it holds, and its order."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from math import factorial, log10, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..flat.domain import rank
from ..groups.generator import Pair
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import from_gap, to_gap

#: Arrays of variables' numbers, by name.
Arrays = Sequence[tuple[str, NDArray[Any]]]
LiteralMap = Callable[[int, int], Pair]

_MOST_PARTS = 6
#: Familiar symmetries are tried for membership only in groups on this many literals.
_MOST_TRIED = 5_000


def describe(
    group: LiteralGroup, names: Sequence[str], arrays: Arrays, merged: Sequence[list[int]]
) -> str:
    if group.trivial:
        return "no symmetry, order 1"
    wording = _Wording(group, names, arrays, merged)
    order = group.size
    families = wording.families()
    rest, remainder = divmod(order, prod(factorial(len(family)) for family in families))
    if remainder:  # the families overlap, and their orders do not multiply
        return f"{_few([wording.family(f) for f in families], ', ')}, order {_number(order)}"
    parts = [_few([wording.family(f) for f in families], " × ")] if families else []
    if rest > 1:
        parts += wording.others(families)
    sizes = [len(family) for family in families]
    factors = [
        "·".join([f"{n}!"] * k) if (k := sizes.count(n)) < 4 else f"({n}!)^{k}"
        for n in dict.fromkeys(sizes)
    ]
    return f"{'; '.join(parts)}, order {'·'.join(factors + [_number(rest)] * (rest > 1))}"


def _number(n: int) -> str:
    return str(n) if n < 10**30 else f"about 10^{round(log10(n))}"


def _few(parts: Sequence[object], joint: str = ", ") -> str:
    if len(parts) <= _MOST_PARTS:
        return joint.join(map(str, parts))
    return joint.join([*map(str, parts[: _MOST_PARTS - 2]), f"{len(parts) - _MOST_PARTS + 2} more"])


class _Wording:
    def __init__(
        self, group: LiteralGroup, names: Sequence[str], arrays: Arrays, merged: Sequence[list[int]]
    ) -> None:
        self.copies = {x: members for members in merged for x in members}
        self.group = group
        self.space = space = group.space
        self.names = names
        self.moved = set(space.moved)
        self.arrays = [(name, a) for name, a in arrays if a.ndim and self.moved & set(a.flat)]

    def families(self) -> list[list[list[Pair]]]:
        """Each is some lists of literals that can be permuted in any way, entry for entry."""
        group, space = self.group, self.space
        action = group.on_variables if group.keeps_values else group.on_literals

        def literals(point: int) -> list[Pair]:
            if not group.keeps_values:
                return [space.pair(point)]
            return [(space.moved[point], v) for v in space.values(space.moved[point])]

        found = [
            sorted([pair for p in from_gap(column) for pair in literals(p)] for column in family)
            for structure in group.oracle.ask("column_structures", action.handle)
            for family in structure
        ]
        return sorted(found, key=lambda family: (self._by_value(family), -min(family[1])[0]))

    @staticmethod
    def _by_value(family: list[list[Pair]]) -> bool:
        return all([x for x, _ in column] == [x for x, _ in family[0]] for column in family)

    def family(self, family: list[list[Pair]]) -> str:
        columns = [{x for x, _ in column} for column in family]
        if self._by_value(family):
            values = [{v for _, v in column} for column in family]
            where = self._variables(columns[0])
            if any(len(each) > 1 for each in values):
                return f"{len(family)} sets of values of {where} interchangeable"
            if all(len(self.space.domains[x]) == len(family) for x in columns[0]):
                return f"values of {where} interchangeable"
            return f"values {_few(sorted(chain(*values)))} of {where} interchangeable"
        everything = set().union(*columns)
        if len(everything) == len(family) == sum(map(len, columns)):
            if self._is_arrays(everything):
                return f"entries of {self._variables(everything)} interchangeable"
            return f"{_few([self.names[x] for x in sorted(everything)])} interchangeable"
        slices = [
            self._slices(name, a, columns) for name, a in self.arrays if everything & set(a.flat)
        ]
        if slices and all(slices):
            return f"{' with '.join(slices)} interchangeable"
        return f"{len(family)} parts of {self._variables(everything)} interchangeable"

    def _slices(self, name: str, array: NDArray[Any], columns: list[set[int]]) -> str:
        """Names the columns, if in this array each lies in a slice of its own."""
        places = [np.nonzero(np.isin(array, list(column))) for column in columns]
        for axis, length in enumerate(array.shape):
            indices = [set(place[axis].tolist()) for place in places]
            if all(len(i) == 1 for i in indices) and len(set(chain(*indices))) == len(columns):
                noun = ["rows", "columns", f"slices along axis {axis}"][min(axis, 2)]
                which = "" if len(columns) == length else f" {_few(sorted(chain(*indices)))}"
                return f"{noun if array.ndim > 1 else 'entries'}{which} of {name}"
        return ""

    def _whole_arrays(self, variables: set[int]) -> list[tuple[str, NDArray[Any]]]:
        return [
            (name, a)
            for name, a in self.arrays
            if variables >= self.moved.intersection(a.flat)
            and 2 * len(variables.intersection(a.flat)) > a.size
        ]

    def _is_arrays(self, variables: set[int]) -> bool:
        return variables == {x for _, a in self._whole_arrays(variables) for x in a.flat}

    def _variables(self, variables: set[int]) -> str:
        arrays = self._whole_arrays(variables)
        loose = variables.difference(*(a.flat for _, a in arrays))
        return _few([name for name, _ in arrays] + [self.names[x] for x in sorted(loose)])

    def others(self, families: list[list[list[Pair]]]) -> list[str]:
        """Familiar symmetries that the families do not account for, and a word for the rest."""
        group, said, complete = self.group, [], False
        if self.space.degree <= _MOST_TRIED:
            known = [
                self._permutation(lambda x, v, images=images: images.get((x, v), (x, v)))  # type: ignore[misc]
                for family in families
                for turned in (family[1::-1] + family[2:], family[1:] + family[:1])
                for images in [dict(zip(chain(*family), chain(*turned)))]
            ]
            tried = [(text, list(map(self._permutation, maps))) for text, maps in self._familiar()]
            tried = [(text, maps) for text, maps in tried if all(maps)]
            useful, complete = group.oracle.ask(
                "enlarging", group.on_literals.handle, known, [maps for _, maps in tried]
            )
            said = [tried[k][0] for k in from_gap(useful)]
            square = "rotations and reflections"
            said = [
                s for s in said if s == (t := s.replace("transposition", square)) or t not in said
            ]
        if complete:
            return said
        further = "further " * bool(families or said)
        return [*said, f"{further}symmetries of {self._variables(self.moved)}"]

    def _permutation(self, f: LiteralMap) -> list[int] | None:
        """On the moved literals, for GAP, if it permutes those."""
        space = self.space
        images = [self._in_step(x, *f(x, v)) for x in space.moved for v in space.values(x)]
        if any(y not in self.moved or rank(space.domains[y], w) is None for y, w in images):
            return None
        return (
            to_gap(space.literal(*p) for p in images) if len(set(images)) == len(images) else None
        )

    def _in_step(self, x: int, y: int, value: int) -> Pair:
        """Of the variables equal to y, the one that stands where x does among its own equals."""
        sources, targets = self.copies.get(x, [x]), self.copies.get(y, [y])
        return dict(zip(sources, targets)).get(x, y), value

    def _familiar(self) -> Iterator[tuple[str, list[LiteralMap]]]:
        for name, a in self.arrays[:20]:
            yield from _of_array(name, a, self.space.domains[a.flat[0]])
        if len(self.moved) <= 12:
            for x, y in ((x, y) for y in self.space.moved for x in self.space.moved if x < y):
                swap = _mapping(np.array([x, y]), np.array([y, x]))
                yield f"{self.names[x]}, {self.names[y]} interchangeable", [swap]


def _mapping(a: NDArray[Any], b: NDArray[Any], values: dict[int, int] | None = None) -> LiteralMap:
    targets = dict(zip(a.ravel().tolist(), b.ravel().tolist()))
    return lambda x, v: (targets[x], (values or {}).get(v, v)) if x in targets else (x, v)


def _of_array(
    name: str, a: NDArray[Any], domain: Sequence[int]
) -> Iterator[tuple[str, list[LiteralMap]]]:
    n = len(a)
    mirror = _mapping(a, a, dict(zip(domain[:_MOST_TRIED], reversed(domain))))
    if a.ndim == 1 and len(domain) == n > 2:
        rows, columns = dict(zip(a.tolist(), domain)), dict(zip(domain, a.tolist()))

        def transpose(x: int, v: int) -> Pair:
            return (columns[v], rows[x]) if x in rows and v in columns else (x, v)

        yield f"rotations and reflections of the board {name}", [mirror, transpose]
    for axis, noun in enumerate(["rows", "columns"][: a.ndim] if a.ndim > 1 else ["entries"]):
        if a.shape[axis] == 2:
            yield f"{noun} of {name} interchangeable", [_mapping(a, np.flip(a, axis))]
    if a.ndim > 1 and set(a.shape) == {n} and n > 2:
        shuffles = [1, 0, *range(2, n)], [*range(1, n), 0]
        targets = [a[np.ix_(*[p] * a.ndim)] for p in shuffles]
        yield f"relabellings of the indices of {name}", [_mapping(a, b) for b in targets]
        if len(domain) == n:
            labels = [{v: domain[i] for v, i in zip(domain, p)} for p in shuffles]
            maps = [_mapping(a, b, values) for b, values in zip(targets, labels)]
            yield f"relabellings of the indices and values of {name}", maps
    if a.ndim == 2 and a.shape == (n, n):
        yield f"transposition of {name}", [_mapping(a, a.T)]
        yield f"rotations and reflections of {name}", [_mapping(a, a.T), _mapping(a, a[::-1])]
    yield f"rotations of {name}", [_mapping(a, np.roll(a, 1, 0))]
    yield f"reversal of {name}", [_mapping(a, a[::-1])]
    yield f"{'exchange' if len(domain) == 2 else 'reversal'} of the values of {name}", [mirror]
