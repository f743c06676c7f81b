"""Familiar symmetries of an array: their names, and maps of the literals that generate them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..flat.domain import Domain, rank
from .generator import Pair

LiteralMap = Callable[[int, int], Pair]
Phrase = tuple[str, list[LiteralMap]]


def shuffles(n: int) -> list[list[int]]:
    """A swap and a cycle, which generate every permutation of 0..n-1."""
    return [[1, 0, *range(2, n)], [*range(1, n), 0]]


def mapping(a: NDArray[Any], b: NDArray[Any], values: dict[int, int] | None = None) -> LiteralMap:
    targets = dict(zip(a.ravel().tolist(), b.ravel().tolist()))
    return lambda x, v: (targets[x], (values or {}).get(v, v)) if x in targets else (x, v)


def of_array(name: str, a: NDArray[Any], domain: Domain) -> Iterator[Phrase]:
    n = len(a)
    cells = set(a.ravel().tolist())

    def mirror(x: int, v: int) -> Pair:
        k = rank(domain, v) if x in cells else None
        return x, v if k is None else domain[-1 - k]

    if a.ndim == 1 and len(domain) == n > 2:
        rows, columns = dict(zip(a.tolist(), domain)), dict(zip(domain, a.tolist()))

        def transpose(x: int, v: int) -> Pair:
            return (columns[v], rows[x]) if x in rows and v in columns else (x, v)

        yield f"rotations and reflections of the board {name}", [mirror, transpose]
    for axis, noun in enumerate(["rows", "columns"][: a.ndim] if a.ndim > 1 else ["entries"]):
        if a.shape[axis] > 1:
            maps = [mapping(a, a.take(p, axis)) for p in shuffles(a.shape[axis])]
            yield f"{noun} of {name} interchangeable", maps
    if a.ndim > 1 and set(a.shape) == {n} and n > 2:
        targets = [a[np.ix_(*[p] * a.ndim)] for p in shuffles(n)]
        yield f"relabellings of the indices of {name}", [mapping(a, b) for b in targets]
        if len(domain) == n:
            labels = [{v: domain[i] for v, i in zip(domain, p)} for p in shuffles(n)]
            maps = [mapping(a, b, values) for b, values in zip(targets, labels)]
            yield f"relabellings of the indices and values of {name}", maps
    if a.ndim == 2 and a.shape == (n, n):
        yield f"transposition of {name}", [mapping(a, a.T)]
        yield f"rotations and reflections of {name}", [mapping(a, a.T), mapping(a, a[::-1])]
    yield f"rotations of {name}", [mapping(a, np.roll(a, 1, 0))]
    yield f"reversal of {name}", [mapping(a, a[::-1])]
    yield f"{'exchange' if len(domain) == 2 else 'reversal'} of the values of {name}", [mirror]
