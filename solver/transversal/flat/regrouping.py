"""One form for all the ways of bracketing an associative operator.

(a*b)*c hides that a and c play one part. The search does not mind, but proof and detection do.
Each rule gives None where it has nothing to change.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product
from math import prod

from .arithmetic import MOD, PRODUCT
from .builder import Builder, Form, combine, is_plain, negation, plain
from .core import AND, EQ
from .domain import check_magnitude
from .item import FlatModel, Item

#: A product of sums is multiplied out if that gives at most this many terms.
_MOST_TERMS = 256


def operands(flat: FlatModel, item: Item, spend: Callable[[int], None]) -> tuple[int, ...]:
    """Its arguments; but all the factors of nested products, to be multiplied out together."""
    if item.kind is not PRODUCT:
        return item.args
    factors, pending = [], list(item.args)
    while pending:
        spend(1)
        inner = flat.definitions.get(x := pending.pop())
        if inner and inner.kind is PRODUCT:
            pending += inner.args
        else:
            factors.append(x)
    return tuple(factors)


def regroup(builder: Builder, item: Item, forms: list[Form]) -> Form | None:
    """The item on these arguments, if that is more than putting them in."""
    if item.kind is PRODUCT:
        form = _product(builder, forms)
        same = builder.definition(form) == PRODUCT.item([x for f in forms for x, _ in f.terms])
        return None if same and len(forms) == 2 and all(map(is_plain, forms)) else form
    if item.kind is AND:
        conditions = list(map(builder.equals, forms, item.data))
        opened = [part for condition in conditions for part in _conjuncts(builder, condition)]
        return builder.conjunction(opened) if opened != conditions else None
    if item.kind is MOD and not forms[1].terms and forms[1].constant:
        reduced = _without_remainders(builder, *forms)
        return builder.apply(MOD, [reduced, forms[1]]) if reduced != forms[0] else None
    if item.kind is EQ:
        return _parity(builder, item, forms)
    if item.kind.merges:
        inner = [builder.definition(form) for form in forms]
        parts = [
            map(plain, i.args) if i and i.kind is item.kind else [form]
            for i, form in zip(inner, forms)
        ]
        merged = list(dict.fromkeys(form for part in parts for form in part))
        return builder.apply(item.kind, merged, item.data) if merged != forms else None
    return None


def _conjuncts(builder: Builder, form: Form) -> list[Form]:
    item = builder.definition(form)
    if item and item.kind is AND:
        return [builder.equals(plain(x), wanted) for x, wanted in zip(item.args, item.data)]
    return [form]


def _factors(builder: Builder, form: Form) -> list[Form]:
    item = builder.definition(form)
    if item and item.kind is PRODUCT:
        return list(map(plain, item.args))
    return _conjuncts(builder, form)


def _product(builder: Builder, forms: list[Form]) -> Form:
    factors = [factor for form in forms for factor in _factors(builder, form)]
    sums = [[*form.terms, *[(None, form.constant)] * bool(form.constant)] for form in factors]
    if prod(map(len, sums)) > _MOST_TERMS:
        return _monomial(builder, map(builder.variable, factors))
    return combine(
        (_monomial(builder, (x for x, _ in terms if x is not None)), prod(a for _, a in terms))
        for terms in product(*sums)
    )


def _monomial(builder: Builder, variables: Iterable[int]) -> Form:
    factors = [factor for x in variables for factor in _factors(builder, plain(x))]
    truths = list(dict.fromkeys(filter(builder.is_condition, factors)))
    numbers = [factor for factor in factors if not builder.is_condition(factor)]
    if not numbers:
        return builder.conjunction(truths)
    if len(factors := numbers + truths) == 1:
        return factors[0]
    check_magnitude(prod(max(1, *map(abs, builder.bounds(f))) for f in factors), "a product")
    return builder.apply(PRODUCT, factors)


def _without_remainders(builder: Builder, dividend: Form, divisor: Form) -> Form:
    """(a % n + b) % n is (a + b) % n."""

    def opened(x: int) -> Form:
        item = builder.flat.definitions.get(x)
        if not item or item.kind is not MOD or builder.expand(item.args[1]) != divisor:
            return plain(x)
        return builder.expand(item.args[0])

    return combine(((opened(x), a) for x, a in dividend.terms), dividend.constant)


def _parity(builder: Builder, item: Item, forms: list[Form]) -> Form | None:
    """An equation of two truth values is a sum's parity, so nested ones are a longer sum's."""

    def is_parity(i: Item | None, args: Iterable[Form]) -> bool:
        both = i and i.kind is EQ and i.data in ((0, 1, -1), (1, 1, 1))
        return bool(both and all(map(builder.is_condition, args)))

    def opened(x: int) -> Form:
        inner = builder.flat.definitions.get(x)
        if inner and is_parity(inner, map(plain, inner.args)):
            return combine(((plain(y), 1) for y in inner.args), 1 - inner.data[0])
        return plain(x)

    if not is_parity(item, forms):
        return None
    two = Form((), 2)
    total = combine(((form, 1) for form in forms), 1 - item.data[0])
    longer = combine(((opened(x), a) for x, a in total.terms), total.constant)
    longer = _without_remainders(builder, longer, two)
    if longer == total:
        return None
    odd = builder.apply(MOD, [Form(tuple((x, 1) for x, a in longer.terms if a % 2)), two])
    return negation(odd) if longer.constant % 2 else odd
