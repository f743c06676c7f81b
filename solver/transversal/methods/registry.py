"""Turns what a user passed as `method=` into a method."""

from __future__ import annotations

from .. import methods
from ..errors import MethodError
from ..search.method import Method
from .combination import Combination


def by_name() -> dict[str, type[Method]]:
    """The methods that the package exports."""
    exported = (getattr(methods, name) for name in methods.__all__)
    return {c.name: c for c in exported if issubclass(c, Method) and c is not Method}


def as_method(method: object) -> Method:
    if isinstance(method, Method):
        return method
    if isinstance(method, list | tuple) and method:
        members = tuple(map(as_method, method))
        return members[0] if len(members) == 1 else Combination(members)
    known = by_name()
    if isinstance(method, str) and method in known:
        return known[method]()
    raise MethodError(f"there is no method {method!r}; choose from {', '.join(sorted(known))}")
