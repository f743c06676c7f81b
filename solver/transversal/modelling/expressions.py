"""Expressions, as users write them. They mean nothing until flatten.py lowers them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NoReturn

import numpy as np

from ..errors import ModelError
from ..flat import arithmetic
from ..flat.builder import Builder, Form, combine, difference, negation
from ..flat.domain import Domain, integer

Lowering = Callable[[Builder, list[Form]], Form]


def _binary(build: Callable[[Term, Term], Expr], reflected: bool = False) -> Any:
    def method(self: Expr, other: Any) -> Any:
        if not isinstance(other, Expr | int):
            if isinstance(other, np.ndarray | list | tuple):
                each = np.frompyfunc(lambda entry: method(self, entry), 1, 1)
                return Expr.wrap(each(np.array(other, dtype=object)))
            other = term(other)
        return build(other, self) if reflected else build(self, other)

    return method


def _comparison(name: str, lower: Callable[[Builder, Form], Form]) -> Any:
    def lower_sides(builder: Builder, args: list[Form]) -> Form:
        return lower(builder, difference(*args))

    return _binary(lambda a, b: Condition(name, (a, b), lower_sides))


def _product(a: Term, b: Term) -> Expr:
    if isinstance(a, int):
        return Sum((b,), (a,))
    if isinstance(b, int):
        return Sum((a,), (b,))
    return Operation("*", (a, b), arithmetic.multiply)


def _quotient(a: Term, b: Term) -> Expr:
    return Operation("//", (a, b), arithmetic.divide)


def _remainder(a: Term, b: Term) -> Expr:
    return Operation("%", (a, b), arithmetic.remainder)


def _exclusive(a: Term, b: Term) -> Expr:
    return Condition(
        "^", (condition(a), condition(b)), lambda bld, f: negation(bld.zero(difference(*f)))
    )


class Expr:
    """An integer that depends on variables."""

    __slots__ = ("owner",)
    #: The model whose variables it uses, if it uses any.
    owner: object

    # arrays.py supplies these two, so that NumPy hands mixed operations to it.
    wrap: Callable[[Any], Any]
    __array_ufunc__: Any

    __hash__ = object.__hash__
    __add__ = _binary(lambda a, b: Sum((a, b), (1, 1)))
    __radd__ = __add__
    __sub__ = _binary(lambda a, b: Sum((a, b), (1, -1)))
    __rsub__ = _binary(lambda a, b: Sum((a, b), (1, -1)), reflected=True)
    __mul__ = _binary(_product)
    __rmul__ = __mul__
    __floordiv__ = _binary(_quotient)
    __rfloordiv__ = _binary(_quotient, reflected=True)
    __mod__ = _binary(_remainder)
    __rmod__ = _binary(_remainder, reflected=True)
    __and__ = _binary(lambda a, b: conjunction((a, b)))
    __rand__ = __and__
    __or__ = _binary(lambda a, b: disjunction((a, b)))
    __ror__ = __or__
    __xor__ = _binary(_exclusive)
    __rxor__ = __xor__
    __eq__ = _comparison("==", Builder.zero)
    __ne__ = _comparison("!=", lambda b, d: negation(b.zero(d)))
    __le__ = _comparison("<=", Builder.nonpositive)
    __lt__ = _comparison("<", lambda b, d: b.nonpositive(combine([(d, 1)], 1)))
    __ge__ = _comparison(">=", lambda b, d: b.nonpositive(combine([(d, -1)])))
    __gt__ = _comparison(">", lambda b, d: b.nonpositive(combine([(d, -1)], 1)))

    def __neg__(self) -> Expr:
        return Sum((self,), (-1,))

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return Operation("abs", (self,), arithmetic.absolute)

    def __pow__(self, exponent: int) -> Expr:
        exponent = integer(exponent, "an exponent")
        if exponent < 0:
            raise ModelError("an exponent may not be negative")
        if exponent <= 1:
            return self if exponent else self * 0 + 1
        half = self ** (exponent // 2)
        return _product(_product(half, half), self) if exponent % 2 else _product(half, half)

    def __invert__(self) -> Condition:
        return negated(self)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an expression has no truth value before the search: use & | ~ for and, or, not; "
            "write 0 < x < 5 as (0 < x) & (x < 5); use tv.minimum and tv.maximum for min and max"
        )

    def __index__(self) -> NoReturn:
        raise TypeError("an expression is not an int: to index a list by it, write tv.array(xs)[x]")

    def __truediv__(self, other: object) -> NoReturn:
        raise ModelError("expressions are integers: divide with //, or multiply out the fraction")

    __rtruediv__ = __truediv__

    def __repr__(self) -> str:
        return self._text(4)

    def _text(self, depth: int) -> str:
        raise AssertionError("every subclass spells itself")


Term = Expr | int


class Var(Expr):
    __slots__ = ("domain", "helper", "index", "name")

    def __init__(self, owner: object, index: int, name: str, domain: Domain, helper: bool) -> None:
        self.owner = owner
        self.index = index
        self.name = name
        self.domain = domain
        self.helper = helper

    def _text(self, depth: int) -> str:
        return self.name


def _owner(args: Iterable[Term]) -> object:
    owner = None
    for arg in args:
        if not isinstance(arg, int) and arg.owner is not owner and arg.owner is not None:
            if owner is not None:
                raise ModelError(f"{arg!r} belongs to another model than the terms beside it")
            owner = arg.owner
    return owner


def _spell(arg: Term, depth: int) -> str:
    return str(arg) if isinstance(arg, int) else arg._text(depth - 1)


class Sum(Expr):
    """Sums nest, so that adding one term to a long sum takes constant time."""

    __slots__ = ("args", "factors", "height")

    def __init__(self, args: Sequence[Term], factors: Sequence[int]) -> None:
        self.owner = _owner(args)
        self.args = args
        self.factors = factors
        self.height: int = 1
        for arg in args:
            if type(arg) is Sum and arg.height >= self.height:
                self.height = arg.height + 1

    def _text(self, depth: int) -> str:
        if not depth:
            return "..."
        parts = [
            ("" if a == 1 else f"{a}*") + _spell(x, depth) for x, a in zip(self.args, self.factors)
        ]
        return f"({' + '.join(parts)})"


class Operation(Expr):
    __slots__ = ("args", "data", "lower", "name")

    def __init__(
        self, name: str, args: Sequence[Term], lower: Lowering, data: object = None
    ) -> None:
        """`data` is whatever else its meaning depends on, for a checkpoint's fingerprint."""
        self.owner = _owner(args)
        self.data = data
        self.name = name
        self.args = args
        self.lower = lower

    def _text(self, depth: int) -> str:
        if not depth:
            return "..."
        parts = [_spell(x, depth) for x in self.args[:6]] + ["..."] * (len(self.args) > 6)
        if self.name.isidentifier() or len(parts) < 2:
            return f"{self.name}({', '.join(parts)})"
        return f"({f' {self.name} '.join(parts)})"


