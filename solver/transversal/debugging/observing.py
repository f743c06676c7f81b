"""Carries out the options trace=, tree= and on_node=."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING, Any

from ..display.svg import Ending, Vertex, draw_tree
from ..errors import ModelError
from ..formats.output import OutputFile
from ..groups.oracle import Oracle
from ..modelling.node import Node
from ..search.engine import Engine
from ..search.method import Cut
from ..search.observer import Observer
from .naming import in_search_order, model_record
from .trace import Trace
from .tree import Tree
from .unbroken import Step

if TYPE_CHECKING:
    from ..modelling.options import Options
    from ..modelling.snapshot import Snapshot


@contextmanager
def observe(snapshot: Snapshot, options: Options) -> Iterator[Observer]:
    """The files are opened first, so that a bad name does not cost a whole search."""
    on_node = options.get("on_node") or None
    if on_node is not None and not callable(on_node):
        raise ModelError(f"on_node is a function that takes a node, not {on_node!r}")
    with ExitStack() as stack:
        trace, tree = (
            stack.enter_context(closing(OutputFile(path, what))) if path else None
            for path, what in [
                (options.get("trace"), "the trace"),
                (options.get("tree"), "the tree"),
            ]
        )
        if trace and tree and os.path.samefile(trace.path, tree.path):
            raise ModelError(f"the trace and the tree cannot both go to {tree.path}")
        watcher = _Watcher(snapshot, Trace(trace) if trace else None, bool(tree), on_node)
        finished = False
        try:
            yield watcher
            finished = True
        finally:
            if tree:
                tree.write(watcher.picture(finished))
        watcher.name_the_points(None)


class _Watcher:
    def __init__(
        self,
        snapshot: Snapshot,
        trace: Trace | None,
        drawing: bool,
        on_node: Callable[[Node], object] | None,
    ) -> None:
        self._snapshot = snapshot
        self._trace = trace
        self._named = False
        self._drawing = drawing
        self._tree: Tree | None = None
        self._on_node = on_node
        self._reported: tuple[int, list[Step]] | None = None

    def listen(self, oracle: Oracle) -> None:
        oracle.recorder = self._trace

    def visit(self, engine: Engine, state: Any) -> bool:
        self.name_the_points(engine)
        if self._drawing:
            self._tree = self._tree or Tree(self._snapshot, engine)
            self._drawing = self._tree.visit(state)
        if self._on_node is not None and not isinstance(state, Cut):
            path = engine.context.path
            if self._reported != (here := (len(path), path[-1:])):
                self._on_node(Node(engine.context, self._snapshot))
            self._reported = here
        elif self._on_node is not None:
            self._reported = None
        return self._drawing or self._on_node is not None

    def name_the_points(self, engine: Engine | None) -> None:
        """Not before the first node: until then the method may reorder the literals."""
        if self._trace and not self._named:
            self._named = True
            snapshot = self._snapshot
            group = in_search_order(snapshot, engine.context) if engine else snapshot.group
            self._trace.write(model=model_record(snapshot, group))

    def picture(self, finished: bool) -> str:
        if self._tree:
            return self._tree.picture(finished)
        if finished:
            return draw_tree(Vertex("", Ending.FAILURE, "fails"), ["The constraints fail at once."])
        return draw_tree(Vertex("", Ending.UNDRAWN), ["The search was stopped before it began."])
