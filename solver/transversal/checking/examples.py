"""Guesses from examples how a generator permutes the helpers. A guess proves nothing by itself."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Sequence

from ..flat.item import FlatModel
from ..flat.value_map import Move
from ..groups.generator import Generator

Values = list[int]

_EXAMPLES, _STEPS_APART = 6, 5


def examples(
    solution: Values, generators: Sequence[Generator], image: Callable[[Generator, Values], Values]
) -> list[Values]:
    """Several images of one solution. They differ more than a search's first solutions do."""
    rng, rows = random.Random(0), [solution]
    for _ in range(_EXAMPLES * _STEPS_APART):
        rows.append(image(rng.choice(generators), rows[-1]))
    return rows[::_STEPS_APART]


def with_helpers(
    flat: FlatModel, g: Generator, helpers: Sequence[int], rows: list[Values], images: list[Values]
) -> Generator | None:
    """Extends g to the helpers, or gives None.

    A helper x goes to y if, for every example, y's value in the image equals x's in the example.
    """
    sources = defaultdict(list)
    for x in reversed(helpers):
        sources[flat.domains[x], *(row[x] for row in rows)].append(x)
    moves: dict[int, Move] = {}
    for y in helpers:
        alike = sources[flat.domains[y], *(row[y] for row in images)]
        if not alike:
            return None
        moves[alike.pop()] = y, None
    moves = {x: move for x, move in moves.items() if move[0] != x}
    g = g.without(flat.helpers)
    if not g.literals:
        return Generator(g.source, {**g.moves, **moves})
    literals = {(x, v): (y, v) for x, (y, _) in moves.items() for v in flat.domains[x]}
    return Generator(g.source, literals={**g.literals, **literals})
