"""Tells a GAP that knows nothing of a model what its group is, and what the points mean."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..groups.literal_group import LiteralGroup
from ..groups.oracle import Oracle, to_gap
from ..search.context import Context
from ..snapshot.describing import shown_names
from ..snapshot.model_group import ModelGroup
from ..snapshot.snapshot import Snapshot
from ..text import digits, distinct, printable


def in_search_order(snapshot: Snapshot, context: Context) -> LiteralGroup:
    """The whole group, with the points that the search uses standing for the same literals."""
    flat = context.flat
    return LiteralGroup(
        (g.without(flat.helpers) for g in context.problem.generators),
        list(dict.fromkeys([*context.group.space.variables, *flat.decisions])),
        [x.domain for x in snapshot.variables],
        Oracle(),
        context.descending,
    )


def model_record(snapshot: Snapshot, group: LiteralGroup) -> dict[str, Any]:
    """The group and its points' names, as the record that GAP's TvModel takes."""
    names, space = shown_names(snapshot), group.space
    arrays = [(name, cells) for name, cells in snapshot.shown if isinstance(cells, np.ndarray)]
    homes: dict[int, list[str]] = {}
    array_names = distinct(enumerate(printable(name) for name, _ in arrays))
    for (name, cells), shown in zip(arrays, array_names):
        spellings = [shown] if "#" in shown[len(name) :] else [shown, _encodable(name)]
        homes.update((x.index, spellings) for x in cells.flat)
    variables = []
    for x in space.variables:
        values = space.values(x)
        domain: dict[str, Any]
        if isinstance(values, range):
            domain = {"run": [values.start, values.step, len(values)]}
        else:
            domain = {"values": list(values)}
        name = _encodable(snapshot.variables[x].name)
        variables.append(
            {"name": name, "shown": names[x], "number": x, "array": homes.get(x), **domain}
        )
    return {
        "generators": [to_gap(images) for images in group.permutations],
        "order": group.known_size,
        "degree": space.degree,
        "variables": variables,
    }


def gap_source(model_group: ModelGroup) -> str:
    """A file for any GAP. It binds G, and Literals, which names the points that G may move."""
    group, names = model_group.whole, shown_names(model_group.snapshot)
    space = group.space
    literals = (f"[{_quoted(names[x])}, {v}]" for x in space.moved for v in space.values(x))
    generators = (f"PermList({to_gap(images)})" for images in group.permutations)

    def gap_list(entries: Iterator[str]) -> str:
        return "[" + ",".join(f"\n  {entry}" for entry in entries) + "]"

    return (
        "# The point p is the literal Literals[p]: a variable's name and a value.\n"
        f"Literals := {gap_list(literals)};\n"
        f"G := Group({gap_list(generators)}, ());\n"
        f"SetSize(G, {digits(group.size)});\n"
    )


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def spell_path(snapshot: Snapshot, context: Context) -> str:
    names = shown_names(snapshot)
    return ", ".join(b.describe(names, positive) for b, positive in context.path) or "the root"
