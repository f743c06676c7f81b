"""Bounds for variables that are declared `var int`, from the linear constraints on them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import Any

#: By variable's name, the least and the greatest value, which may be infinite.
Bounds = dict[str, list[float]]

_ROUNDS = 50


def _inequalities(name: str, args: Sequence[Any]) -> Iterator[tuple[list[tuple[int, Any]], int]]:
    """Each as (coefficient, variable or constant) terms whose sum is at most a bound."""
    if name in ("int_le", "int_lt", "int_eq"):
        terms, bound = [(1, args[0]), (-1, args[1])], -(name == "int_lt")
    elif name in ("int_lin_le", "int_lin_eq"):
        terms, bound = [*zip(args[0], args[1]), (-1, args[2])], 0
    else:
        return
    yield terms, bound
    if name.endswith("eq"):
        yield [(-a, x) for a, x in terms], 0


def tighten(bounds: Bounds, wide: set[str], constraints: Iterable[tuple[str, list[Any]]]) -> None:
    """Narrows only the wide variables."""
    rows = [
        ([(a, x) for a, x in terms if a], bound)
        for name, args in constraints
        for terms, bound in _inequalities(name, args)
        if any(x in wide for _, x in terms)
    ]
    for _ in range(_ROUNDS):
        before = [tuple(bounds[x]) for x in wide]
        for terms, bound in rows:
            least = [a * (bounds[x][a < 0] if isinstance(x, str) else x) for a, x in terms]
            endless = least.count(-inf)
            slack = bound - sum(part for part in least if part != -inf)
            for (a, x), own in zip(terms, least):
                if x in wide and endless == (own == -inf):
                    most = (slack + (0 if endless else own)) // abs(a)
                    if abs(most) > 2**63:
                        continue
                    if a > 0:
                        bounds[x][1] = min(bounds[x][1], most)
                    else:
                        bounds[x][0] = max(bounds[x][0], -most)
        if before == [tuple(bounds[x]) for x in wide]:
            return
