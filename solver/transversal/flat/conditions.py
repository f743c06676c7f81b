"""Restates a term with two values as a test on two variables, in a form that the kernel knows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

from .core import EQ
from .domain import Domain
from .item import FlatModel, new

#: A term's shape: the number of one of its variables, or (kind, data, shapes), or (constant,).
Shape = int | tuple[Any, ...]

#: Sets of values go to the kernel as signed words.
_MOST_SPAN = 63
_MOST_DEPTH = 3
#: How many rows are tabulated for one shape, and for all of them.
_MOST_ROWS, _MOST_FOR_ALL = 256, 50_000


class PairTest(NamedTuple):
    """The term is `otherwise`, plus `gain` if the test holds. tally.cpp explains `code`."""

    otherwise: int
    gain: int
    code: tuple[int, int, int, int, int]


class TestedTerm(NamedTuple):
    test: PairTest
    x: int
    y: int
    #: The defined variables that the test makes needless.
    inner: Sequence[int]


class Restater:
    def __init__(self, flat: FlatModel, uses: Mapping[int, int]) -> None:
        self._flat = flat
        self._uses = uses
        self._tests: dict[object, PairTest | None] = {}
        self._budget = _MOST_FOR_ALL

    def variable(self, x: int) -> TestedTerm | None:
        """A variable that has at most two values, as a test on itself."""
        domain = self._flat.domains[x]
        low, gain = domain[0], domain[-1] - domain[0]
        if len(domain) > 2 or gain >= _MOST_SPAN:
            return None
        return TestedTerm(PairTest(low, gain, (0, low, 1 << gain, low, -1)), x, x, ())

    def definition(self, x: int) -> TestedTerm | None:
        """A defined variable as a test on those beneath it, going as deep as it can."""
        definitions, domains = self._flat.definitions, self._flat.domains
        kind, args, data = definitions[x]
        if len(args) == 2 and not kind.calls_python:
            # The commonest term by far has nothing beneath it to open.
            y, z = args
            if y != z and y not in definitions and z not in definitions:
                test = self._known((kind, data, (0, 1)), (domains[y], domains[z]))
                return test and new(TestedTerm, (test, y, z, (x,)))
        for depth in range(_MOST_DEPTH, 0, -1):
            leaves: list[int] = []
            inner: list[int] = []
            shape = self._shape(x, depth, leaves, inner)
            is_pair = inner and 0 < len(leaves) <= 2
            if is_pair and (test := self._known(shape, tuple([domains[y] for y in leaves]))):
                return TestedTerm(test, leaves[0], leaves[-1], inner)
            if len(inner) <= 1:
                break
        return None

    def _known(self, shape: Shape, domains: tuple[Domain, ...]) -> PairTest | None:
        try:
            return self._tests[shape, domains]
        except KeyError:
            return self._tests.setdefault((shape, domains), self._test(shape, domains))

    def _shape(self, x: int, depth: int, leaves: list[int], inner: list[int]) -> Shape:
        item = self._flat.definitions.get(x)
        if item and not item.args:
            return (item.kind.evaluate((), item.data),)
        # A shared term stays, since what one use learns of it may matter to another.
        opens = item and depth and (not inner or self._uses[x] == 1)
        if item and opens and len(item.args) <= 2 and not item.kind.calls_python:
            inner.append(x)
            parts = [self._shape(y, depth - 1, leaves, inner) for y in item.args]
            return item.kind, item.data, tuple(parts)
        if x not in leaves:
            leaves.append(x)
        return leaves.index(x)

    def _test(self, shape: Shape, domains: Sequence[Domain]) -> PairTest | None:
        if any(d[-1] - d[0] >= _MOST_SPAN for d in domains):
            return None
        match shape:
            case (kind, (gap, 1, -1), (0, 1)) if kind is EQ:
                return PairTest(0, 1, (1, gap, 0, 0, 0))
        size = prod(map(len, domains))
        if size > min(_MOST_ROWS, self._budget):
            return None
        self._budget -= size
        table = {(row[0], row[-1]): _value(shape, row) for row in product(*domains)}
        results = sorted(set(table.values()))
        if len(results) != 2:
            return None
        p, q = domains[0][0], domains[-1][0]
        for otherwise, result in (results, results[::-1]):
            pairs = [pair for pair in table if table[pair] == result]
            us, vs = map(set, zip(*pairs))
            gap = pairs[0][0] - pairs[0][1]
            if pairs == [(u, v) for u, v in table if u in us and v in vs]:
                code = 0, p, sum(1 << u - p for u in us), q, sum(1 << v - q for v in vs)
                return PairTest(otherwise, result - otherwise, code)
            if pairs == [(u, v) for u, v in table if u - v == gap]:
                return PairTest(otherwise, result - otherwise, (1, gap, 0, 0, 0))
        return None


def _value(shape: Shape, row: Sequence[int]) -> int:
    if isinstance(shape, int):
        return row[shape]
    if len(shape) == 1:
        return int(shape[0])
    kind, data, parts = shape
    return int(kind.evaluate([_value(part, row) for part in parts], data))
