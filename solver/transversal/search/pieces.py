"""Pieces of a search tree, as plain data that can be split, sent and stored.

A piece is a path from the root. It stands for all that lies below the path's last node, and below
the refutation of each decision on it that is marked OPEN.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

#: Checkpoints hold these characters.
DECIDED, OPEN, REFUTED = "=", "?", "!"


class Step(NamedTuple):
    variable: int
    value: int
    side: str


Piece = tuple[Step, ...]


def after(path: Sequence[Step]) -> Piece | None:
    """What is left of a piece once all below its last node is searched."""
    for depth in reversed(range(len(path))):
        if path[depth].side == OPEN:
            return (*path[:depth], path[depth]._replace(side=REFUTED))
    return None


def subtrees(piece: Piece) -> int:
    return 1 + sum(step.side == OPEN for step in piece)


def deal(piece: Piece, hands: int) -> list[Piece]:
    """Shares out its subtrees like cards, since no one can tell which of them hold the work."""
    depths = [depth for depth, step in enumerate(piece) if step.side == OPEN]
    closed = [step._replace(side=DECIDED) if step.side == OPEN else step for step in piece]
    hands = min(hands, len(depths) + 1)
    dealt = []
    for hand in range(hands):
        path = closed[:]
        for depth in depths[hand::hands]:
            path[depth] = piece[depth]
        own = tuple(path) if hand == len(depths) % hands else after(path)
        assert own is not None
        dealt.append(own)
    return dealt
