"""Proves from the constraints that a permutation takes solutions to solutions.

The permutation is first carried through the definitions, and each constraint is matched with its
image. An equation that has no match may be a sum of other equations. The remaining constraints are
compared by their nogoods. A search must decide whatever is still in doubt after that.

Here a helper is a variable like any other. In every step it moves if the permutation says so, and
otherwise stays. So the image of a solution comes with values for its helpers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, combinations, count, product
from math import prod

from ..clock import polled
from ..flat.core import EQ
from ..flat.equations import Equations
from ..flat.item import Constraint, FlatModel, Item
from ..flat.nogoods import NogoodLister
from ..flat.value_map import Move, ValueMap, affine, identity, value_map
from ..groups.generator import Generator
from ..lazy import cached_property
from ..limits import TooLarge

_MOST_ROWS = 5_000
#: The image of a longer item may take a while.
_LONG = 200
#: A generator is small if it moves less than one variable in this many. After some of those, an
#: index of the variables' uses is cheaper than reading the whole model for each.
_SMALL_SHARE, _MOST_SCANS = 8, 6


@dataclass(frozen=True)
class Doubts:
    """What is not yet known of a solution's image. It is false if nothing is in doubt."""

    #: That it satisfies these.
    constraints: Sequence[Constraint] = ()
    #: That it gives each variable one value, and merged variables the same one.
    assignment: bool = False
    #: That it costs the same.
    objective: bool = False

    def __bool__(self) -> bool:
        return bool(self.constraints) or self.assignment or self.objective


class _Moves:
    """What a generator does to the user's variables, and to the defined ones followed so far."""

    def __init__(self, g: Generator, numbers: list[int], poll: Callable[[], None]) -> None:
        self._poll = poll
        #: Where each variable goes, and the maps of those whose values change.
        self.targets = numbers.copy()
        self.maps: dict[int, ValueMap] = {}
        #: The variables that have no counterpart.
        self.lost = g.variables if g.literals else set()
        #: Those, and the ones that move.
        self.changed = set(self.lost)
        for x, move in polled(g.moves.items(), poll):
            self.add(x, move)

    def add(self, x: int, move: Move | None) -> None:
        if move != (x, None):
            self.changed.add(x)
        if move is None:
            self.lost.add(x)
        else:
            self.targets[x] = move[0]
            if move[1]:
                self.maps[x] = move[1]

    def of(self, variables: Iterable[int]) -> list[Move]:
        return [(self.targets[x], self.maps.get(x)) for x in variables]

    def image(self, item: Item) -> tuple[Item, ValueMap | None] | None:
        kind, args, data = item
        if len(args) + len(data) > _LONG:
            self._poll()
        if self.maps and not self.maps.keys().isdisjoint(args):
            return kind.image(item, self.of(args))
        return kind.item(list(map(self.targets.__getitem__, args)), data), None


def on_leaders(flat: FlatModel, g: Generator) -> Generator | None:
    """The generator on the variables that others were merged into; None if it splits a class."""
    # A merged helper that it does not mention just follows its leader.
    following = flat.helpers - g.variables
    leader = [x if x in following else first for x, first in enumerate(flat.merged)]
    return g.on_classes(leader, flat.domains)


