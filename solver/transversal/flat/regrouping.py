"""Gives one form to all the ways of bracketing an associative operator.

In (a*b)*c it is not plain that a and c play the same part. The search does not mind, but proof and
detection do. The rules for the core kinds are here, and other kinds have their own.
"""

from __future__ import annotations

from collections.abc import Iterable

from .arithmetic import MOD, without_remainders
from .builder import Builder, Form, combine, negation, plain
from .core import AND, EQ
from .item import Item


def regroup(builder: Builder, item: Item, forms: list[Form]) -> Form | None:
    """The item on these arguments with their nesting undone, or None if there is none to undo."""
    if item.kind is AND:
        beneath = (builder.flat.definitions.get(x) for form in forms for x, _ in form.terms)
        if all(map(builder.is_condition, forms)) and not any(i and i.kind is AND for i in beneath):
            return None
        conditions = list(map(builder.equals, forms, item.data))
        opened = [part for condition in conditions for part in builder.conjuncts(condition)]
        return builder.conjunction(opened) if opened != conditions else None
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
    return item.kind.regroup(item, builder, forms)


def _parity(builder: Builder, item: Item, forms: list[Form]) -> Form | None:
    """Turns nested equations of truth values, as from ^, into one sum modulo 2."""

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
    longer = without_remainders(builder, longer, two)
    if longer == total:
        return None
    odd = builder.apply(MOD, [Form(tuple((x, 1) for x, a in longer.terms if a % 2)), two])
    return negation(odd) if longer.constant % 2 else odd