class Condition(Operation):
    """True or false, and so 1 or 0. It is false where a term in it has no value."""

    __slots__ = ()


class Global(Condition):
    """A condition with a propagator of its own for when it must hold; `lower` decomposes it."""

    __slots__ = ("post",)

    def __init__(
        self,
        name: str,
        args: Sequence[Term],
        lower: Lowering,
        post: Callable[[Builder, list[Form]], None],
    ) -> None:
        super().__init__(name, args, lower)
        self.post = post


def term(value: Any) -> Term:
    return value if isinstance(value, Expr) else integer(value, "a constant")


def terms(values: Any, what: str) -> list[Term]:
    """Everything in an array, or in iterables nested to any depth."""
    if isinstance(values, np.ndarray):
        values = values.ravel().tolist()
    if not isinstance(values, Iterable) or isinstance(values, str | bytes):
        raise ModelError(f"{what} takes an array or an iterable of expressions, not {values!r}")
    found: list[Term] = []
    for value in values:
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            found += terms(value, what)
        else:
            found.append(term(value))
    return found


def condition(value: Any) -> Term:
    value = term(value)
    if isinstance(value, Condition):
        return value
    if isinstance(value, Var) and value.domain[0] >= 0 and value.domain[-1] <= 1:
        return value == 1  # type: ignore[no-any-return]
    if isinstance(value, int) and value in (0, 1):
        return value
    raise ModelError(
        f"{value!r} is a number, not a condition; compare it with something, "
        "and put brackets round comparisons beside & and |"
    )


def conjunction(parts: Iterable[Any]) -> Condition:
    return Condition("&", [condition(part) for part in parts], Builder.conjunction)


def disjunction(parts: Iterable[Any]) -> Condition:
    return Condition("|", [condition(part) for part in parts], Builder.disjunction)


def negated(part: Any) -> Condition:
    return Condition("~", (condition(part),), lambda _, args: negation(args[0]))
