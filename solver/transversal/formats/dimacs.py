"""The DIMACS colouring format, with the quirks of the public benchmark files."""

from collections.abc import Iterable

from ..errors import ModelError
from .graph import MAX_ORDER, Admit, Graph

_MAX_EDGES = 1_000_000_000
_MAX_COLOUR = 1_000_000
_FORMATS = ("edge", "edges", "col", "band")


def parse_dimacs(lines: Iterable[str], admit: Admit) -> tuple[Graph, list[str]]:
    """The graph, and a remark on each thing in the file that the graph does not reflect."""
    reader = _Reader()
    for number, line in enumerate(lines, 1):
        words = line.lower().split()
        if words and words[0][0] not in "c#%":
            try:
                reader.read(words[0], words[1:])
            except ModelError as error:
                raise ModelError(f"line {number}: {error}: {line.strip()[:60]!r}") from None
            if words[0] == "p":
                admit(reader.order, reader.promised // 2)  # some files count each edge twice
    return reader.finish()


class _Reader:
    def __init__(self) -> None:
        self.format: str | None = None
        self.order = 0
        self.promised = 0
        self.edges: list[tuple[int, int]] = []
        self.colours: dict[int, tuple[int, ...]] = {}
        self.edge_weights = False
        self.vertex_weights = False

    def read(self, kind: str, fields: list[str]) -> None:
        if kind == "p":
            self._header(fields)
        elif kind not in ("e", "n", "f"):
            raise ModelError("a DIMACS line starts with c, p, e, n or f and a space")
        elif self.format is None:
            raise ModelError("the header `p edge VERTICES EDGES` must come first")
        elif kind == "e":
            self._edge(fields)
        elif kind == "n":
            self._vertex_weight(fields)
        else:
            self._colour_list(fields)

    def _header(self, fields: list[str]) -> None:
        if self.format is not None:
            raise ModelError("a second header, but a file holds one graph")
        if len(fields) != 3 or fields[0] not in _FORMATS:
            raise ModelError("expected `p edge VERTICES EDGES`")
        self.format = fields[0]
        self.order = _integer(fields[1], "the number of vertices", 0, MAX_ORDER)
        self.promised = _integer(fields[2], "the number of edges", 0, _MAX_EDGES)

    def _edge(self, fields: list[str]) -> None:
        if len(fields) not in (2, 3):
            raise ModelError("expected `e VERTEX VERTEX`")
        self.edges.append((self._vertex(fields[0]), self._vertex(fields[1])))
        if len(fields) == 3:
            _check_weight(fields[2])
            self.edge_weights = True

    def _vertex_weight(self, fields: list[str]) -> None:
        if len(fields) != 2:
            raise ModelError("expected `n VERTEX WEIGHT`")
        self._vertex(fields[0])
        _check_weight(fields[1])
        self.vertex_weights = True

    def _colour_list(self, fields: list[str]) -> None:
        if len(fields) < 2:
            raise ModelError("expected `f VERTEX COLOUR...`")
        colours = tuple(sorted({_integer(c, "a colour", 1, _MAX_COLOUR) - 1 for c in fields[1:]}))
        if self.colours.setdefault(self._vertex(fields[0]), colours) != colours:
            raise ModelError("an earlier line gave this vertex other colours")

    def _vertex(self, word: str) -> int:
        return _integer(word, "a vertex", 1, self.order) - 1

    def finish(self) -> tuple[Graph, list[str]]:
        if self.format is None:
            raise ModelError("there is no graph here: no header `p edge VERTICES EDGES`")
        graph = Graph(self.order, tuple(self.edges), colours=self.colours)
        remarks = self._check_edge_count(distinct=len(graph.edges) + len(graph.loops))
        if self.format == "band":
            # There a loop is the gap between one vertex's several colours, not a conflict.
            remarks.append(
                "`p band` is bandwidth colouring, a different problem; "
                "only the plain graph is read, without its loops and distances"
            )
            graph = Graph(graph.order, graph.edges, colours=graph.colours)
        elif self.edge_weights:
            remarks.append("the edge weights are ignored")
        if self.vertex_weights:
            remarks.append("the vertex weights (`n` lines) are ignored")
        return graph, remarks

    def _check_edge_count(self, distinct: int) -> list[str]:
        listed = len(self.edges)
        if self.promised in (listed, distinct):
            return []
        mismatch = f"the header promises {self.promised:,} edges but the file lists {listed:,}"
        if listed > self.promised:
            return [f"{mismatch}; all of them are used"]
        if self.promised == 2 * listed == 2 * distinct:
            return [f"{mismatch}; either it counts each twice, or the file is truncated"]
        raise ModelError(f"{mismatch}; if the file is not truncated, correct its header")


def _integer(word: str, what: str, low: int, high: int) -> int:
    if word.isascii() and word.isdigit() and len(word) < 20 and low <= int(word) <= high:
        return int(word)
    raise ModelError(f"{what} must be a whole number from {low} to {high:,}")


def _check_weight(word: str) -> None:
    try:
        float(word)
    except ValueError:
        raise ModelError("a weight must be a number") from None
