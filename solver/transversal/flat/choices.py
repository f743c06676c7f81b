"""Recognises the sums that say "exactly one", "at most one" or "at least one" of some literals."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .domain import BOOLEAN, Domain
from .item import Item


def counted_literals(
    item: Item, sign: int, bounds: Callable[[int], tuple[int, int]]
) -> list[tuple[int, int]]:
    """Reads sign * sum against sign * constant as a number of true literals against 1.

    The item is of the kind EQ or LE. The literals are (variable, value), and there are none if it
    cannot be read so within these bounds.
    """
    needed, literals = sign * item.data[0], []
    for x, a in zip(item.args, item.data[1:]):
        low, high = bounds(x)
        if abs(a) * (high - low) > 1:
            return []
        worse, better = (low, high) if sign * a > 0 else (high, low)
        needed -= sign * a * worse
        if low != high:
            literals.append((x, better))
    return literals if needed == 1 else []


def counts_ones(item: Item, domains: Sequence[Domain]) -> bool:
    """Whether its arguments are Booleans, and the literals that it counts say that each is 1."""
    if any(domains[x] != BOOLEAN for x in item.args):
        return False
    return counted_literals(item, 1, lambda _: (0, 1)) == [(x, 1) for x in item.args]
