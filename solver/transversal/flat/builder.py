"""Builds a flat model out of linear forms. An item that is asked for twice is made once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import gcd
from operator import itemgetter
from typing import Any, NamedTuple

from ..clock import polled
from .core import AND, EQ, LE, LINEAR
from .domain import BOOLEAN, Domain, check_magnitude, rank
from .item import Constraint, Data, FlatModel, Item, Kind, new


class Form(NamedTuple):
    """A sum of (variable, coefficient) terms, sorted by variable, plus a constant.

    A condition is a form whose value is 0 or 1. It is a constant, a Boolean b, or 1 - b.
    """

    terms: tuple[tuple[int, int], ...]
    constant: int = 0


FALSE, TRUE = Form((), 0), Form((), 1)

#: A condition, or an item that has no variable yet.
Test = Form | Item


def combine(parts: Iterable[tuple[Form, int]], constant: int = 0) -> Form:
    """The sum of forms, each times its factor."""
    constant, terms = _added(parts, constant)
    return form_of(terms, constant)


def _added(parts: Iterable[tuple[Form, int]], constant: int) -> tuple[int, dict[int, int]]:
    terms: dict[int, int] = {}
    for form, factor in parts:
        constant += factor * form.constant
        for x, a in form.terms:
            terms[x] = terms.get(x, 0) + factor * a
    return constant, terms


def form_of(terms: dict[int, int], constant: int) -> Form:
    """`terms` has each variable's coefficient."""
    if 0 in terms.values():
        terms = {x: a for x, a in terms.items() if a}
    return new(Form, (tuple(sorted(terms.items())), constant))


def plain(x: int) -> Form:
    return new(Form, (((x, 1),), 0))


def is_plain(form: Form) -> bool:
    """Whether the form is one variable and nothing more."""
    return len(form.terms) == 1 and form.terms[0][1] == 1 and not form.constant


def difference(a: Form, b: Form) -> Form:
    return combine(((a, 1), (b, -1)))


def negation(condition: Form) -> Form:
    return new(Form, (tuple([(x, -a) for x, a in condition.terms]), 1 - condition.constant))


