"""The levels of consistency: their names, their options, and the memory that they need."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Any

from ..errors import ModelError

NAMES = ("sym10", "path", "sym-path", "singleton", "sym-singleton")
MOST_BYTES = 2_000_000_000

_SYM_I0 = re.compile(r"sym([1-9][0-9]?)0")
_SUFFIXES = {"root": "root_only", "representatives": "representatives"}


@dataclass(frozen=True, eq=False)
class Level:
    """A level of consistency, with options. Its name alone will do where there are none."""

    name: str
    _: KW_ONLY
    #: Decisions to take first, for Model.enforce. The group becomes their setwise stabiliser.
    given: Mapping[Any, int] | None = None
    #: For sym-singleton: probe one literal of each orbit.
    representatives: bool = False
    #: Enforce it before the search, and not during it.
    root_only: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not (self.name in NAMES or arity_of(self)):
            raise ModelError(
                f"there is no level of consistency {self.name!r}; choose from "
                f"{', '.join(NAMES)}, or sym20, sym30 and so on"
            )
        if self.representatives and self.name != "sym-singleton":
            raise ModelError(f"only sym-singleton can probe representatives, not {self.name}")
        if not isinstance(self.given, Mapping | None):
            raise ModelError(f"given is a dict such as {{x: 1}}, not {self.given!r}")


def uses_group(level: Level) -> bool:
    return level.name.startswith("sym")


def arity_of(level: Level) -> int:
    """The i of Sym(i,0), or 0 for the other levels."""
    match = _SYM_I0.fullmatch(level.name)
    return int(match[1]) if match else 0


def as_level(level: object) -> Level:
    """A string may carry options, as in "sym-singleton:representatives:root"."""
    if isinstance(level, Level):
        return level
    if not isinstance(level, str):
        raise ModelError(f"a level of consistency is a name or a Level, not {level!r}")
    name, *suffixes = level.split(":")
    for suffix in suffixes:
        if suffix not in _SUFFIXES:
            raise ModelError(f"a level may end in :root or :representatives, not in :{suffix}")
    return Level(name, given=None, **{_SUFFIXES[suffix]: True for suffix in suffixes})


def check_size(level: Level, sizes: Sequence[int], depth: int = 0) -> None:
    """Refuses domains of these sizes if the level, kept for `depth` decisions, might not fit."""
    n, literals = len(sizes), sum(sizes)
    what = f"{level.name} on {n:,} variables with {literals:,} literals"
    if level.name.endswith("path"):
        # Each pair needs a support and a flag for each variable, the label of its orbit, and a byte
        # at each depth.
        _check_bytes(what, literals**2 * (3 * n + 32 + depth))
    elif level.name.endswith("singleton"):
        _check_bytes(what, literals**2 // 8)
    elif arity_of(level) > 1:
        check_assignments(what, sizes, arity_of(level))


def check_assignments(what: str, sizes: Sequence[int], arity: int) -> None:
    """Refuses if the partial assignments of `arity` variables might not fit."""
    if arity > len(sizes):
        return
    counts = [1] + [0] * arity
    for seen, size in enumerate(sizes, 1):
        for k in range(min(seen, arity), max(0, arity - len(sizes) + seen - 1), -1):
            counts[k] += counts[k - 1] * size
    # Each assignment is held three times: by Python, in a message, and by GAP.
    _check_bytes(what, counts[arity] * (500 + 100 * arity))


def _check_bytes(what: str, needed: int) -> None:
    if needed > MOST_BYTES:
        size = Decimal(needed) / 10**9
        raise ModelError(
            f"{what} would need up to {size:{',.1f' if size < 10**9 else '.1e'}} GB of memory, "
            f"and the limit is {MOST_BYTES / 10**9:g} GB; use a smaller model, or sym10"
        )
