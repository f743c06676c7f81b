"""Checks declared symmetries, because a false one silently loses solutions."""

from __future__ import annotations

from dataclasses import replace
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from ..errors import SymmetryError
from ..flat.network import Network
from ..groups.generator import Generator
from ..groups.literals import LiteralSpace
from ..groups.proof import Prover
from .clock import Clock
from .problem import VALUE_ORDERS, VARIABLE_ORDERS, Problem

Rows = NDArray[np.int64]

#: Variable order, value order, and share of the effort, for each short search.
_PROBES = [
    ("smallest-domain", "ascending", 16),
    ("input", "descending", 2),
    *[("smallest-domain", "random", 1), ("random", "random", 1)] * 4,
]


def rows_of(descent: _kernel.Descent, width: int) -> Rows:
    return np.frombuffer(descent.rows(), dtype=np.int64).reshape(len(descent.row_orders), width)


class SymmetryCheck:
    """Proves what it can. The rest it tests, on a short search now and on each solution later."""

    def __init__(
        self, problem: Problem, clock: Clock, unproved: list[Generator] | None = None
    ) -> None:
        """With `unproved`, from an earlier check, it only tests solutions."""
        self.flat = flat = problem.flat
        if unproved:
            #: Neither proved, nor tested on every solution that there is.
            self.unproved = unproved
            self._prepare(clock)
            return
        unsure = [g for g in problem.generators if not g.certain]
        prover = Prover(flat, unsure, clock.poll) if unsure else None
        self.unproved = [g for g in unsure if prover and not prover.proves(g)]
        if self.unproved:
            self._prepare(clock)
            if self._probe(clock):
                self.unproved = []

    def test(self, rows: Rows) -> None:
        """Raises SymmetryError unless each generator takes each row to a solution."""
        if self.unproved and len(rows):
            found = self._test.counterexample(np.ascontiguousarray(rows[:, self._space.variables]))
            if found:
                self._refuse(self._generators[found[1]], rows[found[0]].tolist())

    def _prepare(self, clock: Clock) -> None:
        flat = self.flat
        self._generators = [g.without(flat.helpers) for g in self.unproved]
        moved = {x for g in self._generators for x in g.variables}
        self._space = space = LiteralSpace(flat.decisions, moved, flat.domains)
        self._network = network = Network(flat, clock.poll)
        self._completion = network.completion()
        self._test = _kernel.ImageTest(
            network.store,
            self._completion,
            space.table(network.slots(space.moved)),
            network.slots(space.variables),
            [space.permutation(g) for g in self._generators],
        )

    def _probe(self, clock: Clock) -> bool:
        """Searches a little with no breaking. True if that met every solution."""
        flat = self.flat
        # Without the objective, so that no solution is passed over for its cost.
        network = Network(replace(flat, objective=None), clock.poll)
        if not network.consistent:
            return True
        store, slots = network.store, network.slots(flat.decisions)
        size = len(flat.domains) + len(flat.constraints)
        solutions = max(2, min(500, 200_000 // (size * len(self.unproved))))
        nodes = max(min(2_000, 1_000_000 // size), 2 * len(slots) if size < 100_000 else 0)
        for seed, (variables, values, share) in enumerate(_PROBES):
            if len(slots) > 2_000:
                variables = "input"
            orders = VARIABLE_ORDERS.index(variables), VALUE_ORDERS.index(values)
            store.save()
            brancher = _kernel.Brancher(store, slots, *orders, seed)
            descent = _kernel.Descent(store, brancher, network.completion())
            descent.node_limit = share * nodes
            descent.start()
            exhausted = descent.run(share * solutions, 1e9, True)
            self.test(rows_of(descent, len(flat.names)))
            while store.depth:
                store.restore()
            if exhausted:
                return True
        return False

    def _refuse(self, g: Generator, row: list[int]) -> NoReturn:
        flat = self.flat
        solution = [(x, row[x]) for x in flat.decisions]
        image = sorted(g(*pair) for pair in solution)

        def spell(pairs: list[tuple[int, int]]) -> str:
            shown = ", ".join(f"{flat.names[x]}={value}" for x, value in pairs[:100])
            return shown + ", ..." * (len(pairs) > 100)

        fault, fix = "is not a solution", "Correct the declaration, or the constraints"
        if self._solves(image):
            fault = "has another value of the objective"
            fix = "The objective must be the same for symmetric solutions"
        raise SymmetryError(
            f"{g.source} is not a symmetry: it maps the solution {spell(solution)} "
            f"to {spell(image)}, which {fault}. {fix}."
        )

    def _solves(self, pairs: list[tuple[int, int]]) -> bool:
        store, slot = self._network.store, self._network.slot
        return (
            all(store.assign(slot[x], value) for x, value in pairs)
            and store.propagate()
            and self._completion.complete() is not None
        )
