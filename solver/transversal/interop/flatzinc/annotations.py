"""SearchAnnotation annotations, as the nearest of our own options."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ...expressions.expression import Var
from .syntax import Call

_VARIABLE_ORDERS = {
    "first_fail": "smallest-domain",
    "most_constrained": "smallest-domain",
    "dom_w_deg": "dom/wdeg",
}
_VALUE_ORDERS = {
    "indomain": "ascending",
    "indomain_min": "ascending",
    "indomain_split": "ascending",
    "indomain_max": "descending",
    "indomain_reverse_split": "descending",
    "indomain_random": "random",
}
#: The methods that work in any order. The others prune best, or only, when the search follows the
#: order of the literals.
_ANY_ORDER = ("none", "getree", "sbds", "sbdd", "ses")


@dataclass(frozen=True)
class SearchAnnotation:
    variables: list[Var] = field(default_factory=list)
    #: Whether the variables are to be taken in that order.
    static: bool = False
    var_order: str | None = None
    val_order: str | None = None

    def options(self, method: object) -> dict[str, Any]:
        """The search options that it asks for, as far as they suit the method."""
        free = method in _ANY_ORDER
        dynamic = self.var_order if free else None
        return {
            "var_order": (self.variables or None) if self.static else dynamic,
            "val_order": self.val_order if free or self.val_order != "random" else None,
        }


def _phases(annotations: list[Any]) -> Iterator[list[Any]]:
    for annotation in annotations:
        if isinstance(annotation, list):
            yield from _phases(annotation)
        elif isinstance(annotation, Call) and annotation.name == "seq_search":
            yield from _phases(annotation.args)
        elif isinstance(annotation, Call) and annotation.name in ("int_search", "bool_search"):
            yield from [annotation.args] * (len(annotation.args) >= 3)


def search_of(annotations: list[Any], entries: Callable[[Any], list[Any]]) -> SearchAnnotation:
    """Takes the variables from every phase of the annotation, and the orders from the first."""
    phases = list(_phases(annotations))
    if not phases:
        return SearchAnnotation()
    xs = [x for phase in phases for x in entries(phase[0]) if isinstance(x, Var) and not x.helper]
    variables, values = map(str, phases[0][1:3])
    return SearchAnnotation(
        list({x.index: x for x in xs}.values()),
        variables == "input_order",
        _VARIABLE_ORDERS.get(variables),
        _VALUE_ORDERS.get(values),
    )
