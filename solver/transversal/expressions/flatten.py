"""Lowers expressions to a flat model, without recursion: they may nest 100,000 deep."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence

from ..errors import ModelError
from ..flat.builder import TRUE, Builder, Form, combine
from ..flat.item import FlatModel
from ..flat.network import merge_classes
from .expression import (
    Condition,
    Conjunction,
    Disjunction,
    Equality,
    Expr,
    Global,
    Operation,
    Sum,
    Term,
    Var,
)

_CONNECTIVES = (Conjunction, Disjunction)


def _summands(total: Sum) -> tuple[list[Term], list[int]]:
    """The terms and factors of nested sums. The tallest is opened first, so each opens once."""
    args: list[Term] = []
    factors: list[int] = []
    weights = {id(total): 1}
    heap = [(0, 0, total)]
    while heap:
        node = heapq.heappop(heap)[2]
        weight = weights[id(node)]
        for arg, factor in zip(node.args, node.factors):
            if type(arg) is not Sum:
                args.append(arg)
                factors.append(weight * factor)
            elif id(arg) in weights:
                weights[id(arg)] += weight * factor
            else:
                weights[id(arg)] = weight * factor
                heapq.heappush(heap, (-arg.height, len(weights), arg))
    return args, factors


def _operands(parts: Sequence[Term], connective: type[Condition]) -> Sequence[Term]:
    """Opens nested uses of & or of |."""
    if connective not in map(type, parts):
        return parts
    found: list[Term] = []
    seen: set[int] = set()
    pending = list(reversed(parts))
    while pending:
        part = pending.pop()
        if not isinstance(part, connective):
            found.append(part)
        elif id(part) not in seen:
            seen.add(id(part))
            pending.extend(reversed(part.args))
    return found


class _Flattener:
    def __init__(self, builder: Builder, variable: Callable[[Var], Form]) -> None:
        self.builder = builder
        self.variable = variable
        self.forms: dict[int, Form] = {}
        #: For each term, the conditions under which it has a value. They become part of the nearest
        #: condition around it.
        self.guards: dict[int, set[Form]] = {}

    def lower(self, root: Term) -> Form:
        forms = self.forms
        stack: list[tuple[Term, Sequence[Term] | None, list[int]]] = [(root, None, [])]
        while stack:
            node, args, factors = stack.pop()
            if isinstance(node, int):
                continue
            if args is None:
                if id(node) in forms:
                    continue
                if isinstance(node, Var):
                    forms[id(node)] = self.variable(node)
                    continue
                if isinstance(node, Sum):
                    args, factors = _summands(node)
                elif isinstance(node, _CONNECTIVES):
                    args = _operands(node.args, type(node))
                else:
                    assert isinstance(node, Operation)
                    args = node.args
                if waiting := [(a, None, factors) for a in args if id(a) not in forms]:
                    stack.append((node, args, factors))
                    stack += reversed(waiting)
                    continue
            self._combine(node, args, factors)
        return self._form(root)

    def lower_defined(self, root: Term) -> Form:
        """Lowers a term that must have a value."""
        form = self.lower(root)
        for guard in sorted(self.guards.get(id(root), ())):
            self.builder.require(guard)
        return form

    def _form(self, node: Term) -> Form:
        return Form((), int(node)) if isinstance(node, int) else self.forms[id(node)]

    def _combine(self, node: Expr, args: Sequence[Term], factors: list[int]) -> None:
        builder, known = self.builder, self.forms.get
        forms = [known(id(arg)) or self._form(arg) for arg in args]
        if isinstance(node, Operation):
            form = node.lower(builder, forms)
        else:
            form = combine(zip(forms, factors))
        if builder.guards or self.guards:
            guards = {guard for guard in builder.guards if guard != TRUE}
            guards.update(*(self.guards.get(id(arg), ()) for arg in args))
            builder.guards.clear()
            if guards and isinstance(node, Condition):
                form = builder.conjunction([form, *guards])
            elif guards:
                self.guards[id(node)] = guards
        self.forms[id(node)] = form


def _merged(variables: Sequence[Var], constraints: Sequence[Term]) -> list[int]:
    # A helper never leads a class that holds a decision variable.
    ranked = sorted(variables, key=lambda x: x.helper)
    place = {x.index: i for i, x in enumerate(ranked)}
    pairs = []
    for c in constraints:
        if isinstance(c, Equality):
            x, y = c.args
            if isinstance(x, Var) and isinstance(y, Var) and x.domain == y.domain:
                pairs.append((place[x.index], place[y.index]))
    leader = merge_classes(len(ranked), pairs)
    return [ranked[leader[place[x.index]]].index for x in variables]


def flatten(
    variables: Sequence[Var],
    constraints: Sequence[Term],
    objective: Term | None = None,
    poll: Callable[[], None] = lambda: None,
    merge: bool = True,
) -> FlatModel:
    """With `merge`, variables that are constrained to be equal become one variable."""
    constraints = _operands(constraints, Conjunction)
    flat = FlatModel(
        domains=[x.domain for x in variables],
        names=[x.name for x in variables],
        helpers=frozenset(x.index for x in variables if x.helper),
        merged=_merged(variables, constraints if merge else ()),
    )
    builder = Builder(flat, poll)
    flattener = _Flattener(builder, lambda x: Form(((flat.merged[x.index], 1),)))
    for constraint in constraints:
        poll()
        if isinstance(constraint, Global):
            constraint.require(builder, [flattener.lower_defined(arg) for arg in constraint.args])
        else:
            builder.require(flattener.lower(constraint))
    if objective is not None:
        flat.objective = builder.variable(flattener.lower_defined(objective))
    return builder.finish()


def evaluate(expression: Term, value: Callable[[Var], int]) -> int:
    """An expression's value. Lowering gives it, since every variable is then a constant."""
    builder = Builder(FlatModel([], [], frozenset(), []), lambda: None)
    flattener = _Flattener(builder, lambda x: Form((), value(x)))
    result = flattener.lower(expression).constant
    if id(expression) in flattener.guards:
        raise ModelError(f"{expression!r} has no value here: it divides by 0 or indexes too far")
    return result
