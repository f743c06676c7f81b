"""Proves from the constraints that a permutation takes solutions to solutions.

First by structure: the permutation is carried through the definitions, and each constraint is
matched with its image. What is left over is compared by the assignments that it forbids.
A failure proves nothing: the symmetry is then tested instead.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import combinations, product
from math import prod

from ..flat.core import EQ, LINEAR
from ..flat.item import FlatModel, Item
from ..flat.nogoods import Nogoods, TooLarge
from ..flat.value_map import Move, ValueMap, value_map
from .generator import Generator

Constraint = tuple[Item, bool]

_MOST_ROWS = 5_000


class Prover:
    def __init__(self, flat: FlatModel, generators: Iterable[Generator], poll: Callable[[], None]):
        self.flat = flat
        self.poll = poll
        self.definitions = flat.definitions
        self.constraints = set(flat.constraints)
        mentioned = {flat.merged[x] for g in generators for x in g.variables}
        free = {x for x in flat.helpers if flat.merged[x] == x} - mentioned
        if free:
            self._define_helpers(free)
        self.defined = {item: x for x, item in self.definitions.items()}
        self._tabulated: dict[object, ValueMap | bool | None] = {}

    def _define_helpers(self, free: set[int]) -> None:
        """A helper that an equation determines follows the symmetry, as a definition does."""
        flat = self.flat
        known = set(range(len(flat.names))) - free
        self.definitions = {}
        waiting = dict(flat.definitions)
        for _ in range(20):
            before = len(known)
            for x, item in list(waiting.items()):
                if known.issuperset(item.args):
                    self.definitions[x] = waiting.pop(x)
                    known.add(x)
            for item, truth in flat.constraints:
                unknown = [k for k, x in enumerate(item.args) if x not in known]
                if item.kind is not EQ or not truth or len(unknown) != 1:
                    continue
                x, a = item.args[unknown[0]], item.data[1 + unknown[0]]
                if x in free and abs(a) == 1:
                    rest = [(y, -a * b) for y, b in zip(item.args, item.data[1:]) if y != x]
                    data = (a * item.data[0], *(b for _, b in rest))
                    self.definitions[x] = LINEAR.item([y for y, _ in rest], data)
                    self.constraints.discard((item, truth))
                    known.add(x)
            if len(known) == before:
                break
        self.definitions.update(waiting)

    def proves(self, generator: Generator) -> bool:
        if generator.certain:
            return True
        flat = self.flat
        g = generator.on_classes(flat.merged, flat.domains)
        if g is None:
            return False
        moves = dict(g.moves)
        lost = g.variables if g.literals else set()  # what has no counterpart
        for x, item in self.definitions.items():
            if lost.isdisjoint(item.args) and moves.keys().isdisjoint(item.args):
                continue
            move = self._follow(x, item, moves) if lost.isdisjoint(item.args) else None
            if move is None:
                lost.add(x)
            elif move != (x, None):
                moves[x] = move
        if (
            flat.objective in lost
            or flat.objective in moves
            or not self._keeps_helpers(moves, lost)
        ):
            return False

        unmatched, images = [], set()
        for constraint in self.constraints:
            image = self._match(constraint, moves) if lost.isdisjoint(constraint[0].args) else None
            if image is None:
                unmatched.append(constraint)
            else:
                images.add(image)
        # A constraint that is an image holds after the move, since its source held before.
        doubtful = self.constraints - images
        if not doubtful and not g.literals:
            return True
        try:
            return self._keeps_nogoods(g, doubtful.union(unmatched))
        except TooLarge:
            return False

    def _keeps_helpers(self, moves: dict[int, Move], lost: set[int]) -> bool:
        """A helper's domain is a constraint on the terms that determine it."""
        helpers = self.flat.helpers.intersection(self.definitions)
        targets = set()
        for x in helpers:
            y, values = moves.get(x, (x, None))
            if x in lost or values or self.flat.domains[x] != self.flat.domains[y]:
                return False
            targets.add(y)
        return targets == helpers

    def _follow(self, x: int, item: Item, moves: dict[int, Move]) -> Move | None:
        moved = [moves.get(y) or (y, None) for y in item.args]
        image = item.kind.image(item, moved)
        if image is not None and image[0] in self.defined:
            return self.defined[image[0]], image[1]
        for y in self._by_scope.get((item.kind, frozenset(y for y, _ in moved)), ()):
            values = self._tabulate(item, moved, self.definitions[y])
            if not isinstance(values, bool):
                return y, values
        return None

    def _match(self, constraint: Constraint, moves: dict[int, Move]) -> Constraint | None:
        item, truth = constraint
        if moves.keys().isdisjoint(item.args):
            return constraint
        self.poll()
        image = item.kind.image(item, [moves.get(x) or (x, None) for x in item.args])
        if image is not None and image[1] is None and (image[0], truth) in self.constraints:
            return image[0], truth
        return None

    @cached_property
    def _by_scope(self) -> dict[object, list[int]]:
        found: dict[object, list[int]] = defaultdict(list)
        for x, item in self.definitions.items():
            found[item.kind, frozenset(item.args)].append(x)
        return found

    def _tabulate(self, item: Item, moved: Sequence[Move], rival: Item) -> ValueMap | bool | None:
        """The map that takes item's results to rival's on the moved arguments, or False."""
        if self.flat.helpers.intersection(item.args).intersection(self.definitions):
            return False  # a determined helper's domain does not bound what its equation gives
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
    def _nogoods(self) -> Nogoods:
        return Nogoods(self.flat, self.poll)

    def _keeps_nogoods(self, g: Generator, constraints: Iterable[Constraint]) -> bool:
        """Each nogood's preimage holds a nogood, so no solution's image holds one."""
        nogoods = {n for item, truth in constraints for n in self._nogoods.of(item, truth)}
        # Two values for one variable are a nogood too: some maps turn it into a constraint.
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
