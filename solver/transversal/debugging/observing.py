"""Carries out the options trace=, tree= and on_node=."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager

from ..errors import ModelError
from ..formats.output import OutputFile
from ..groups.oracle import Oracle
from ..search.method import Cut
from ..search.observer import Observer
from ..search.search import Search
from ..snapshot.model_group import ModelGroup
from .naming import in_search_order, model_record
from .node import Node
from .svg import Ending, Vertex, draw_tree
from .trace import Trace
from .tree import TreeRecorder
from .unbroken import Turn


@contextmanager
def observe(
    model_group: ModelGroup, trace_path: object, tree_path: object, on_node: object
) -> Iterator[Observer]:
    """Gives an observer for a search. It opens the files first, so a bad name fails at once."""
    on_node = on_node or None
    if on_node is not None and not callable(on_node):
        raise ModelError(f"on_node is a function that takes a node, not {on_node!r}")
    with ExitStack() as stack:
        trace, tree = (
            stack.enter_context(closing(OutputFile(path, what))) if path else None
            for path, what in [(trace_path, "the trace"), (tree_path, "the tree")]
        )
        if trace and tree and os.path.samefile(trace.path, tree.path):
            raise ModelError(f"the trace and the tree cannot both go to {tree.path}")
        watcher = _Watcher(model_group, Trace(trace) if trace else None, bool(tree), on_node)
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
        model_group: ModelGroup,
        trace: Trace | None,
        drawing: bool,
        on_node: Callable[[Node], object] | None,
    ) -> None:
        self._model_group = model_group
        self._snapshot = model_group.snapshot
        self._trace = trace
        self._named = False
        self._drawing = drawing
        self._tree: TreeRecorder | None = None
        self._on_node = on_node
        self._reported: tuple[int, list[Turn]] | None = None

    def listen(self, oracle: Oracle) -> None:
        oracle.recorder = self._trace

    def visit(self, search: Search) -> bool:
        self.name_the_points(search)
        if self._drawing:
            self._tree = self._tree or TreeRecorder(self._snapshot, search)
            self._drawing = self._tree.visit()
        if self._on_node is not None and not isinstance(search.cursor.state, Cut):
            path = search.context.path
            if self._reported != (here := (len(path), path[-1:])):
                self._on_node(Node(search.context, self._snapshot))
            self._reported = here
        elif self._on_node is not None:
            self._reported = None
        return self._drawing or self._on_node is not None

    def name_the_points(self, search: Search | None) -> None:
        """Writes what the points mean to the trace, once the method has chosen their order."""
        if self._trace and not self._named:
            self._named = True
            snapshot = self._snapshot
            group = in_search_order(snapshot, search.context) if search else self._model_group.whole
            self._trace.write(model=model_record(snapshot, group))

    def picture(self, finished: bool) -> str:
        if self._tree:
            return self._tree.picture(finished)
        if finished:
            return draw_tree(Vertex("", Ending.FAILURE, "fails"), ["The constraints fail at once."])
        return draw_tree(Vertex("", Ending.UNDRAWN), ["The search was stopped before it began."])
