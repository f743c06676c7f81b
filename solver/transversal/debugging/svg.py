"""Draws a search tree from left to right, one row for each leaf, so that labels have room."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum
from html import escape
from itertools import accumulate
from unicodedata import east_asian_width

from ..text import printable


class Ending(Enum):
    """The values are the classes of the SVG elements."""

    SOLUTION = "solution"
    FAILURE = "failure"
    SYMMETRY = "symmetry"
    REMOVED = "removed"
    UNDRAWN = "undrawn"


@dataclass(eq=False)
class Vertex:
    #: The branch that leads to it.
    label: str
    ending: Ending | None = None
    reason: str = ""
    children: list[Vertex] = field(default_factory=list)


_ROW, _MARGIN, _CHARACTER = 24, 16, 7.3
_LONGEST_LABEL, _LONGEST_REASON = 28, 64
_INK, _GREY, _GREEN, _RED, _BLUE = "#222", "#777", "#0a7040", "#c23b22", "#1f5fbf"
_DIAMOND = 'path d="M-6 0L0-6L6 0L0 6Z"'
#: Colour, mark and legend. The shapes differ too, for those who cannot tell the colours apart.
_STYLES = {
    None: (_INK, f'circle r="3" fill="{_INK}"', ""),
    Ending.SOLUTION: (_GREEN, f'circle r="6" fill="{_GREEN}"', "solution"),
    Ending.FAILURE: (
        _RED,
        f'path d="M-4-4L4 4M-4 4L4-4" stroke="{_RED}" stroke-width="2"',
        "failure",
    ),
    Ending.SYMMETRY: (_BLUE, f'{_DIAMOND} fill="{_BLUE}"', "cut by symmetry"),
    Ending.REMOVED: (
        _BLUE,
        f'{_DIAMOND} fill="white" stroke="{_BLUE}"',
        "removed by symmetry, never tried",
    ),
    Ending.UNDRAWN: (_GREY, f'circle r="4" fill="white" stroke="{_GREY}"', ""),
}


def draw_tree(root: Vertex, notes: list[str]) -> str:
    order = _preorder(root)
    widths: dict[int, float] = defaultdict(float)
    for vertex, depth in order[1:]:
        widths[depth] = max(widths[depth], _width(_clip(vertex.label, _LONGEST_LABEL)) + 32)
    columns = list(accumulate((widths[d] for d in sorted(widths)), initial=_MARGIN + 6.0))

    parts = [_text(_MARGIN, _MARGIN + 10 + k * 18, note, _INK, 200) for k, note in enumerate(notes)]
    top = _MARGIN + 12 + 18 * len(notes)
    legend, right = _legend(top)
    parts += legend
    right = max(right, *(_MARGIN + _width(note) for note in notes))

    # A vertex is level with its first child, so the picture reads downwards in search order.
    rows, y = {}, top + 1.5 * _ROW
    for vertex, _ in order:
        rows[vertex] = y
        y += _ROW * (not vertex.children or vertex.ending is not None)
    for vertex, depth in order:
        x = columns[depth]
        if vertex.children:
            bottom = rows[vertex.children[-1]]
            parts.append(f'<path d="M{x:.0f} {rows[vertex]:.0f}V{bottom:.0f}" stroke="{_GREY}"/>')
        parts += [_edge(x, columns[depth + 1], rows[child], child) for child in vertex.children]
    for vertex, depth in order:
        parts.append(_vertex(columns[depth], rows[vertex], vertex))
        right = max(right, columns[depth] + 12 + _width(_clip(vertex.reason, _LONGEST_REASON)))

    width, height = round(right + _MARGIN), round(y)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-size="12" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">\n'
        '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _preorder(root: Vertex) -> list[tuple[Vertex, int]]:
    order, stack = [], [(root, 0)]
    while stack:
        vertex, depth = stack.pop()
        order.append((vertex, depth))
        stack += [(child, depth + 1) for child in reversed(vertex.children)]
    return order


def _legend(y: float) -> tuple[list[str], float]:
    parts, x = [], _MARGIN + 6.0
    for colour, mark, meaning in _STYLES.values():
        if meaning:
            parts += [_mark(x, y, mark), _text(x + 12, y + 4, meaning, colour, 200)]
            x += _width(meaning) + 36
    return parts, x - 24


def _edge(x: float, end_x: float, y: float, child: Vertex) -> str:
    taken = child.ending not in (Ending.REMOVED, Ending.UNDRAWN)
    colour = _INK if taken else _STYLES[child.ending][0]
    style = f'stroke="{_GREY}"' if taken else f'stroke="{colour}" stroke-dasharray="3 3"'
    line = f'<path d="M{x:.0f} {y:.0f}H{end_x:.0f}" {style}/>'
    return line + _text(x + 11, y - 5, child.label, colour, _LONGEST_LABEL)


def _vertex(x: float, y: float, vertex: Vertex) -> str:
    colour, mark, _ = _STYLES[vertex.ending]
    if vertex.ending is None:
        return _mark(x, y, mark)
    reason = _text(x + 12, y + 4, vertex.reason, colour, _LONGEST_REASON)
    return f'<g class="{vertex.ending.value}">{_mark(x, y, mark)}{reason}</g>'


def _mark(x: float, y: float, mark: str) -> str:
    return f'<{mark} transform="translate({x:.0f} {y:.0f})"/>'


def _text(x: float, y: float, text: str, colour: str, longest: int) -> str:
    """What is too long is cut short, and shown whole under the pointer."""
    text = printable(text)
    shown = _clip(text, longest)
    element = f'<text x="{x:.0f}" y="{y:.0f}" fill="{colour}">{escape(shown)}</text>'
    return element if shown == text else f"<g><title>{escape(text)}</title>{element}</g>"


def _clip(text: str, longest: int) -> str:
    """Shortens the text in its middle, since a literal has its value at the end."""
    return text if len(text) <= longest else f"{text[: longest - 13]}…{text[-12:]}"


def _width(text: str) -> float:
    return _CHARACTER * sum(1 + (east_asian_width(c) in "WF") for c in text)
