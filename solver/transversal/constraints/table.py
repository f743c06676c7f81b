"""Some expressions form one of the listed rows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..errors import ModelError
from ..expressions.expression import Condition, terms
from ..flat.domain import integer
from ..flat.table import lower_table


def table(xs: Any, rows: Iterable[Iterable[int]]) -> Condition:
    """The expressions, in order, form one of the rows."""
    args = terms(xs, "table")
    try:
        distinct = {tuple(integer(v, "a table's entry") for v in row) for row in rows}
    except TypeError as error:
        raise ModelError(f"a table's rows must be sequences of integers: {error}") from error
    for row in distinct:
        if len(row) != len(args):
            raise ModelError(f"the table is on {len(args)} expressions, but has the row {row}")
    return Condition(
        "table", args, lambda builder, forms: lower_table(builder, forms, distinct), distinct
    )
