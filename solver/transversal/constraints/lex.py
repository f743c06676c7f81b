"""One sequence comes no later than another in lexicographic order."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..flat.builder import TRUE, Builder, Form, combine, difference
from ..flat.item import Data, Kind
from ..modelling.expressions import Condition, Global, terms


class _LexLe(Kind):
    """args are xs, then ys."""

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        n = len(values) // 2
        return int(tuple(values[:n]) <= tuple(values[n:]))

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        return _decompose(builder, forms)

    def require(self, builder: Builder, forms: list[Form], data: Data) -> None:
        _post(builder, forms)


LEX_LE = _LexLe("lex_le")


def _post(builder: Builder, forms: list[Form]) -> None:
    builder.require_item(LEX_LE.item([builder.variable(form) for form in forms]))


def _decompose(builder: Builder, forms: list[Form]) -> Form:
    n = len(forms) // 2
    rest = TRUE
    for x, y in reversed(list(zip(forms[:n], forms[n:]))):
        # x < y, or x <= y and the rest is in order.
        rest = builder.nonpositive(combine([(difference(x, y), 1), (rest, -1)], 1))
    return rest


def lex_le(xs: Any, ys: Any) -> Condition:
    """xs <= ys, as Python compares lists."""
    left, right = terms(xs, "lex_le"), terms(ys, "lex_le")
    n = min(len(left), len(right))
    # With equal beginnings, the lengths decide.
    tail = ([1], [0]) if len(left) > n else ([], [])
    return Global("lex_le", [*left[:n], *tail[0], *right[:n], *tail[1]], _decompose, _post)
