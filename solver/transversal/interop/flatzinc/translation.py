"""Builds a Model from FlatZinc.

Introduced variables are helpers. Where a constraint defines one, the defining expression takes its
place, which gives back the terms of the original model to propagate and to detect symmetries in.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from ... import limits, sym
from ...clock import uncollected
from ...errors import ModelError
from ...expressions.expression import Array, Expr, Term, Var, Within, condition, term
from ...expressions.flatten import Ranges
from ...flat.domain import BOOLEAN, Domain
from ...formats.text_files import read_text
from ...model.model import Model, snapshot_of
from ...snapshot.snapshot import Snapshot
from .annotations import SearchAnnotation, search_of
from .bounds import tighten
from .builtins import linear, member
from .resolution import Applied, Output, Resolved, at, located
from .syntax import Name, Program, parse


@dataclass(frozen=True)
class FlatZincModel:
    """A model, with its objective, its output and the way in which its author would search it."""

    #: Its objective is the one to minimise, so it is negated if the file maximises.
    snapshot: Snapshot
    #: As the file has it.
    objective: Term | None
    outputs: list[Output]
    search: SearchAnnotation


@uncollected()
def read_flatzinc(path: Path, detect: bool = True) -> FlatZincModel:
    text = read_text(path)
    try:
        return translate(parse(text), detect)
    except ModelError as error:
        raise ModelError(f"{path}, {error}") from None


def translate(program: Program, detect: bool = False) -> FlatZincModel:
    return _Translator(program).finish(program, detect)


def _is_wide(domain: Domain | None) -> bool:
    return domain is None or bool(domain[limits.DOMAIN_SIZE :])


class _Translator:
    def __init__(self, program: Program) -> None:
        self.model = Model()
        self.constraints: list[Term] = []
        self.ranges = Ranges()
        self.created: list[Var] = []
        self.resolved = resolved = Resolved(program)
        self.variables = resolved.variables
        self.terms: dict[Any, Term] = {}
        #: For each defined variable, the others in its definition.
        self.inputs: dict[Name, list[Name]] = {}
        #: The variables, real or replaced, whose values the decision variables may not settle.
        self.loose: set[Name] = set()
        for name, indices, entries, _ in reversed(resolved.outputs + resolved.arrays):
            for index, entry in zip(product(*indices or ()), entries):
                if isinstance(entry, Name):
                    label = f"{name}[{','.join(map(str, index))}]" if indices else name
                    self.variables[entry].label = label
        for name in self._names([output.entries for output in resolved.outputs]):
            self.variables[name].introduced = False
        self._add(not resolved.contradictory)

        self._bound()
        definitions = self._definitions()
        for name in self.variables:
            if name not in definitions:
                self._create(name)
        used = self._substitute(definitions)
        for c in resolved.constraints:
            if id(c) not in used:
                try:
                    self._add(self._condition(c))
                except ModelError as error:
                    raise located(error, c.line, c.name) from None

    def _add(self, constraint: Any) -> None:
        self.constraints.append(condition(constraint))

    def _names(self, args: Iterable[Any]) -> list[Name]:
        """The variables among some values and arrays, as often as they occur."""
        entries = []
        for arg in args:
            if type(arg) is list:
                entries += arg
            else:
                entries.append(arg)
        return list(filter(self.variables.__contains__, entries))

    def _wide(self) -> set[str]:
        variables = self.variables.items()
        return {name for name, x in variables if x.domain is not BOOLEAN and _is_wide(x.domain)}

    def finish(self, program: Program, detect: bool) -> FlatZincModel:
        resolved, objective, cost = self.resolved, None, None
        if program.goal != "satisfy":
            with at(program.goal_line, "the objective"):
                objective = self._term(resolved.typed(program.objective, "i"))
            cost = -objective if program.goal == "maximize" else objective
        with at(program.goal_line, "the search annotation"):
            search = search_of(program.search, lambda xs: self._term(resolved.typed(xs, "I")))
        outputs = [o._replace(entries=self._term(o.entries)) for o in resolved.outputs]
        shown = self._shown(outputs)
        if detect:
            self.model.add_symmetry(sym.detect())
        snapshot = replace(
            snapshot_of(self.model),
            constraints=self.constraints,
            shown=shown,
            objective=cost,
            can_have_helpers=False,
        )
        return FlatZincModel(snapshot, objective, outputs, search)

    def _bound(self) -> None:
        wide = self._wide()
        if not wide:
            return
        bounds: dict[str, list[float]] = {
            name: [x.domain[0], x.domain[-1]] if x.domain else [-inf, inf]
            for name, x in self.variables.items()
        }
        tighten(bounds, wide, ((c.name, c.args) for c in self.resolved.constraints))
        for name, x in self.variables.items():
            low, high = bounds[name]
            if name in wide and high - low < inf:
                x.domain = range(int(low), int(high) + 1)

    def _definitions(self) -> dict[Name, Applied]:
        """A constraint for each variable that is to be replaced, or cannot be made without one."""
        found: dict[Name, Applied] = {}
        constraints, all_wide = self.resolved.constraints, self._wide()
        annotated = [c for c in constraints if c.defines is not None]
        others = [c for c in constraints if c.defines is None] if all_wide else []
        for c in annotated + others:
            names = self._names(c.args)
            candidates = [name for name in names if name in all_wide] if all_wide else []
            if c.defines and (self.variables[c.defines].introduced or c.defines in candidates):
                candidates.insert(0, c.defines)
            for name in candidates:
                if name not in found and _solves_for(c, name) and names.count(name) == 1:
                    found[name] = c
                    self.inputs[name] = names
                    names.remove(name)
                    break
        return found

    def _substitute(self, definitions: dict[Name, Applied]) -> set[int]:
        """Replaces the defined variables, in order. Returns the ids of their definitions."""
        waiting: dict[Name, int] = {}
        users = defaultdict(list)
        for name, inputs in self.inputs.items():
            needs = definitions.keys() & inputs
            waiting[name] = len(needs)
            for other in needs:
                users[other].append(name)
        ready = [name for name, count in waiting.items() if not count]
        circling = self._narrowest_first(waiting)
        used = set()
        for _ in range(len(waiting)):
            if ready:
                name = ready.pop()
                self._define(name, c := definitions[name])
                used.add(id(c))
            else:  # the definitions go round in a circle
                name = next(filter(waiting.__contains__, circling))
                self._create(name)
            del waiting[name]
            for user in users.get(name, ()):
                if user in waiting:
                    waiting[user] -= 1
                    if not waiting[user]:
                        ready.append(user)
        return used

    def _narrowest_first(self, names: Iterable[Name]) -> Iterator[Name]:
        """It sorts them only when the first is asked for."""
        yield from sorted(names, key=lambda name: _is_wide(self.variables[name].domain))

    def _create(self, name: Name) -> None:
        x = self.variables[name]
        try:
            if x.domain is None or _is_wide(x.domain):
                raise ModelError(
                    f"it needs a domain of at most {limits.DOMAIN_SIZE:,} values, such as 0..1000"
                )
            if not x.domain:
                self._add(False)
            self.created.append(
                self.model.int_var(x.domain or [0], name=x.label, helper=x.introduced)
            )
        except ModelError as error:
            raise located(error, x.line, x.label) from None
        self.terms[name] = self.created[-1]
        if x.introduced:
            self.loose.add(name)

    def _define(self, name: Name, c: Applied) -> None:
        x = self.variables[name]
        try:
            value = self._solved(c, name)
            if isinstance(x.domain, range) and isinstance(value, Expr):
                self.constraints.append(Within(value, x.domain))
            else:
                # Where the value is undefined, even `value == value` is false.
                self._add(value == value if x.domain is None else member(value, x.domain))
            if x.is_boolean and not _is_test(c):
                value = term(value == 1)
            if not x.introduced:
                x.domain = self.ranges.of(value)
        except ModelError as error:
            raise located(error, c.line, c.name) from None
        loose = not self.loose.isdisjoint(self.inputs[name])
        if x.introduced or (_is_wide(x.domain) and not loose):
            self.terms[name] = value
            if loose:
                self.loose.add(name)
        else:
            self._create(name)
            self._add(self.terms[name] == value)

    def _solved(self, c: Applied, name: Name) -> Term:
        if c.builtin.result:
            args = self._terms(c.args[1:] if c.builtin.result[0] == 0 else c.args[:-1])
            return term(c.builtin.build(*args))
        if c.name != "int_lin_eq":
            return term(self._term(c.args[c.args[0] == name]))
        factors, xs, total = c.args
        k = xs.index(name)
        rest = linear([*factors[:k], *factors[k + 1 :]], self._term([*xs[:k], *xs[k + 1 :]]))
        return term((self._term(total) - rest) * factors[k])

    def _condition(self, c: Applied) -> Any:
        if not c.builtin.result:
            return c.builtin.build(*self._terms(c.args))
        args = self._terms(c.args)
        result = args.pop(c.builtin.result[0])
        value = c.builtin.build(*args)
        return value if result is True and _is_test(c) else term(value) == result

    def _terms(self, values: list[Any]) -> list[Any]:
        """The values and arrays, with its term in place of each variable."""
        known = self.terms.get
        return [list(map(known, v, v)) if type(v) is list else known(v, v) for v in values]

    def _term(self, value: Any) -> Any:
        return self._terms([value])[0]

    def _shown(self, outputs: list[Output]) -> list[tuple[str, Any]]:
        """Solutions show the output, and then any other decision variables."""
        model = self.model
        shown: set[int] = set()
        parts: list[tuple[str, Any]] = []
        arrays = self.resolved.arrays
        others = [o._replace(entries=self._term(o.entries)) for o in arrays]
        for k, (name, indices, entries, _) in enumerate(outputs + others):
            own = {x.index for x in entries if isinstance(x, Var) and not x.helper}
            if k >= len(outputs) and (own <= shown or len(own) < len(entries)):
                continue
            shown |= own
            cells = np.empty(len(entries), dtype=object)
            cells[:] = [
                x if isinstance(x, Expr) else model.int_var([x], name=name) for x in entries
            ]
            shown.update(x.index for x in cells if isinstance(x, Var))
            if indices is None:
                parts.append((name, cells[0]))
            elif all(isinstance(x, Var) for x in cells):
                parts.append((name, cells.reshape([len(i) for i in indices]).view(Array)))
            else:
                parts += [(f"{name}[{k}]", x) for k, x in enumerate(cells, 1)]
        rest = [(x.name, x) for x in self.created if not x.helper and x.index not in shown]
        return parts + rest


def _is_test(c: Applied) -> bool:
    return "element" not in c.name and c.builtin.result == (-1, "b")


def _solves_for(c: Applied, name: Name) -> bool:
    if c.builtin.result:
        return bool(c.args[c.builtin.result[0]] == name)
    if c.name == "int_lin_eq":
        factors, xs, _ = c.args
        return len(factors) == len(xs) and name in xs and abs(factors[xs.index(name)]) == 1
    return c.name in ("int_eq", "bool_eq")
