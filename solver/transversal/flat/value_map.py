"""What a symmetry does to one variable's values. None stands for leaving them alone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

from ..lazy import cached_property


class ValueMap:
    """A one-to-one map on every value that a variable can take. Equal maps are one object."""

    def __init__(self, images: Mapping[int, int]) -> None:
        self.images = images

    def __reduce__(self) -> tuple[Any, ...]:
        return value_map, (self.images,)

    @cached_property
    def affine(self) -> tuple[int, int] | None:
        """(s, t) if this is v -> s*v + t, with s = 1 or -1."""
        for sign in (1, -1):
            offsets = {w - sign * v for v, w in self.images.items()}
            if len(offsets) == 1:
                return sign, offsets.pop()
        return None


#: Where a variable goes, and what happens to its values on the way.
Move = tuple[int, ValueMap | None]

_known: WeakValueDictionary[frozenset[tuple[int, int]], ValueMap] = WeakValueDictionary()


def value_map(images: Mapping[int, int]) -> ValueMap | None:
    if all(v == w for v, w in images.items()):
        return None
    return _known.setdefault(frozenset(images.items()), ValueMap(images))


@lru_cache(64)
def identity(domain: Sequence[int]) -> ValueMap:
    """Leaves the values alone, as None does, but says which they are."""
    return ValueMap({v: v for v in domain})


def is_identity(values: ValueMap | None) -> bool:
    return affine(values) == (1, 0)


def affine(values: ValueMap | None) -> tuple[int, int] | None:
    return (1, 0) if values is None else values.affine


def common(maps: Iterable[ValueMap | None]) -> ValueMap | None:
    """The one map that agrees with all of these, if there is one and it moves some value."""
    return _common(frozenset(maps))


@lru_cache(256)
def _common(maps: frozenset[ValueMap | None]) -> ValueMap | None:
    union: dict[int, int] = {}
    for part in maps:
        if part is None or any(union.setdefault(v, w) != w for v, w in part.images.items()):
            return None
    return value_map(union) if len(set(union.values())) == len(union) else None
