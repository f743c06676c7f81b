"""Encodes small terms and constraints by their tuples, so that their spelling does not matter."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import combinations
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..flat.core import AND, EQ, LE, LINEAR
from ..flat.item import FlatModel, Item
from .circuit import Circuit

Scope = tuple[int, ...]

#: Evaluating this many tuples in Python costs about as much as one edge of the graph.
_CALLS_PER_EDGE = 4
_ENTRIES_PER_EDGE = 50
#: Up to this many nogoods are listed even if there are fewer allowed tuples.
_FEW_NOGOODS = 64


class TermTable(NamedTuple):
    """A function of some of the user's variables, with an axis for each."""

    scope: Scope
    values: NDArray[Any]

    def spread(self, scope: Scope) -> NDArray[Any]:
        lengths = dict(zip(self.scope, self.values.shape))
        return self.values.reshape([lengths.get(x, 1) for x in scope])

    def essential(self) -> TermTable:
        """The same function, without the variables that it does not depend on."""
        scope, values = list(self.scope), self.values
        for axis in reversed(range(len(scope))):
            if (values == values.take([0], axis)).all():
                values = np.asarray(values.take(0, axis))
                del scope[axis]
        return TermTable(tuple(scope), values)


class Tuples:
    def __init__(
        self,
        flat: FlatModel,
        circuit: Circuit,
        literals: Mapping[int, Mapping[int, int]],
        is_small: Callable[[int, int], bool],
    ) -> None:
        """`literals` has a node for each value of a variable; is_small takes arity and tuples."""
        self.flat = flat
        self.circuit = circuit
        self.is_small = is_small
        self._nodes = {x: np.array(list(nodes.values())) for x, nodes in literals.items()}
        self._tables = {
            x: TermTable((x,), np.array(list(nodes), dtype=np.int64)).essential()
            for x, nodes in literals.items()
        }
        self._values = {x: list(nodes) for x, nodes in literals.items()}
        #: The values that no tuple of some constraint allows.
        self.unsupported: list[tuple[int, int]] = []
        #: The variables beneath each term that is small.
        self.scopes = {x: table.scope for x, table in self._tables.items()}
        for x, item in flat.definitions.items():
            circuit.poll()
            if (scope := self.scope(item)) is not None:
                self.scopes[x] = scope

    def scope(self, item: Item) -> Scope | None:
        if not all(x in self.scopes for x in item.args):
            return None
        scope = tuple(sorted({y for x in item.args for y in self.scopes[x]}))
        return scope if len(scope) < 20 and self.is_small(len(scope), self._size(scope)) else None

    def _size(self, scope: Scope) -> int:
        return prod(len(self._nodes[x]) for x in scope)

    def term(self, x: int) -> TermTable:
        if x not in self._tables:
            self._tables[x] = self.table(self.flat.definitions[x])
        return self._tables[x]

    def table(self, item: Item) -> TermTable:
        kind, args, data = item
        tables = [self.term(x) for x in args]
        scope = tuple(sorted({x for table in tables for x in table.scope}))
        shape = [len(self._nodes[x]) for x in scope]
        columns = [table.spread(scope) for table in tables]
        values = np.zeros(shape, dtype=np.int64)
        self.circuit.spend(values.size // _ENTRIES_PER_EDGE)
        if kind in (LINEAR, LE, EQ):
            total = sum((a * column for a, column in zip(data[1:], columns)), values)
            values += (
                total + data[0]
                if kind is LINEAR
                else (total <= data[0] if kind is LE else total == data[0])
            )
        elif kind is AND:
            values += sum((c != wanted for c, wanted in zip(columns, data)), values) == 0
        else:
            self.circuit.spend(values.size // _CALLS_PER_EDGE)
            rows = zip(*(np.broadcast_to(c, shape).ravel().tolist() for c in columns))
            values = np.array([self._evaluate(item, row) for row in rows], dtype=np.int64)
        return TermTable(scope, values.reshape(shape)).essential()

    def _evaluate(self, item: Item, row: Sequence[int]) -> int:
        self.circuit.poll()  # a user's predicate may be slow
        return item.kind.evaluate(row, item.data)

    def _rows(self, scope: Scope, chosen: NDArray[Any]) -> list[tuple[int, ...]]:
        """The chosen tuples, as their literals' nodes."""
        if not scope:
            return [()] * int(chosen)
        return list(zip(*(self._nodes[x][k].tolist() for x, k in zip(scope, np.nonzero(chosen)))))

    def one_of(self, scope: Scope, chosen: NDArray[Any]) -> int:
        return self.circuit.any_of(map(self.circuit.all_of, self._rows(scope, chosen)))

    def require(self, constraints: Iterable[tuple[Item, bool]]) -> None:
        """Adds small constraints to the circuit.

        Constraints on the same variables are combined. Whatever forbidden pairs of literals can
        express is expressed by them, and only the rest by longer tuples.
        """
        allowed: dict[Scope, NDArray[Any]] = {}
        for item, truth in constraints:
            scope, values = self.table(item)
            allowed[scope] = (values == truth) & allowed.get(scope, True)
        for scope, holds in allowed.items():
            for axis, x in enumerate(scope):
                supported = holds.any(axis=tuple(k for k in range(len(scope)) if k != axis))
                self.unsupported += [(x, self._values[x][k]) for k in np.flatnonzero(~supported)]
            for pair in combinations(range(len(scope)), 2):
                others = tuple(k for k in range(len(scope)) if k not in pair)
                lacking = ~holds.any(axis=others)
                self.circuit.clash(self._rows(tuple(scope[k] for k in pair), lacking))  # type: ignore[arg-type]
        compatible: dict[Scope, NDArray[Any]] = {}
        for scope, holds in allowed.items():
            if len(scope) == 2:
                continue
            open_ = np.ones(holds.shape, dtype=bool)
            for x, y in combinations(scope, 2):
                if (x, y) not in compatible:
                    compatible[x, y] = self._compatible(x, y, self.circuit.clashes)
                open_ &= TermTable((x, y), compatible[x, y]).spread(scope)
            nogoods, goods = open_ & ~holds, open_ & holds
            if nogoods.sum() <= max(_FEW_NOGOODS, goods.sum()):
                for row in self._rows(scope, nogoods):
                    self.circuit.require(self.circuit.all_of(row), False)
            else:
                self.circuit.require(self.one_of(scope, goods))

    def _compatible(self, x: int, y: int, clashes: Collection[tuple[int, int]]) -> NDArray[Any]:
        self.circuit.spend(self._size((x, y)) // _ENTRIES_PER_EDGE)
        ps, qs = self._nodes[x].tolist(), self._nodes[y].tolist()
        return np.array([[(min(p, q), max(p, q)) not in clashes for q in qs] for p in ps])
