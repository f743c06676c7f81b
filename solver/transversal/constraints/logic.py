"""Connectives by name."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..expressions.expression import (
    Condition,
    as_array,
    conjunction,
    disjunction,
    negated,
    terms,
)


def all_of(conditions: Any) -> Condition:
    """Every one of the conditions holds."""
    return conjunction(terms(conditions, "all_of"))


def any_of(conditions: Any) -> Condition:
    """At least one of the conditions holds."""
    return disjunction(terms(conditions, "any_of"))


def implies(premise: Any, conclusion: Any) -> Any:
    """If the premise holds, so does the conclusion. Arrays broadcast."""
    if not any(isinstance(side, np.ndarray | list | tuple) for side in (premise, conclusion)):
        return disjunction((negated(premise), conclusion))
    sides = [np.array(side, dtype=object) for side in (premise, conclusion)]
    return as_array(np.frompyfunc(implies, 2, 1)(*sides))
