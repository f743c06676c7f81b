"""Turns what a user passed as `method=` into a method."""

from __future__ import annotations

from .. import methods
from ..errors import MethodError
from ..search.method import Method
from .combination import Combination


def by_name() -> dict[str, type[Method]]:
    """The methods that the package exports."""
    known: dict[str, type[Method]] = {}
    for exported in (getattr(methods, name) for name in methods.__all__):
        if exported is Method or not issubclass(exported, Method):
            continue
        if (first := known.setdefault(exported.name, exported)) is not exported:
            raise MethodError(
                f"{first.__name__} and {exported.__name__} both have the name {first.name!r}"
            )
    return known


def as_method(method: object) -> Method:
    if isinstance(method, Method):
        return method
    if isinstance(method, list | tuple) and method:
        members = tuple(map(as_method, method))
        return members[0] if len(members) == 1 else Combination(members)
    if isinstance(method, type) and issubclass(method, Method):
        raise MethodError(f"method takes an object, not a class; write {method.__name__}()")
    known = by_name()
    if isinstance(method, str) and method in known:
        return known[method]()
    raise MethodError(f"there is no method {method!r}; choose from {', '.join(sorted(known))}")
