"""Graphs from wherever users keep them: DIMACS and graph6 files, NetworkX, lists of edges."""

import os
import re
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import ModelError
from .dimacs import parse_dimacs
from .graph import Admit, Graph, admit_any
from .graph6 import parse_graph6
from .text_files import read_text

# One word in nauty's alphabet. A lone `c` is an empty DIMACS comment.
_NAUTY_LINE = re.compile(r"(?!c$)(>>\w+6<<)?[:;&]?[?-~]+")


def read_graph(path: str | os.PathLike[str]) -> Graph:
    """The graph in a DIMACS or graph6 file, told apart by content.

    Warns of whatever the file says that the graph leaves out, such as weights.
    """
    return _read(path, admit_any)


def _read(path: str | os.PathLike[str], admit: Admit) -> Graph:
    text = read_text(path)
    try:
        graph, remarks = _parse(text, Path(path).suffix.lower(), admit)
    except ModelError as error:
        raise ModelError(f"{os.fspath(path)}: {error}") from None
    for remark in remarks:
        warnings.warn(f"{os.fspath(path)}: {remark}", stacklevel=3)
    return graph


def as_graph(source: object, admit: Admit = admit_any) -> Graph:
    """A `Graph` from a `Graph`, a file's path, a NetworkX graph or an iterable of edges.

    The vertices of a list of edges are just those it mentions, sorted if they can be.
    """
    if isinstance(source, Graph):
        graph = source
    elif isinstance(source, str | os.PathLike):
        graph = _read(source, admit)
    elif all(hasattr(source, name) for name in ("is_directed", "nodes", "edges")):
        graph = _from_networkx(source)
    elif isinstance(source, Iterable):
        graph = _from_edges(source)
    else:
        raise ModelError(
            f"expected a graph, a file's path or a list of edges, not {type(source).__name__}"
        )
    admit(graph.order, len(graph.edges))
    return graph


def _lines(text: str) -> Iterator[str]:
    """Stripped, and lazily, so that a header can be refused before the rest is split."""
    # `splitlines` would also break a comment at a form feed or U+2028.
    start = 0
    while (end := text.find("\n", start)) >= 0:
        yield text[start:end].strip()
        start = end + 1
    yield text[start:].strip()


def _parse(text: str, suffix: str, admit: Admit) -> tuple[Graph, list[str]]:
    if not any(_lines(text)):
        raise ModelError("the file is empty")
    one_word_lines = all(map(_NAUTY_LINE.fullmatch, filter(None, _lines(text))))
    has_header = any(line[:2].lower() in ("p ", "p\t") for line in _lines(text))
    if not one_word_lines and (has_header or suffix not in (".g6", ".graph6")):
        return parse_dimacs(_lines(text), admit)
    filled = [(number, line) for number, line in enumerate(_lines(text), 1) if line]
    graphs = []
    for number, line in filled[:2]:
        try:
            graphs.append(parse_graph6(line, admit))
        except ModelError as error:
            raise ModelError(f"line {number}: {error}") from None
    if len(graphs) > 1:
        raise ModelError(f"the file holds {len(filled):,} graphs, one a line; keep just one")
    return graphs[0], []


def _from_networkx(graph: Any) -> Graph:
    if graph.is_directed():
        raise ModelError("the graph is directed; pass graph.to_undirected() if that is meant")
    if any(weight != 1 for _, _, weight in graph.edges(data="weight", default=1)):
        warnings.warn("the graph's edge weights are ignored", stacklevel=3)
    result = _numbered(list(graph.nodes), graph.edges())
    if len(result.edges) + len(result.loops) < graph.number_of_edges():
        warnings.warn("the graph's parallel edges are merged", stacklevel=3)
    return result


def _from_edges(edges: Iterable[Any]) -> Graph:
    pairs = []
    for edge in edges:
        try:
            u, v = edge.tolist() if hasattr(edge, "tolist") else edge
            hash((u, v))
        except (TypeError, ValueError):
            raise ModelError(f"an edge is a pair of hashable vertices, not {edge!r}") from None
        pairs.append((u, v))
    vertices = list(dict.fromkeys(vertex for pair in pairs for vertex in pair))
    with suppress(TypeError):
        vertices = sorted(vertices)
    return _numbered(vertices, pairs)


def _numbered(vertices: list[Hashable], edges: Iterable[tuple[Hashable, Hashable]]) -> Graph:
    number = {vertex: at for at, vertex in enumerate(vertices)}
    labels = None if vertices == list(range(len(vertices))) else tuple(vertices)
    return Graph(len(vertices), tuple((number[u], number[v]) for u, v in edges), labels=labels)
