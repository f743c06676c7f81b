"""Depth-first search: iterative, lazy, and ignorant of groups."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from math import inf, prod
from typing import Any, NamedTuple

from .._kernel import Brancher, Descent
from ..checking.deciding import SymmetryCheck
from ..flat.descents import VALUE_ORDERS, VARIABLE_ORDERS, Rows, rows_of
from .context import Context
from .method import FAILED, SEARCHED, Branch, Cut
from .observer import Observer
from .pieces import DECIDED, OPEN, REFUTED, Piece, Step, after
from .results import Tally

#: How long the kernel runs before Python gets a turn.
_SLICE_SECONDS = 0.05
#: Looking at every variable at every node costs more than it saves beyond this many.
_MOST_SCANNED = 2_000
#: A piece runs at least this many times as long as it took to get there.
_REPLAY_FACTOR = 40
_MANY = 1 << 62


class Batch(NamedTuple):
    """Solutions, as values of all the user's variables, and their classes' sizes where known."""

    rows: Rows
    sizes: list[int] | None


@dataclass
class Budget:
    """How much of a piece to search before handing back the rest."""

    seconds: float = inf
    nodes: int = _MANY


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
        #: What the last run's budget left unsearched.
        self.rest: Piece | None = None
        self._nodes = self._backtracks = 0
        self._sizes: dict[int, int] = {}
        self._appetite = 1
        self._descent: Descent | None = None
        self._descending = False
        # One entry, and one saved level of the store, for each decision still to be refuted.
        self._open: list[tuple[Branch, Any, int]] = []

    @property
    def nodes(self) -> int:
        return self._nodes + (self._descent.nodes if self._descent else 0)

    @property
    def tally(self) -> Tally:
        backtracks = self._backtracks + (self._descent.backtracks if self._descent else 0)
        return Tally(self.found, self.total, self.nodes, backtracks)

    @property
    def bound(self) -> int:
        """The most that a solution may cost."""
        assert self._descent
        return self._descent.bound

    @bound.setter
    def bound(self, cost: int) -> None:
        assert self._descent
        self._descent.bound = cost

    def start(self) -> None:
        """Lets the breaker post what it needs. Once, before any search."""
        if self.context.network.consistent:
            self._root = self.settle(self.breaker.start())
            self._prepare()
        self.context.oracle.searching = True

    def rewind(self) -> Any:
        """Goes to the root, and gives its state."""
        while self.store.depth:
            self.store.restore()
        self.store.save()
        self.context.path.clear()
        self._open.clear()
        return self._root

    def run(
        self, keep_rows: bool, tally: bool, piece: Piece = (), budget: Budget | None = None
    ) -> Iterator[Batch]:
        """Searches. It yields only if `keep_rows`; with `tally` it finds every class's size."""
        self.rest = None
        if not self.context.network.consistent:
            return
        store, breaker, path = self.store, self.breaker, self.context.path
        state = self.rewind()
        began = time.monotonic()
        state = self._replay(state, piece)
        self._begin(budget or Budget(), time.monotonic() - began)
        own_orders = self.context.strategy.has_own_orders
        while True:
            self.context.clock.poll()
            watched = self.observer is not None and self.observer.visit(self, state)
            if budget and self._is_spent():
                self._pause(not isinstance(state, Cut))
                return
            if isinstance(state, Cut):
                if not self._open:
                    return
                branch, state, depth = self._open.pop()
                store.restore()
                del path[depth:]
                state = self.take(state, branch, False)
            elif not own_orders and not watched and breaker.is_done(state):
                if not (yield from self._descend(state, keep_rows, tally)):
                    return
                state = SEARCHED
            elif (proposed := self.choose()) is None:
                cut = breaker.accept(state)
                if cut is None and not (yield from self._descend(state, keep_rows, tally)):
                    return
                state = self.settle(cut) if cut else SEARCHED
            elif not isinstance(chosen := breaker.branch(state, proposed), Branch):
                state = self.settle(chosen or state)
            else:
                state = self._fork(state, chosen)

    def position(self) -> Piece:
        """The node in hand, and all that is still to come after it."""
        opened = {depth for _, _, depth in self._open}
        steps = [
            Step(b.variable, b.value, OPEN if k in opened else DECIDED if positive else REFUTED)
            for k, (b, positive) in enumerate(self.context.path)
        ]
        if self._descent and self._descending:
            variable_of = self.context.variable_of
            for slot, value, positive in self._descent.path():
                steps.append(Step(variable_of[slot], value, OPEN if positive else REFUTED))
        return tuple(steps)

    def choose(self) -> Branch | None:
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

    def take(self, state: Any, branch: Branch, positive: bool) -> Any:
        """Goes down to a child, under the best cost so far, and gives its state."""
        store, objective = self.store, self.context.flat.objective
        self.context.path.append((branch, positive))
        self._nodes += 1
        narrowed = branch.decide(store) if positive else branch.refute(store)
        if narrowed and objective is not None:
            narrowed = store.at_most(self.context.network.slot[objective], self.bound)
        if not (narrowed and store.propagate()):
            return self.settle(FAILED)
        return self.settle(
            (self.breaker.decide if positive else self.breaker.refute)(state, branch)
        )

    def settle(self, state: Any) -> Any:
        """Propagates what a breaker's hook did."""
        if not isinstance(state, Cut) and self.store.propagate():
            return state
        self._backtracks += 1
        return state if isinstance(state, Cut) else FAILED

    def _fork(self, state: Any, branch: Branch) -> Any:
        self._open.append((branch, state, len(self.context.path)))
        self.store.save()
        return self.take(state, branch, True)

    def _replay(self, state: Any, piece: Piece) -> Any:
        """Follows a piece's path. Only its last node is new to the count."""
        nodes = self._nodes
        for depth, step in enumerate(piece, 1):
            self.context.clock.poll()
            self.store.replaying = depth < len(piece)
            state = self._narrow(state)
            if isinstance(state, Cut):
                break
            branch = self.context.branch(step)
            if step.side == OPEN:
                state = self._fork(state, branch)
            else:
                state = self.take(state, branch, step.side == DECIDED)
        self.store.replaying = False
        self._nodes = nodes + bool(piece)
        return state

    def _narrow(self, state: Any) -> Any:
        """Lets the breaker prune as it did when the path was made, so that the tree is the same."""
        while not isinstance(state, Cut) and not self.breaker.is_done(state):
            proposed = self.choose()
            if not proposed or isinstance(verdict := self.breaker.branch(state, proposed), Branch):
                break
            state = self.settle(verdict or state)
        return state

    def _begin(self, budget: Budget, replay_seconds: float) -> None:
        budget.seconds = max(budget.seconds, _REPLAY_FACTOR * replay_seconds)
        self._budget, self._began, self._first_node = budget, time.monotonic(), self.nodes

    def _is_spent(self) -> bool:
        nodes = self.nodes - self._first_node
        late = time.monotonic() - self._began >= self._budget.seconds
        return nodes >= self._budget.nodes or (late and nodes > 0)

    def _pause(self, alive: bool) -> None:
        self.rest = self.position() if alive else after(self.position())
        self._nodes -= alive  # whoever resumes counts it

    def _prepare(self) -> None:
        context, strategy = self.context, self.context.strategy
        static = self.breaker.follows_literal_order or len(context.order) > _MOST_SCANNED
        variables = strategy.var_order or ("input" if static else "smallest-domain")
        values = strategy.val_order or ("descending" if context.descending else "ascending")
        self._brancher = Brancher(
            self.store,
            list(dict.fromkeys(context.network.slots(context.order))),
            VARIABLE_ORDERS.index(variables) if isinstance(variables, str) else 0,
            VALUE_ORDERS.index(values) if isinstance(values, str) else 0,
            0,
        )
        self._descent = Descent(self.store, self._brancher, context.network.completion())
        if self.breaker.census:
            self._descent.set_counter(self.breaker.census)

    def _descend(self, state: Any, keep_rows: bool, tally: bool) -> Generator[Batch, None, bool]:
        """Hands the subtree, which may be one solution, to the kernel. False if it paused."""
        descent, breaker, group = self._descent, self.breaker, self.context.group
        assert descent
        stabiliser = 1 if group.trivial else breaker.stabiliser(state)
        known = breaker.census is not None or stabiliser is not None
        ask_gap = tally and not known and breaker.complete
        testing = self.check is not None and bool(self.check.unproved)
        need_rows = keep_rows or ask_gap or testing
        width = len(self.context.flat.names)
        descent.node_limit = descent.nodes + self._budget.nodes - (self.nodes - self._first_node)
        descent.start()
        self._descending = True
        while True:
            # The first solution comes at once; later ones in batches that grow, up to a point.
            seconds = min(_SLICE_SECONDS, self._budget.seconds / 4)
            finished = descent.run(self._appetite if need_rows else _MANY, seconds, need_rows)
            counts = descent.found_by_order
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
            if finished:
                break
            self.context.clock.poll()
            if self._is_spent():
                self._pause(descent.open)
                break
        self._descending = False
        return finished

    def _size(self, order_number: int, stabiliser: int | None) -> int:
        assert self._descent
        if self.breaker.census is None:
            assert stabiliser
            return self.context.group.size // stabiliser
        if order_number not in self._sizes:
            order = prod(self._descent.order(order_number))
            self._sizes[order_number] = self.context.group.size // order
        return self._sizes[order_number]
