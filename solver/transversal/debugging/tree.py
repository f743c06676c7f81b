"""Records the search tree, and why each branch ended.

A method may cut a node inside propagation, where the engine sees only a failure. So the search is
followed on two more networks. The first breaks no symmetry, and a node is drawn as a failure only
if it fails there. The second also lacks the values that are already drawn as symmetric. A value
that it still has, and the search does not, was newly removed by the method.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..groups.generator import Pair
from ..search.method import FAILED, SEARCHED, Cut
from ..search.search import Search
from ..snapshot.describing import shown_names
from ..snapshot.snapshot import Snapshot
from ..text import brief, counted, listed, printable
from .svg import Ending, Vertex, draw_tree
from .unbroken import Turn, Unbroken
from .witnesses import Witnesses

#: Past this many vertices the picture is cut off.
MOST_VERTICES = 500
#: How many of the values removed at one node are drawn singly.
_MOST_REMOVED = 8
#: How many of them are looked at.
_MOST_EXAMINED = 200


class TreeRecorder:
    def __init__(self, snapshot: Snapshot, search: Search) -> None:
        self._snapshot = snapshot
        self._search = search
        self._context = context = search.context
        self._names = shown_names(snapshot)
        self._unbroken, self._narrowed = Unbroken(context), Unbroken(context)
        self._breaks = search.breaks_symmetry
        self._witnesses = Witnesses(context, self._names, search.breaker.follows_literal_order)
        self._path: list[Turn] = []
        #: The root, and the vertex that each step of the path leads to.
        self._vertices = [Vertex("")]
        self._size = 1
        self._found = self._total = 0
        self._assignment = ""
        self._cut_off = False

    def visit(self) -> bool:
        """False once the picture is full."""
        if self._cut_off or (self._size >= MOST_VERTICES and self._context.path != self._path):
            self._cut_off = True
            return False
        self._follow(self._context.path)
        if isinstance(state := self._search.cursor.state, Cut):
            self._end(state)
        else:
            self._draw_removed()
            self._assignment = self._spell_assignment()
        return True

    def picture(self, finished: bool) -> str:
        search, last = self._search, self._vertices[-1]
        if last.ending is None:
            if search.tally.found > self._found and not self._cut_off:
                self._end(SEARCHED)  # the caller wanted no more solutions
            else:
                last.children.append(Vertex("", Ending.UNDRAWN, "not drawn"))
        for vertex, (branch, positive) in zip(self._vertices, self._path):
            if positive:
                label = branch.describe(self._names, False)
                vertex.children.append(Vertex(label, Ending.UNDRAWN, "not drawn"))
        tally = search.tally
        notes = [f"{search.breaker.name}: {counted(tally.nodes, 'node')}, {tally.found:,} found"]
        if self._cut_off:
            notes.append(f"The tree is cut off: only its first {self._size} nodes are drawn.")
        if not finished:
            notes.append("The search was stopped before its end.")
        return draw_tree(self._vertices[0], notes)

    def _follow(self, path: list[Turn]) -> None:
        shared = min(len(path), len(self._path))
        while path[:shared] != self._path[:shared]:
            shared -= 1
        del self._path[shared:], self._vertices[shared + 1 :]
        for network in (self._unbroken, self._narrowed):
            network.back_to(shared)
            for step in path[shared:]:
                network.take(step)
        for branch, positive in path[shared:]:
            self._vertices.append(self._add(Vertex(branch.describe(self._names, positive))))
            self._path.append((branch, positive))

    def _add(self, vertex: Vertex) -> Vertex:
        self._vertices[-1].children.append(vertex)
        self._size += 1
        return vertex

    def _end(self, cut: Cut) -> None:
        vertex = self._vertices[-1]
        vertex.ending, vertex.reason = self._verdict(cut)
        self._found, self._total = self._search.tally.found, self._search.tally.total

    def _verdict(self, cut: Cut) -> tuple[Ending, str]:
        search = self._search
        if search.tally.found > self._found:
            size = search.tally.total - self._total if search.breaker.complete else 0
            return Ending.SOLUTION, f"class of {brief(size)}: " * bool(size) + self._assignment
        if not self._unbroken.alive:
            return Ending.FAILURE, "fails"
        if not self._within_bound(self._unbroken):
            return Ending.FAILURE, "cannot beat the best so far"
        if cut is SEARCHED:
            return Ending.FAILURE, "no values of the helpers fit"
        if not self._breaks:
            return Ending.FAILURE, "fails" if cut is FAILED else cut.reason
        store = (self._narrowed if self._narrowed.alive else self._unbroken).store
        if witness := self._witnesses.find(store):
            return Ending.SYMMETRY, witness
        if cut is not FAILED:
            return Ending.SYMMETRY, cut.reason
        if not self._narrowed.alive:
            return Ending.SYMMETRY, "fails once symmetric values are gone"
        self._remove_witnessed(self._open_literals())
        if not self._narrowed.alive:
            return Ending.SYMMETRY, "fails once these are gone"
        return Ending.SYMMETRY, self._unexplained()

    def _within_bound(self, network: Unbroken) -> bool:
        objective = self._context.flat.objective
        if objective is not None and network.alive:
            slot = self._context.network.slot[objective]
            network.propagate(network.store.at_most(slot, self._search.cursor.bound))
        return network.alive

    def _unexplained(self) -> str:
        extra = " or by the consistency level" * bool(self._search.strategy.consistency)
        return f"ruled out by {self._search.breaker.name}{extra}"

    def _draw_removed(self) -> None:
        """Draws the values that the method removed, for which no branch was ever made."""
        if not self._breaks or not self._within_bound(self._narrowed):
            return
        store, slot, narrowed = self._context.store, self._context.network.slot, self._narrowed
        removed = [
            (x, value)
            for x in self._context.group.space.moved
            if narrowed.store.size(slot[x]) > store.size(slot[x])
            for value in self._values(x)
            if not store.contains(slot[x], value)
        ]
        self._remove_witnessed(iter(removed))
        rest = [self._literal(pair) for pair in removed if self._remove(pair)]
        if rest:
            self._add_rest(rest, self._unexplained())

    def _remove_witnessed(self, pairs: Iterator[Pair]) -> None:
        """Draws and removes those of the literals against which GAP finds a symmetry."""
        narrowed, slot = self._narrowed, self._context.network.slot
        reasons = {}
        for pair, _ in zip(pairs, range(_MOST_EXAMINED)):
            if not narrowed.alive:
                break
            if narrowed.store.contains(slot[pair[0]], pair[1]) and (
                witness := self._witnesses.find(narrowed.store, pair)
            ):
                reasons[self._literal(pair)] = witness
                self._remove(pair)
        literals = list(reasons)
        for literal in literals[:_MOST_REMOVED]:
            self._add(Vertex(literal, Ending.REMOVED, reasons[literal]))
        if rest := literals[_MOST_REMOVED:]:
            self._add_rest(rest, "likewise")

    def _add_rest(self, literals: list[str], reason: str) -> None:
        if len(literals) == 1:
            self._add(Vertex(literals[0], Ending.REMOVED, reason))
        else:
            label = f"{len(literals):,} values"
            self._add(Vertex(label, Ending.REMOVED, f"{reason}: {listed(literals, 100)}"))

    def _remove(self, pair: Pair) -> bool:
        """Removes a literal from the second network. False if it had gone already."""
        narrowed, slot = self._narrowed, self._context.network.slot[pair[0]]
        present = narrowed.alive and narrowed.store.contains(slot, pair[1])
        if present:
            narrowed.propagate(narrowed.store.remove(slot, pair[1]))
        return present

    def _open_literals(self) -> Iterator[Pair]:
        store, slot = self._narrowed.store, self._context.network.slot
        moved = self._context.group.space.moved
        return iter([(x, v) for x in moved if not store.fixed(slot[x]) for v in self._values(x)])

    def _values(self, x: int) -> list[int]:
        return self._narrowed.store.values(self._context.network.slot[x])

    def _literal(self, pair: Pair) -> str:
        return f"{self._names[pair[0]]} = {pair[1]}"

    def _spell_assignment(self) -> str:
        store, slot = self._context.store, self._context.network.slot
        if not all(store.fixed(slot[x]) for x in self._context.order):
            return ""
        value = np.frompyfunc(lambda x: store.min(slot[x.index]), 1, 1)
        parts = (
            f"{printable(name)}={np.asarray(value(np.asarray(cells, dtype=object))).tolist()}"
            for name, cells in self._snapshot.shown
        )
        return listed(parts, 100)
