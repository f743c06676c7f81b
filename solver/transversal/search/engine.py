"""Depth-first search: iterative, lazy, and ignorant of groups."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Any, NamedTuple

from .. import _kernel
from .checking import Rows, SymmetryCheck, rows_of
from .context import Context
from .method import FAILED, SEARCHED, Branch, Cut
from .observer import Observer
from .problem import VALUE_ORDERS, VARIABLE_ORDERS

#: How long the kernel runs before Python gets a turn.
_SLICE_SECONDS = 0.05
#: Looking at every variable at every node costs more than it saves beyond this many.
_MOST_SCANNED = 2_000


class Batch(NamedTuple):
    """Solutions, as values of all the user's variables, and their classes' sizes where known."""

    rows: Rows
    sizes: list[int] | None


class Engine:
    def __init__(
        self, context: Context, check: SymmetryCheck | None, observer: Observer | None = None
    ) -> None:
        self.context = context
        self.store = context.store
        self.check = check
        self.breaker = context.strategy.method._breaker(context)
        if context.strategy.consistency:
            self.breaker = context.strategy.consistency(self.breaker)
        self.observer = observer
        self.found = 0
        #: The sum of the sizes of the classes found.
        self.total = 0
        self._nodes = self._backtracks = 0
        self._sizes: dict[int, int] = {}
        self._appetite = 1
        self._descent: _kernel.Descent | None = None

    @property
    def nodes(self) -> int:
        return self._nodes + (self._descent.nodes if self._descent else 0)

    @property
    def backtracks(self) -> int:
        return self._backtracks + (self._descent.backtracks if self._descent else 0)

    def run(self, keep_rows: bool, tally: bool) -> Iterator[Batch]:
        """Searches. It yields only if `keep_rows`; with `tally` it finds every class's size."""
        if not self.context.network.consistent:
            return
        store, breaker, path = self.store, self.breaker, self.context.path
        state = self._settle(breaker.start())
        self._prepare()
        own_orders = any(
            map(callable, (self.context.strategy.var_order, self.context.strategy.val_order))
        )
        # One entry, and one saved level of the store, for each decision still to be refuted.
        open_branches: list[tuple[Branch, Any, int]] = []
        store.save()
        while True:
            self.context.clock.poll()
            watched = self.observer is not None and self.observer.visit(self, state)
            if isinstance(state, Cut):
                if not open_branches:
                    return
                branch, state, depth = open_branches.pop()
                store.restore()
                path[depth:] = [(branch, False)]
                state = self._enter(branch.refute(store)) or self._settle(
                    breaker.refute(state, branch)
                )
            elif not own_orders and not watched and breaker.is_done(state):
                yield from self._descend(state, keep_rows, tally)
                state = SEARCHED
            elif (proposed := self._choose()) is None:
                cut = breaker.accept(state)
                if cut is None:
                    yield from self._descend(state, keep_rows, tally)
                state = self._settle(cut) if cut else SEARCHED
            elif not isinstance(chosen := breaker.branch(state, proposed), Branch):
                state = self._settle(chosen or state)
            else:
                open_branches.append((chosen, state, len(path)))
                store.save()
                path.append((chosen, True))
                state = self._enter(chosen.decide(store)) or self._settle(
                    breaker.decide(state, chosen)
                )

    def _prepare(self) -> None:
        context, strategy = self.context, self.context.strategy
        static = self.breaker.follows_literal_order or len(context.order) > _MOST_SCANNED
        variables = strategy.var_order or ("input" if static else "smallest-domain")
        values = strategy.val_order or ("descending" if context.descending else "ascending")
        self._brancher = _kernel.Brancher(
            self.store,
            list(dict.fromkeys(context.network.slots(context.order))),
            VARIABLE_ORDERS.index(variables) if isinstance(variables, str) else 0,
            VALUE_ORDERS.index(values) if isinstance(values, str) else 0,
            0,
        )
        self._descent = _kernel.Descent(self.store, self._brancher, context.network.completion())
        if self.breaker.census:
            self._descent.set_census(self.breaker.census)

    def _choose(self) -> Branch | None:
        choice = self._brancher.choose()
        if choice is None:
            return None
        context, strategy = self.context, self.context.strategy
        slot, value = choice
        if callable(strategy.var_order):
            slot = context.network.slot[strategy.var_order(context)]
            descending = strategy.val_order == "descending" or (
                not strategy.val_order and context.descending
            )
            value = self.store.max(slot) if descending else self.store.min(slot)
        variable = context.variable_of[slot]
        if callable(strategy.val_order):
            value = strategy.val_order(context, variable)
        return Branch(variable, slot, value)

    def _enter(self, narrowed: bool) -> Cut | None:
        """Propagates a new node, under the best cost so far."""
        self._nodes += 1
        objective = self.context.flat.objective
        if narrowed and objective is not None:
            assert self._descent
            narrowed = self.store.at_most(self.context.network.slot[objective], self._descent.bound)
        if narrowed and self.store.propagate():
            return None
        self._backtracks += 1
        return FAILED

    def _settle(self, state: Any) -> Any:
        """Propagates what a breaker's hook did."""
        if not isinstance(state, Cut) and self.store.propagate():
            return state
        self._backtracks += 1
        return state if isinstance(state, Cut) else FAILED

    def _descend(self, state: Any, keep_rows: bool, tally: bool) -> Iterator[Batch]:
        """Hands the subtree, which may be a single solution, to the kernel."""
        descent, breaker, group = self._descent, self.breaker, self.context.group
        assert descent
        stabiliser = 1 if group.trivial else breaker.stabiliser(state)
        known = breaker.census is not None or stabiliser is not None
        ask_gap = tally and not known and breaker.complete
        testing = self.check is not None and bool(self.check.unproved)
        need_rows = keep_rows or ask_gap or testing
        width = len(self.context.flat.names)
        descent.start()
        finished = False
        while not finished:
            # The first solution comes at once; later ones in batches that grow, up to a point.
            finished = descent.run(
                self._appetite if need_rows else 1 << 62, _SLICE_SECONDS, need_rows
            )
            counts = descent.tally
            if any(counts):
                rows = rows_of(descent, width)
                if self.check:
                    self.check.test(rows)
                sizes = None
                if known:
                    by_order = [self._size(k, stabiliser) for k in range(len(counts))]
                    self.total += sum(n * size for n, size in zip(counts, by_order))
                    sizes = [by_order[k] for k in descent.row_orders]
                elif ask_gap:
                    sizes = [group.orbit_size(row) for row in rows.tolist()]
                    self.total += sum(sizes)
                self.found += sum(counts)
                self._appetite = min(2 * self._appetite, 1 + 65_536 // (width + 16))
                if keep_rows:
                    yield Batch(rows, sizes)
            if not finished:
                self.context.clock.poll()

    def _size(self, order_number: int, stabiliser: int | None) -> int:
        assert self._descent
        if self.breaker.census is None:
            assert stabiliser
            return self.context.group.size // stabiliser
        if order_number not in self._sizes:
            order = prod(self._descent.order(order_number))
            self._sizes[order_number] = self.context.group.size // order
        return self._sizes[order_number]
