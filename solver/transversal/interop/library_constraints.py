"""python-constraint's constraints as ours: native where the class is known, else by calling it."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import reduce
from numbers import Integral
from typing import Any

import constraint

from .. import limits
from ..constraints.all_different import all_different
from ..constraints.predicate import MOST_TABULATED, predicate
from ..constraints.table import table
from ..model.model import Model
from .coding import Variables

Scope = list[Hashable]

_ARITHMETIC = re.compile(r"(Variable)?(Exact|Min|Max)(Sum|Prod)Constraint")
_COMPARISONS = {"Exact": operator.eq, "Min": operator.ge, "Max": operator.le}


class Translation:
    def __init__(
        self,
        model: Model,
        variables: Variables,
        domains: Mapping[Hashable, Sequence[Any]],
        poll: Callable[[], None],
    ) -> None:
        self.model = model
        self.variables = variables
        self.domains = domains
        self._poll = poll
        #: Whether some constraint can prune only if its variables are assigned in order.
        self.wants_input_order = False
        self._functions: list[tuple[Callable[..., object], Scope]] = []
        #: Nothing reads this. It stays because `holds` writes to it, and checkpoints know a large
        #: predicate by that function's bytecode.
        self._raised: dict[Callable[..., object], Scope] = {}

    def add(self, given: Any, scope: Scope) -> None:
        name = type(given).__name__
        # A subclass may mean anything.
        built_in = getattr(constraint, name, None) is type(given)
        native = self._native(name, given, scope) if built_in else None
        if native is not None:
            self.model.add(native)
        elif built_in and name == "FunctionConstraint" and given._assigned:
            self._add_function(given._func, scope)
        else:
            self._add_object(given, scope)

    def confirms(self, assignment: Mapping[Hashable, Any]) -> bool:
        """Calls every function on a solution, since the search treats an exception as a yes.

        The search may have met that exception in another process, or in an earlier run.
        """
        return all(f(*[assignment[x] for x in scope]) for f, scope in self._functions)

    def _add_function(self, function: Callable[..., object], scope: Scope) -> None:
        decoders = [self.variables._values[x] for x in scope]
        self._functions.append((function, scope))

        # Checkpoints know a large predicate by its bytecode, so these two must stay as they are.
        def call(*values: Any) -> object:
            return function(*values)

        def holds(*codes: int) -> bool:
            try:
                return bool(function(*map(operator.getitem, decoders, codes)))
            except Exception:
                # Programs rely on one constraint to keep another from, say, dividing by zero.
                self._raised[call] = scope
                return True

        self.model.add(predicate(holds, [self.variables[x] for x in scope]))

    def _add_object(self, given: Any, scope: Scope) -> None:
        def asking(assigned: Scope) -> Callable[..., object]:
            return lambda *values: given(scope, self.domains, dict(zip(assigned, values)), False)

        ordered = sorted(set(scope), key=lambda x: self.variables[x].index)
        self._add_function(asking(ordered), ordered)
        if math.prod(len(self.domains[x]) for x in ordered) > MOST_TABULATED:
            # Such objects can reject a partial assignment, and large ones are hopeless otherwise.
            self.wants_input_order = True
            for k in range(2, len(ordered)):
                self._poll()
                self._add_function(asking(ordered[:k]), ordered[:k])

    def _native(self, name: str, given: Any, scope: Scope) -> Any:
        variables = self.variables
        xs = [variables[x] for x in scope]
        if name in ("SomeInSetConstraint", "SomeNotInSetConstraint"):
            wanted = name == "SomeInSetConstraint"
            count = sum(
                table([x], [[c] for c, v in values.items() if (v in given._set) == wanted])
                for x, values in zip(xs, map(variables._values.get, scope))
                if values
            )
            return _compare("Exact" if given._exact else "Min", count, given._n)
        if not variables._comparable.issuperset(scope):
            return None
        if name == "AllDifferentConstraint":
            return all_different(xs)
        if name == "AllEqualConstraint":
            return [x == xs[0] for x in xs[1:]]
        match = _ARITHMETIC.fullmatch(name)
        if match and all(map(variables._is_integer, scope)):
            return self._arithmetic(given, scope, *match.groups())
        return None

    def _arithmetic(
        self, given: Any, scope: Scope, variable: str | None, relation: str, operation: str
    ) -> Any:
        if variable:
            operands = given.sum_vars if operation == "Sum" else given.product_vars
            if not {given.target_var, *operands}.issubset(scope):
                return None
            scope = operands
        xs = [self.variables[x] for x in scope]
        factors = getattr(given, "_multipliers", None) or [1] * len(xs)
        if not xs or not all(isinstance(a, Integral) for a in factors):
            return None
        sizes = [abs(int(a)) * max(-x.domain[0], x.domain[-1], 1) for a, x in zip(factors, xs)]
        if (sum if operation == "Sum" else math.prod)(sizes) > limits.MAGNITUDE // 4:
            return None
        if operation == "Sum":
            total = sum(int(a) * x for a, x in zip(factors, xs))
        elif math.prod(len(x.domain) for x in xs) <= MOST_TABULATED:
            return None  # a table prunes more, and does not favour an order of the factors
        else:
            total = reduce(operator.mul, xs)
        if variable:
            return _COMPARISONS[relation](total, self.variables[given.target_var])
        return _compare(relation, total, getattr(given, f"_{relation}{operation}".lower()))


def _compare(relation: str, total: Any, bound: Any) -> Any:
    """The bound may be a fraction, or infinite."""
    bound = max(-limits.MAGNITUDE // 2, min(limits.MAGNITUDE // 2, bound))
    whole = math.ceil(bound) if relation == "Min" else math.floor(bound)
    return (relation != "Exact" or whole == bound) and _COMPARISONS[relation](total, whole)
