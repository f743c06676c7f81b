"""Fuses the look-ups in one table of variables, such as t[t[i, j], k], into one propagator.

The flat model has lost the table's shape. It is read back from an index of the form w*x + y, or
from look-ups along both its rows and its columns.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from ..clock import polled
from .core import LINEAR, is_equality
from .fusion import Fusion, Posting
from .item import FlatModel

_LONGEST_SIDE = 16
#: In a table with a longer side than this, a look-up along one line is cheaper by itself.
_LONGEST_LINE = 8

Cells = tuple[int, ...]


class Grid(NamedTuple):
    cells: Cells
    width: int

    @property
    def height(self) -> int:
        return len(self.cells) // self.width


class LookUp(NamedTuple):
    """It reads the cell [x + dx, y + dy]. None is the constant 0."""

    grid: Grid
    x: int | None
    y: int | None
    dx: int
    dy: int


class _LineLookUp(NamedTuple):
    line: Cells
    x: int
    dx: int


def fuse_look_ups(fusion: Fusion, poll: Callable[[], None]) -> None:
    rest, found = fusion.rest, _find(fusion, poll)
    if not found:
        return
    postings: dict[Grid, Posting] = {}

    def post(x: int, joined: bool) -> None:
        grid, row, column, dx, dy = found.pop(x)
        if grid not in postings:
            postings[grid] = Posting("look_ups", None, [*grid.cells], [grid.height, grid.width])
        postings[grid].args.extend((row, column, None if joined else x))
        postings[grid].data.extend((dx, dy, joined))
        index = rest.definitions.pop(x).args[0]
        if index not in (row, column) and fusion.uses[index] == 1:
            del rest.definitions[index]

    others = []
    for item, truth in polled(rest.constraints, poll):
        if (
            is_equality(item, truth)
            and all(x in found and fusion.uses[x] == 1 for x in item.args)
            and found[item.args[0]].grid == found[item.args[1]].grid
        ):
            for x in item.args:
                post(x, joined=True)
        else:
            others.append((item, truth))
    rest.constraints = others
    fusion.results += found
    for x in polled(list(found), poll):
        post(x, joined=False)
    fusion.postings += postings.values()


def _find(fusion: Fusion, poll: Callable[[], None]) -> dict[int, LookUp]:
    flat = fusion.rest
    found: dict[int, LookUp] = {}
    on_lines: dict[int, _LineLookUp] = {}
    small: dict[Cells, bool] = {}
    for x, item in polled(flat.definitions.items(), poll):
        if not item.kind.looks_up:
            continue
        index, cells = item.args[0], item.args[1:]
        terms, constant = [(1, index)], 0
        if (total := flat.definitions.get(index)) and total.kind is LINEAR:
            terms, constant = sorted(zip(total.data[1:], total.args)), total.data[0]
        if cells not in small:
            small[cells] = all(_is_small(flat, y) for y in cells)
        if not (small[cells] and all(a > 0 and _is_small(flat, y) for a, y in terms)):
            continue
        match terms:
            case [(step, y)]:
                if on_line := _on_line(flat, cells, step, y, constant):
                    on_lines[x] = on_line
            # A shared index carries to one look-up the pairs that another has ruled out.
            case [(1, column), (width, row)] if fusion.uses[index] == 1:
                if look_up := _on_grid(flat, Grid(cells, width), row, column, constant):
                    found[x] = look_up
    grids = dict.fromkeys(look_up.grid for look_up in found.values())
    places = _places(grids, dict.fromkeys(on_line.line for on_line in on_lines.values()))
    for x, (line, y, dy) in on_lines.items():
        if line in places:
            grid, i, j = places[line]
            down, across = ((y, dy) if k is None else (None, k) for k in (i, j))
            found[x] = LookUp(grid, down[0], across[0], down[1], across[1])
    return found


def _is_small(flat: FlatModel, x: int) -> bool:
    return flat.domains[x][0] >= 0 and flat.domains[x][-1] < 64


def _on_grid(flat: FlatModel, grid: Grid, x: int, y: int, constant: int) -> LookUp | None:
    """The look-up of the cell width*x + y + constant, if x picks the row and y the column."""
    rows, columns, width = flat.domains[x], flat.domains[y], grid.width
    dy = (constant + columns[0]) % width - columns[0]
    dx = (constant - dy) // width
    inside = rows[0] + dx >= 0 and rows[-1] + dx < grid.height and columns[-1] + dy < width
    fits = len(grid.cells) % width == 0 and max(width, grid.height) <= _LONGEST_SIDE
    return LookUp(grid, x, y, dx, dy) if inside and fits else None


def _on_line(flat: FlatModel, cells: Cells, step: int, x: int, constant: int) -> _LineLookUp | None:
    """The look-up of the cell step*x + constant, if that is always one of the cells."""
    first, last = (step * flat.domains[x][end] + constant for end in (0, -1))
    if first < 0 or last >= len(cells):
        return None
    if step == 1 and len(cells) <= _LONGEST_LINE:
        return _LineLookUp(cells, x, constant)
    return _LineLookUp(cells[first : last + 1 : step], x, -flat.domains[x][0])


#: A grid, a row and a column. None stands for all of them, and twice for the diagonal.
_LinePlace = tuple[Grid, int | None, int | None]


def _places(grids: Collection[Grid], lines: Collection[Cells]) -> dict[Cells, _LinePlace]:
    """Where lines lie: in the given grids, or else in grids that they make up themselves."""
    places = dict(place for grid in grids for place in _lines(grid))
    starting = defaultdict(list)
    for line in lines:
        starting[line[0]].append(line)
    for column in lines:
        if column in places or not 1 < len(column) <= _LONGEST_LINE:
            continue
        if all(x in starting for x in column):
            # In a symmetric table, the first column is also the first row.
            rows = [next((r for r in starting[x] if r != column), column) for x in column]
            if len(set(map(len, rows))) == 1:
                places = dict(_lines(Grid(sum(rows, ()), len(rows[0])))) | places
    return places


def _lines(grid: Grid) -> Iterator[tuple[Cells, _LinePlace]]:
    cells, width = grid
    if max(width, grid.height) <= _LONGEST_LINE:
        yield from ((cells[i * width :][:width], (grid, i, None)) for i in range(grid.height))
        yield from ((cells[j::width], (grid, None, j)) for j in range(width))
        if width == grid.height:
            yield cells[:: width + 1], (grid, None, None)
