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
from functools import cached_property
from itertools import combinations, product
from math import prod

from ..flat.core import EQ
from ..flat.equations import Equations
from ..flat.item import Constraint, FlatModel, Item
from ..flat.nogoods import NogoodLister
from ..flat.value_map import Move, ValueMap, affine, identity, value_map
from ..groups.generator import Generator
from ..limits import TooLarge

_MOST_ROWS = 5_000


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


class _Moves(dict[int, Move]):
    """Indexing gives a move for every variable, but only those that move are members."""

    def __missing__(self, x: int) -> Move:
        return x, None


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
        self.constraints = set(flat.constraints)
        self.defined = {item: x for x, item in flat.definitions.items()}
        self._tabulated: dict[object, ValueMap | bool | None] = {}

    def doubts(self, generator: Generator, thorough: bool = True) -> Doubts:
        """What it cannot prove of the generator. Unless `thorough`, it only matches constraints."""
        flat = self.flat
        g = on_leaders(flat, generator)
        if g is None:
            return Doubts(flat.constraints, True, flat.objective is not None)
        moves = _Moves(g.moves)
        lost = g.variables if g.literals else set()  # what has no counterpart
        for x, item in flat.definitions.items():
            if lost.isdisjoint(item.args) and moves.keys().isdisjoint(item.args):
                continue
            move = self._follow(item, moves) if lost.isdisjoint(item.args) else None
            if move is None:
                lost.add(x)
            elif move != (x, None):
                moves[x] = move
        objective = flat.objective in lost or flat.objective in moves

        unmatched, images = [], set()
        for constraint in flat.constraints:
            image = self._match(constraint, moves) if lost.isdisjoint(constraint[0].args) else None
            if image is None:
                unmatched.append(constraint)
            else:
                images.add(image)
        # If a constraint c has the image d, then every solution's image satisfies d, because the
        # solution satisfies c.
        complete = len(images) == len(self.constraints)
        doubtful = [] if complete else [c for c in flat.constraints if c not in images]
        if thorough and doubtful:
            with suppress(TooLarge):
                sources = {y: (x, values) for x, (y, values) in moves.items()}
                changed = lost.union(moves)
                doubtful = [c for c in doubtful if not self._is_implied(c, sources, changed)]
        if thorough and (doubtful or g.literals):
            with suppress(TooLarge):
                if self._keeps_nogoods(g, doubtful + unmatched):
                    return Doubts(objective=objective)
        return Doubts(doubtful, bool(g.literals), objective)

    def _second_image(
        self, item: Item, moved: Sequence[Move]
    ) -> tuple[Item, ValueMap | None] | None:
        """When some arguments' values are permuted, a kind may need to know which values the other
        arguments have. So this tries again with identity maps that list them."""
        kept = [self.flat.domains[x] for x, (_, values) in zip(item.args, moved) if not values]
        if not 0 < len(kept) < len(moved) or max(map(len, kept)) > _MOST_ROWS:
            return None
        maps = map(identity, kept)
        return item.kind.image(item, [(y, values or next(maps)) for y, values in moved])

    def _follow(self, item: Item, moves: _Moves) -> Move | None:
        moved = list(map(moves.__getitem__, item.args))
        for find in (item.kind.image, self._second_image):
            if (image := find(item, moved)) and (y := self.defined.get(image[0])) is not None:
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

    def _match(self, constraint: Constraint, moves: _Moves) -> Constraint | None:
        item, truth = constraint
        if moves.keys().isdisjoint(item.args):
            return constraint
        self.poll()
        moved = list(map(moves.__getitem__, item.args))
        for find in (item.kind.image, self._second_image):
            image = find(item, moved)
            if image and image[1] is None and (image[0], truth) in self.constraints:
                return image[0], truth
        return None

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
        for x, item in self.flat.definitions.items():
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
