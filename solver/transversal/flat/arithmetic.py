"""Products, division, remainders and absolute values."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from .builder import Builder, Form, combine, difference, negation
from .domain import Domain
from .item import Data, Item, Kind
from .value_map import Move, ValueMap, affine


class _Product(Kind):
    commutative = True
    is_truth = False

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return prod(values)

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        low = high = 1
        for domain in domains:
            corners = [end * domain[i] for end in (low, high) for i in (0, -1)]
            low, high = min(corners), max(corners)
        return range(low, high + 1)


class _Quotient(Kind):
    is_truth = False

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return values[0] // values[1] if values[1] else 0

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        x, y = domains
        divisors = [d for d in (y[0], -1, 0, 1, y[-1]) if y[0] <= d <= y[-1]]
        corners = [self.evaluate((v, d), ()) for v in (x[0], x[-1]) for d in divisors]
        return range(min(corners), max(corners) + 1)


class _Remainder(Kind):
    is_truth = False

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return values[0] % values[1] if values[1] else 0

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        return range(min(domains[1][0] + 1, 0), max(domains[1][-1], 1))


class _Distance(Kind):
    commutative = True
    is_truth = False

    def evaluate(self, values: Sequence[int], data: Data) -> int:
        return abs(values[0] - values[1])

    def range(self, domains: Sequence[Domain], data: Data) -> Domain:
        low, high = domains[0][0] - domains[1][-1], domains[0][-1] - domains[1][0]
        return range(max(low, -high, 0), max(high, -low) + 1)

    def image(self, item: Item, moves: Sequence[Move]) -> tuple[Item, ValueMap | None] | None:
        line = affine(moves[0][1])
        if line is None or line != affine(moves[1][1]):
            return None
        return self.item([x for x, _ in moves]), None

    def rebuild(self, builder: Builder, forms: list[Form], data: Data) -> Form:
        return absolute(builder, [difference(*forms)])


PRODUCT = _Product("product")
DIV = _Quotient("div")
MOD = _Remainder("mod")
DISTANCE = _Distance("distance")


def multiply(builder: Builder, args: list[Form]) -> Form:
    a, b = args
    if not a.terms or not b.terms:
        return combine([(b, a.constant) if not a.terms else (a, b.constant)])
    if builder.is_condition(a) and builder.is_condition(b):
        return builder.conjunction(args)
    factor = 1
    for i, form in enumerate(args):
        if len(form.terms) == 1 and not form.constant:
            factor *= form.terms[0][1]
            args[i] = Form(((form.terms[0][0], 1),))
    return combine([(builder.apply(PRODUCT, args), factor)])


def divide(builder: Builder, args: list[Form]) -> Form:
    builder.guards.append(negation(builder.zero(args[1])))
    return builder.apply(DIV, args)


def remainder(builder: Builder, args: list[Form]) -> Form:
    builder.guards.append(negation(builder.zero(args[1])))
    return builder.apply(MOD, args)


def absolute(builder: Builder, args: list[Form]) -> Form:
    (form,) = args
    low, high = builder.bounds(form)
    if low >= 0 or high <= 0:
        return combine([(form, 1 if low >= 0 else -1)])
    # |p - q| with p and q the two signs' terms, so that |x - y| and |y - x| are one item.
    plus = Form(tuple(t for t in form.terms if t[1] > 0), max(form.constant, 0))
    minus = Form(tuple((x, -a) for x, a in form.terms if a < 0), max(-form.constant, 0))
    return builder.apply(DISTANCE, [plus, minus])
