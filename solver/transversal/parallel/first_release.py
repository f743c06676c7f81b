"""Begins a checkpoint from release 0.1.0 again, if its counts cannot be trusted.

That release kept interchangeable columns sorted by their values, where the group matches them by
rank. No class was lost unless some comparison asked for more by value than it does by rank.
"""

from __future__ import annotations

from itertools import pairwise

from ..errors import warn
from ..groups.blocks import find_families
from ..search.search import Search
from .checkpoint import FIRST_RELEASE, Checkpoint


def migrate(checkpoint: Checkpoint, search: Search) -> None:
    suspect = checkpoint.release == FIRST_RELEASE and not checkpoint.has_begun_again
    if suspect and _may_have_lost_classes(search):
        # First, so that a user who makes warnings errors finds the file as it was.
        warn(
            f"the checkpoint {checkpoint.path} was made by release {FIRST_RELEASE}, which could "
            "lose classes where interchangeable variables have different domains; its results "
            "are set aside, and the search begins again"
        )
        checkpoint.begin_again()


def _may_have_lost_classes(search: Search) -> bool:
    context, space = search.context, search.context.group.space
    uneven = len({space.domains[x] for x in space.moved}) > 1
    if not (uneven and context.network.consistent and "lex" in search.breaker.name.split("+")):
        return False
    sign = -1 if space.descending else 1
    families = find_families(context.group, adjacent=True)
    rows = [row for columns in families for row in zip(*columns)]
    # Rows were compared with each other by value if their first domains agreed.
    shapes = {tuple(space.domains[x] for x in row) for row in rows}
    return len({(len(shape), shape[0]) for shape in shapes}) < len(shapes) or any(
        sign * v > sign * w
        for row in rows
        for x, y in pairwise(row)
        for v, w in zip(space.values(x), space.values(y))
    )
