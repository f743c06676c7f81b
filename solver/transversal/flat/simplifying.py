"""A model with the same solutions, in which less hides its symmetries from proof and detection.

Associative operators are flattened, and helpers are seen through. A helper that one equation
defines gives way to that term. So does one that a few small constraints determine, or that nothing
else mentions: it becomes a table. Helpers go in rounds, each as soon as it is the only one left in
its constraints, so helpers that a symmetry exchanges are treated alike.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import prod

from ..errors import ModelError
from .arithmetic import DIV
from .builder import Builder, Form, combine, plain
from .core import EQ, with_equations
from .domain import Domain
from .item import Constraint, FlatModel, Item, TooLarge
from .rewriting import Rewriter
from .table import Row, lower_table

#: Steps of evaluation, for one helper's table and for all of them.
_MOST_FOR_ONE, _MOST_FOR_ALL = 50_000, 1_000_000
#: Putting terms into terms can square a model's size. It may grow by this factor, and this much.
_GROWTH, _SLACK = 20, 2_000_000


@dataclass(frozen=True)
class Simplified:
    flat: FlatModel
    #: The helpers that have gone. They keep their numbers, with one value and no constraint.
    eliminated: frozenset[int] = frozenset()
    #: Whether a helper has gone, or some nesting has.
    changed: bool = False

    @property
    def helpers(self) -> list[int]:
        """Those that remain, unless they are merged into another variable."""
        return [x for x in sorted(self.flat.helpers - self.eliminated) if self.flat.merged[x] == x]


def simplify(flat: FlatModel, poll: Callable[[], None]) -> Simplified:
    """The model itself, if the other would be too large or might overflow."""
    try:
        return _Simplifier(flat, poll).run()
    except (TooLarge, ModelError):
        return Simplified(flat)


class _Simplifier:
    def __init__(self, source: FlatModel, poll: Callable[[], None]) -> None:
        self.source = source
        self.poll = poll
        self.constraints = list(dict.fromkeys(with_equations(source.constraints)))
        items = [*source.definitions.values(), *(item for item, _ in self.constraints)]
        self.budget = _SLACK + _GROWTH * sum(1 + len(item.args) for item in items)
        self.evaluations = _MOST_FOR_ALL
        n = len(source.names)
        flat = FlatModel(source.domains[:n], source.names, source.helpers, source.merged)
        self.builder = Builder(flat, poll)
        self.rewriter = Rewriter(source, self.builder, {x: plain(x) for x in range(n)}, self.spend)
        # A user's function must not meet a value from outside its helper's domain.
        guarded = source.beneath(x for item in items if not item.kind.is_total for x in item.args)
        self.guarded = set(guarded)
        self.costed = set(source.beneath([] if source.objective is None else [source.objective]))
        #: The constraints that a helper's table has replaced.
        self.replaced: set[int] = set()

    def spend(self, work: int) -> None:
        self.poll()
        self.budget -= work
        if self.budget < 0:
            raise TooLarge

    def run(self) -> Simplified:
        source, builder, rewriter = self.source, self.builder, self.rewriter
        gone = self._eliminate_helpers()
        for k, constraint in enumerate(self.constraints):
            if k not in self.replaced:
                rewriter.require(constraint)
        if source.objective is not None:
            builder.flat.objective = builder.variable(rewriter.form(source.objective))
        eliminated = frozenset(x for x in source.helpers if source.merged[x] in gone)
        for x in eliminated:
            builder.domains[x] = range(1)
        return Simplified(builder.finish(), eliminated, bool(gone) or rewriter.regrouped)

    def _eliminate_helpers(self) -> set[int]:
        source = self.source
        helpers = {x for x in source.helpers if source.merged[x] == x}
        left: list[set[int]] = []
        uses: dict[int, list[int]] = defaultdict(list)
        for k, (item, _) in enumerate(self.constraints if helpers else ()):
            beneath = source.beneath(item.args)
            self.spend(len(beneath))
            left.append(helpers.intersection(beneath))
            for x in left[k]:
                uses[x].append(k)
        gone: set[int] = set()
        due = helpers
        while due:
            going = [
                x
                for x in sorted(due - self.guarded)
                if self._eliminate(x, [k for k in uses[x] if len(left[k]) == 1], len(uses[x]))
            ]
            gone.update(going)
            for x in going:
                for k in uses[x]:
                    left[k].remove(x)
            due = {y for x in going for k in uses[x] if len(left[k]) == 1 for y in left[k]}
        return gone

    def _eliminate(self, x: int, own: list[int], uses: int) -> bool:
        """`own` are the constraints in which it is the only helper."""
        self.spend(uses)
        constraints = [self.constraints[k] for k in own]
        equations = [
            item for item, truth in constraints if truth and solves_for(self.source, item, x)
        ]
        if len(equations) == 1:  # to choose between several would favour one of them
            (_, args, data), builder = equations[0], self.builder
            terms = dict(zip(args, data[1:]))
            a = terms.pop(x)
            rest = combine(((self.rewriter.form(y), -b) for y, b in terms.items()), data[0])
            form = combine([(rest, a)]) if abs(a) == 1 else builder.apply(DIV, [rest, Form((), a)])
            self.spend(6 * len(form.terms))
            self._confine(form, self.source.domains[x])
            self.rewriter.forms[x] = form
            return True
        if self._tabulate(x, constraints, private=len(own) == uses and x not in self.costed):
            self.replaced.update(own)
            return True
        return False

    def _confine(self, form: Form, domain: Domain) -> None:
        builder = self.builder
        if isinstance(domain, range):
            builder.require(builder.nonpositive(combine([(form, -1)], domain[0])))
            builder.require(builder.nonpositive(combine([(form, 1)], -domain[-1])))
        else:
            self.spend(len(domain))
            builder.require(lower_table(builder, [form], [(v,) for v in domain]))

    def _scope(self, x: int, constraints: list[Constraint]) -> tuple[list[int], list[int]] | None:
        """What to tabulate it on, and the definitions between; None if that would take too long.

        Variables are best, as every row of them can occur. Next come the largest terms without x.
        """
        source = self.source
        beneath = source.beneath(y for item, _ in constraints for y in item.args)
        defined = [y for y in beneath if y in source.definitions]
        above = {x}
        for y in defined:
            if not above.isdisjoint(source.definitions[y].args):
                above.add(y)
        for steps in (defined, sorted(above - {x})):
            items = [*(source.definitions[y] for y in steps), *(item for item, _ in constraints)]
            scope = sorted({y for item in items for y in item.args}.difference(steps, [x]))
            work = prod(len(source.domains[y]) for y in [x, *scope[:64]]) * len(items)
            if len(scope) <= 64 and work <= min(_MOST_FOR_ONE, self.evaluations):
                self.evaluations -= work
                return scope, steps
        return None

    def _tabulate(self, x: int, constraints: list[Constraint], private: bool) -> bool:
        """If the constraints leave it at most one value; or if it is `private`, any number."""
        source, builder = self.source, self.builder
        if (found := self._scope(x, constraints)) is None:
            return False
        scope, steps = found[0], [(y, source.definitions[y]) for y in found[1]]
        domains = [source.domains[y] for y in scope]

        def fits(row: Row, value: int) -> bool:
            values = {**dict(zip(scope, row)), x: value}
            for y, (kind, args, data) in steps:
                values[y] = kind.evaluate([values[z] for z in args], data)
            return all(
                kind.evaluate([values[y] for y in args], data) == truth
                for (kind, args, data), truth in constraints
            )

        rows: dict[int, list[Row]] = defaultdict(list)
        for row in product(*domains):
            self.poll()
            fitting = (v for v in source.domains[x] if fits(row, v))
            if (value := next(fitting, None)) is not None:
                if not private and next(fitting, None) is not None:
                    return False
                rows[value].append(row)
        forms = [self.rewriter.form(y) for y in scope]
        allowed = [row for part in rows.values() for row in part]
        if len(allowed) < prod(map(len, domains)):
            builder.require(lower_table(builder, forms, allowed))
        least = min(rows, default=source.domains[x][0])
        cases = [] if private else sorted(v for v in rows if v != least)
        self.rewriter.forms[x] = combine(
            ((lower_table(builder, forms, rows[v]), v - least) for v in cases), least
        )
        return True


def solves_for(flat: FlatModel, item: Item, x: int) -> bool:
    """Whether it is an equation that has x as one term, and nowhere inside the others."""
    if item.kind is not EQ or x not in item.args:
        return False
    return x not in flat.beneath(y for y in item.args if y != x)
