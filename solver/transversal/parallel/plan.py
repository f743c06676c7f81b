"""What all the parts of one search must agree on, or classes are lost or found twice."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..groups.oracle import library
from ..search.search import Search


class Plan(NamedTuple):
    """What decides which member of a class is kept."""

    method: str
    complete: bool
    order: list[int]
    descending: bool
    #: In hexadecimal, as is every integer that may be too long for a JSON reader.
    group_order: str

    def difference(self, other: Plan) -> str:
        if self.group_order != other.group_order:
            return "group"
        same_method = (self.method, self.complete) == (other.method, other.complete)
        return "order of the literals" if same_method else "method"


def plan_of(search: Search) -> Plan:
    context, breaker = search.context, search.breaker
    size = context.group.size if search.breaks_symmetry and context.network.consistent else 1
    return Plan(breaker.name, breaker.complete, context.order, context.descending, f"{size:x}")


@cache
def version() -> str:
    """The release, and a digest of its Python and GAP sources, which tells checkouts apart."""
    from importlib import metadata  # noqa: PLC0415 (slow)

    number = "unknown"
    with suppress(metadata.PackageNotFoundError):
        number = metadata.version("transversal")
    package, digest = Path(__file__).resolve().parent.parent, hashlib.sha256()
    for path in [*sorted(package.rglob("*.py")), *sorted(library().glob("gap/*.g"))]:
        digest.update(path.read_bytes())
    return f"{number} ({digest.hexdigest()[:8]})"
