"""Counts, groups and solutions as tables, for Jupyter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from ..text import printable

#: A notebook keeps all that it shows, so large grids are cut to this many rows and columns.
_MOST_SHOWN = 60
_LEFT = 'style="text-align:left;overflow-wrap:anywhere"'
_CELL = 'style="text-align:center;border:1px solid #8884;min-width:1.2em;padding:.2em .4em"'


def _text(text: str) -> str:
    # Jupyter typesets whatever stands between two dollar signs in one element.
    return escape(printable(text)).replace("$", "<span>$</span>")


def facts(rows: Iterable[tuple[str, str]]) -> str:
    lines = (f"<tr><th {_LEFT}>{_text(k)}</th><td {_LEFT}>{_text(v)}</td></tr>" for k, v in rows)
    return f"<table>{''.join(lines)}</table>"


def grid_tables(grids: Iterable[tuple[str, list[list[str]]]]) -> str:
    arrays, scalars = [], []
    for name, rows in grids:
        if len(rows) == 1 == len(rows[0]):
            scalars.append((name, rows[0][0]))
        else:
            arrays.append(_grid(name, rows))
    parts = arrays[:_MOST_SHOWN] + [facts(scalars[:_MOST_SHOWN])] * bool(scalars)
    if hidden := len(arrays[_MOST_SHOWN:]) + len(scalars[_MOST_SHOWN:]):
        parts.append(f"<p>and {hidden:,} more</p>")
    return f'<div style="display:flex;flex-wrap:wrap;gap:1.5em">{"".join(parts)}</div>'


def _grid(name: str, rows: Sequence[Sequence[str]]) -> str:
    width = len(rows[0]) if rows else 0
    if max(len(rows), width) > _MOST_SHOWN:
        name += f" (a corner of {len(rows)} × {width})"
    lines = (
        "<tr>" + "".join(f"<td {_CELL}>{_text(cell)}</td>" for cell in row[:_MOST_SHOWN]) + "</tr>"
        for row in rows[:_MOST_SHOWN]
    )
    caption = f"<caption>{_text(name)}</caption>"
    return f'<table style="border-collapse:collapse;margin:0">{caption}{"".join(lines)}</table>'