class Prover:
    def __init__(self, flat: FlatModel, poll: Callable[[], None]) -> None:
        self.flat = flat
        self.poll = poll
        #: Each constraint's number, and each definition's variable.
        self.constraints = dict(polled(zip(flat.constraints, count()), poll))
        self.defined = {item: x for x, item in polled(flat.definitions.items(), poll)}
        self._numbers = list(range(len(flat.domains)))
        self._has_merged = flat.merged != self._numbers[: len(flat.merged)]
        self._tabulated: dict[object, ValueMap | bool | None] = {}
        self._scans = 0

    def doubts(self, generator: Generator, thorough: bool = True) -> Doubts:
        """What it cannot prove of the generator. Unless `thorough`, it only matches constraints."""
        flat = self.flat
        g = on_leaders(flat, generator) if self._has_merged else generator
        if g is None:
            return Doubts(flat.constraints, True, flat.objective is not None)
        moves = _Moves(g, self._numbers, self.poll)
        changed, lost = moves.changed, moves.lost
        definitions, numbers = self._near(changed)
        for x, item in polled(definitions, self.poll):
            if not changed.isdisjoint(item.args):
                moves.add(x, self._follow(item, moves) if lost.isdisjoint(item.args) else None)
        objective = flat.objective in changed

        # A constraint on variables that stay is its own image.
        constraints = flat.constraints
        moved = [
            k for k in polled(numbers, self.poll) if not changed.isdisjoint(constraints[k][0].args)
        ]
        images = [self._match(constraints[k], moves) for k in polled(moved, self.poll)]
        # If a constraint c has the image d, then every solution's image satisfies d, because the
        # solution satisfies c.
        doubtful = [constraints[k] for k in sorted(set(moved).difference(images))]
        if thorough and doubtful:
            with suppress(TooLarge):
                sources = {moves.targets[x]: (x, moves.maps.get(x)) for x in sorted(changed - lost)}
                doubtful = [c for c in doubtful if not self._is_implied(c, sources, changed)]
        if thorough and (doubtful or g.literals):
            unmatched = [constraints[k] for k, image in zip(moved, images) if image is None]
            with suppress(TooLarge):
                if self._keeps_nogoods(g, doubtful + unmatched):
                    return Doubts(objective=objective)
        return Doubts(doubtful, bool(g.literals), objective)

    def _near(self, variables: set[int]) -> tuple[Iterable[tuple[int, Item]], Iterable[int]]:
        """Definitions and constraints' numbers, in order, with all that rest on these variables."""
        flat = self.flat
        is_small = len(variables) * _SMALL_SHARE < len(flat.names)
        self._scans += is_small
        if not is_small or self._scans <= _MOST_SCANS:
            return flat.definitions.items(), range(len(flat.constraints))
        found: set[int] = set()
        while variables:
            self.poll()
            variables = set().union(*[self._users.get(x, ()) for x in variables]) - found
            found |= variables
        definitions = [(x, flat.definitions[x]) for x in sorted(found) if x >= 0]
        return definitions, [~k for k in sorted(found, reverse=True) if k < 0]

    @cached_property
    def _users(self) -> dict[int, list[int]]:
        """The variables that each variable helps to define, and ~k if it is in constraint k."""
        flat, users = self.flat, defaultdict(list)
        constraints = ((~k, item) for k, (item, _) in enumerate(flat.constraints))
        for place, item in polled(chain(flat.definitions.items(), constraints), self.poll):
            for x in item.args:
                users[x].append(place)
        return users

    def _second_image(
        self, item: Item, moved: Sequence[Move]
    ) -> tuple[Item, ValueMap | None] | None:
        """When some arguments' values are permuted, a kind may need to know which values the other
        arguments have. So this tries again with identity maps that list them."""
        self.poll()
        kept = [self.flat.domains[x] for x, (_, values) in zip(item.args, moved) if not values]
        if not 0 < len(kept) < len(moved) or max(map(len, kept)) > _MOST_ROWS:
            return None
        maps = map(identity, kept)
        return item.kind.image(item, [(y, values or next(maps)) for y, values in moved])

    def _follow(self, item: Item, moves: _Moves) -> Move | None:
        if (image := moves.image(item)) and (y := self.defined.get(image[0])) is not None:
            return y, image[1]
        moved = moves.of(item.args)
        image = self._second_image(item, moved)
        if image and (y := self.defined.get(image[0])) is not None:
            return y, image[1]
        # Try first the definition with the same coefficients. Another, as n*y + x is for n*x + y,
        # would pass the test too, but with a map of values that later steps cannot use.
        targets = [y for y, _ in moved]
        alike = item.kind.item(targets, item.data)
        rivals = self._by_scope.get((item.kind, frozenset(targets)), [])
        for y in sorted(rivals, key=lambda y: self.flat.definitions[y] != alike):
            results = self._tabulate(item, moved, self.flat.definitions[y])
            if not isinstance(results, bool):
                return y, results
        return None

    def _match(self, constraint: Constraint, moves: _Moves) -> int | None:
        """The number of the constraint that is its image."""
        item, truth = constraint
        if moves.lost and not moves.lost.isdisjoint(item.args):
            return None
        image = moves.image(item)
        k = self.constraints.get((image[0], truth)) if image and image[1] is None else None
        if k is None and (image := self._second_image(item, moves.of(item.args))):
            return self.constraints.get((image[0], truth)) if image[1] is None else None
        return k

    def _is_implied(
        self, constraint: Constraint, sources: dict[int, Move], changed: set[int]
    ) -> bool:
        """Whether it is an equation that the model's equations imply of the image."""
        (kind, args, data), truth = constraint
        if kind is not EQ or not truth or any(y in changed and y not in sources for y in args):
            return False
        terms, total = [], data[0]
        for y, a in zip(args, data[1:]):
            x, values = sources.get(y, (y, None))
            if not (line := affine(values)):
                return False
            terms.append((x, a * line[0]))
            total -= a * line[1]
        return self._equations.implies(terms, total)

    @cached_property
    def _equations(self) -> Equations:
        return Equations(self.flat, self.poll)

    @cached_property
    def _by_scope(self) -> dict[object, list[int]]:
        found: dict[object, list[int]] = defaultdict(list)
        for x, item in polled(self.flat.definitions.items(), self.poll):
            found[item.kind, frozenset(item.args)].append(x)
        return found

    def _tabulate(self, item: Item, moved: Sequence[Move], rival: Item) -> ValueMap | bool | None:
        """The map that takes item's results to rival's on the moved arguments, or False."""
        targets = [y for y, _ in moved]
        places = tuple(targets.index(y) for y in rival.args)
        maps = tuple(values for _, values in moved)
        domains = tuple(self.flat.domains[x] for x in item.args)
        key = (item.kind, item.data, rival.data, places, maps, domains)
        if key not in self._tabulated:
            self.poll()
            self._tabulated[key] = False
            ranges = [list(m.images) if m else d for m, d in zip(maps, domains)]
            if len(ranges) > 12 or prod(map(len, ranges)) > _MOST_ROWS:
                return False
            results: dict[int, int] = {}
            for row in product(*ranges):
                image = [m.images[v] if m else v for v, m in zip(row, maps)]
                after = rival.kind.evaluate([image[k] for k in places], rival.data)
                if results.setdefault(item.kind.evaluate(row, item.data), after) != after:
                    return False
            if len(set(results.values())) == len(results):
                self._tabulated[key] = value_map(results)
        return self._tabulated[key]

    @cached_property
    def _nogoods(self) -> NogoodLister:
        return NogoodLister(self.flat, self.poll)

    def _keeps_nogoods(self, g: Generator, constraints: Iterable[Constraint]) -> bool:
        """Whether each nogood's preimage holds a nogood. If so, no solution's image holds one."""
        nogoods = {n for item, truth in constraints for n in self._nogoods.of(item, truth)}
        # Giving one variable two values is a nogood too. A generator that separates a variable's
        # literals can exchange that nogood with one of a constraint.
        domains = self.flat.domains
        for x in g.variables if g.literals else ():
            self._nogoods.spend(len(domains[x]) ** 2 // 2)
            nogoods.update(frozenset({(x, v), (x, w)}) for v, w in combinations(domains[x], 2))
        back = {g(x, v): (x, v) for x in g.variables for v in domains[x]}
        self.poll()
        for nogood in nogoods:
            source = frozenset(back.get(pair, pair) for pair in nogood)
            if source not in nogoods and not any(
                frozenset(part) in nogoods for size in (1, 2) for part in combinations(source, size)
            ):
                return False
        return True