class Builder:
    def __init__(self, flat: FlatModel, poll: Callable[[], None]) -> None:
        self.flat = flat
        self.domains = flat.domains
        #: Long loops call this, for the time limit.
        self.poll = poll
        #: What must hold for the term being lowered to have a value, such as a non-zero divisor.
        self.guards: list[Form] = []
        #: For kinds to keep what many of their items share, under keys of their own.
        self.shared: dict[object, Any] = {}
        #: Each variable's least and greatest value.
        self._ends = [(domain[0], domain[-1]) for domain in polled(self.domains, poll)]
        self._defined: dict[Item, int] = {}
        self._variables: dict[Form, int] = {}
        self._arrays: dict[tuple[Form, ...], tuple[tuple[int, ...], int]] = {}
        self._comparisons: dict[tuple[object, ...], Data] = {}
        self._required: dict[tuple[Item, bool], None] = {}

    def bounds(self, form: Form) -> tuple[int, int]:
        low = high = form.constant
        for x, a in form.terms:
            least, most = self._ends[x]
            low += a * (least if a > 0 else most)
            high += a * (most if a > 0 else least)
        return low, high

    def is_condition(self, form: Form) -> bool:
        terms, constant = form
        if len(terms) != 1:
            return form in (FALSE, TRUE)
        x, a = terms[0]
        return a * a == 1 and a + 2 * constant == 1 and self._ends[x] == (0, 1)

    def fresh(self, domain: Domain) -> int:
        """A new variable, with no definition yet."""
        self.domains.append(domain)
        self._ends.append((domain[0], domain[-1]))
        return len(self.domains) - 1

    def define(self, item: Item) -> int:
        """The variable that equals the item's result. It is made if there is none yet."""
        domains = self.domains
        x = self._defined.setdefault(item, len(domains))
        if x < len(domains):
            return x
        if item.kind.is_truth:
            domains.append(BOOLEAN)
            self._ends.append((0, 1))
        else:
            domain = item.kind.range(list(map(domains.__getitem__, item.args)), item.data)
            check_magnitude(max(-domain[0], domain[-1]), f"a {item.kind.name} term")
            self.fresh(domain)
        self.flat.definitions[x] = item
        if not x & 255:
            self.poll()
        return x

    def variable(self, form: Form) -> int:
        """A variable equal to the form."""
        terms = form.terms
        if len(terms) == 1 and terms[0][1] == 1 and not form.constant:
            return terms[0][0]
        # A large table of constants repeats a few of them.
        if (x := self._variables.get(form)) is None:
            x = self._variables[form] = self.define(self._weighted(LINEAR, terms, form.constant))
        return x

    def array(self, entries: Sequence[Form]) -> tuple[tuple[int, ...], int]:
        """A variable for each entry, and their least value. Many look-ups share an array."""
        key = tuple(entries)
        if (known := self._arrays.get(key)) is None:
            xs = tuple(map(self.variable, entries))
            known = self._arrays[key] = xs, min(map(self._ends.__getitem__, xs))[0]
        return known

    def definition(self, form: Form) -> Item | None:
        """The item that defines the form, if the form is one defined variable."""
        return self.flat.definitions.get(form.terms[0][0]) if is_plain(form) else None

    def expand(self, x: int) -> Form:
        """Undoes variable(): the sum that defines x, or x itself if it is no sum."""
        item = self.flat.definitions.get(x)
        if item and item.kind is LINEAR:
            return Form(tuple(zip(item.args, item.data[1:])), item.data[0])
        return plain(x)

    @staticmethod
    def sum(forms: Iterable[Form], factors: Iterable[int], constant: int) -> Form:
        return combine(zip(forms, factors), constant)

    def equals(self, form: Form, value: int) -> Form:
        terms, constant = form
        if len(terms) == 1 and self._ends[terms[0][0]] == (0, 1):
            x, a = terms[0]
            return self._literal(x, value != constant) if value - constant in (0, a) else FALSE
        return self.zero(Form(terms, constant - value))

    def compare(self, kind: Kind, forms: Iterable[Form], data: Data) -> Form:
        """The result of LE or EQ on these arguments."""
        constant, terms = _added(zip(forms, data[1:]), -data[0])
        return self.condition(self.comparison(kind, terms, constant))

    def apply(self, kind: Kind, args: Sequence[Form], data: Data = ()) -> Form:
        """The result of a kind on these arguments. If they are all constant, so is it."""
        if not any(form.terms for form in args):
            return Form((), kind.evaluate([form.constant for form in args], data))
        return plain(self.define(kind.item(list(map(self.variable, args)), data)))

    def condition(self, test: Test, truth: bool = True) -> Form:
        """The condition that the test has this truth."""
        if isinstance(test, Form):
            return test if truth else negation(test)
        x = self.define(test)
        return new(Form, (((x, 1),), 0) if truth else (((x, -1),), 1))

    def nonpositive(self, form: Form) -> Form:
        """The condition form <= 0."""
        return self.condition(self._at_most(form))

    def zero(self, form: Form) -> Form:
        """The condition form == 0."""
        return self.condition(self._equation(form))

    def comparison(self, kind: Kind, terms: dict[int, int], constant: int) -> Test:
        """Compares a sum with 0, by LE or EQ. `terms` has each variable's coefficient."""
        args, ends = tuple(sorted(terms)), self._ends
        # Most comparisons differ from an earlier one only in their variables.
        shape: list[object] = [kind, constant]
        for x in args:
            shape += terms[x], ends[x]
        if data := self._comparisons.get(key := tuple(shape)):
            return new(Item, (kind, args, data))
        test = (self._at_most if kind is LE else self._equation)(form_of(terms, constant))
        # With one variable, the holes in its domain matter too.
        if isinstance(test, Item) and len(test.args) == len(args) > 1:
            self._comparisons[key] = test.data
        return test

    def _at_most(self, form: Form) -> Test:
        low, high = self.bounds(form)
        if high <= 0 or low > 0:
            return TRUE if high <= 0 else FALSE
        if len(form.terms) == 1 and self._ends[form.terms[0][0]] == (0, 1):
            return self._literal(form.terms[0][0], form.constant > 0)
        divisor = gcd(*[a for _, a in form.terms])
        terms = [(x, a // divisor) for x, a in form.terms]
        return self._weighted(LE, terms, -form.constant // divisor)

    def _equation(self, form: Form) -> Test:
        low, high = self.bounds(form)
        if low == high or not low <= 0 <= high:
            return TRUE if low == high == 0 else FALSE
        divisor = gcd(*[a for _, a in form.terms])
        if form.constant % divisor:
            return FALSE
        if len(form.terms) == 1:
            x, a = form.terms[0]
            if self._ends[x] == (0, 1):
                return self._literal(x, form.constant != 0)
            if rank(self.domains[x], -form.constant // a) is None:
                return FALSE
        terms = [(x, a // divisor) for x, a in form.terms]
        return self._weighted(EQ, terms, -form.constant // divisor)

    def conjunction(self, conditions: Iterable[Form], truth: int = 1) -> Form:
        """The condition that they all have this truth."""
        literals = []
        for terms, constant in conditions:
            if terms:
                literals.append((terms[0][0], truth ^ constant))
            elif constant != truth:
                return FALSE
        return self.condition(self.together(literals))

    def together(self, literals: Sequence[tuple[int, int]]) -> Test:
        """Tests whether each of these Booleans has the value beside it."""
        if len(literals) == 2:
            (x, v), (y, w) = literals
            if x != y:
                return new(Item, (AND, (x, y), (v, w)) if x < y else (AND, (y, x), (w, v)))
        wanted = dict(literals)
        if len(wanted) < len(literals) and len(wanted) < len(set(literals)):
            return FALSE
        if len(wanted) <= 1:
            return self._literal(*wanted.popitem()) if wanted else TRUE
        args = tuple(sorted(wanted))
        return new(Item, (AND, args, itemgetter(*args)(wanted)))

    def conjuncts(self, condition: Form) -> list[Form]:
        """The parts of a conjunction. Any other form is its own one part."""
        item = self.definition(condition)
        if item and item.kind is AND:
            return [self.equals(plain(x), wanted) for x, wanted in zip(item.args, item.data)]
        return [condition]

    def disjunction(self, conditions: Iterable[Form]) -> Form:
        return negation(self.conjunction(conditions, truth=0))

    def require_item(self, item: Item, truth: bool = True) -> None:
        if not truth and item.kind is LE:
            item, truth = (
                Item(LE, item.args, (-item.data[0] - 1, *(-a for a in item.data[1:]))),
                True,
            )
        self._required[item, truth] = None

    def require(self, condition: Form) -> None:
        if not condition.terms:
            if not condition.constant:
                self.require_item(AND.item(()), False)
            return
        pending = [(condition.terms[0][0], 1 - condition.constant)]
        while pending:
            x, value = pending.pop()
            item = self.flat.definitions.get(x)
            if item is None or not item.kind.is_truth:
                self.require_item(Item(EQ, (x,), (value, 1)))
            elif item.kind is AND and value:
                pending.extend(zip(item.args, item.data))
            else:
                self.require_item(item, bool(value))

    @property
    def required(self) -> list[Constraint]:
        return list(self._required)

    def is_required(self, condition: Form) -> bool:
        """Whether the condition is always true, or is itself one of the constraints."""
        if not condition.terms:
            return condition == TRUE
        item = self.flat.definitions.get(condition.terms[0][0])
        return (item, not condition.constant) in self._required

    def finish(self, keep: Iterable[int] = ()) -> FlatModel:
        """Completes the model. It drops the unused definitions, apart from those in `keep`."""
        flat = self.flat
        flat.constraints = self.required
        if not flat.definitions:
            return flat
        used = set(keep)
        for item, _ in polled(flat.constraints, self.poll):
            used.update(item.args)
        if flat.objective is not None:
            used.add(flat.objective)
        kept = []
        for x in polled(reversed(flat.definitions), self.poll):
            if x in used:
                kept.append(x)
                used.update(flat.definitions[x].args)
        flat.definitions = {x: flat.definitions[x] for x in polled(reversed(kept), self.poll)}
        return flat

    def _weighted(self, kind: Kind, terms: Sequence[tuple[int, int]], constant: int) -> Item:
        size, args, data = abs(constant), [], [constant]
        for x, a in terms:
            least, most = self._ends[x]
            size += abs(a) * max(-least, most, 1)
            args.append(x)
            data.append(a)
        check_magnitude(size, "a sum")
        return kind.item(args, tuple(data))

    @staticmethod
    def _literal(x: int, value: int = 1) -> Form:
        return new(Form, (((x, 1),), 0) if value else (((x, -1),), 1))
