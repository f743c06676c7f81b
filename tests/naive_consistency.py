"""Seeded binary problems, and each level of consistency computed straight from its definition.

A problem is a set of nogoods, each a frozenset of literals (i, v). Groups are listed in full.
"""

import random
from functools import cached_property
from itertools import combinations, product

import transversal as tv
from brute_force import board_generators, orbit, random_generator
from transversal import sym


class Binary:
    def __init__(self, seed, kind, strict):
        """Unless `strict`, it also has nogoods that are implied, and whose images are missing."""
        rng = random.Random(f"binary {kind} {seed}")
        self.n = n = rng.randint(3, 5 if kind in ("variable", "value", "mixed") else 4)
        self.values = list(range(n if kind == "board" else rng.randint(2, 3 + (n == 3))))
        self.literals = list(product(range(n), self.values))
        self.pairs = [frozenset(s) for s in combinations(self.literals, 2) if s[0][0] != s[1][0]]
        self.nogoods = set()
        if kind == "board":
            self.generators = board_generators(rng, n)[: rng.randint(1, 2)]
            self.nogoods = {s for s in self.pairs if len({v for _, v in s}) == 1}
        else:
            self.generators = [random_generator(rng, kind, n, self.values)]
        wanted = len(self.nogoods) + rng.uniform(0.1, 0.35) * len(self.pairs)
        for pair in rng.sample(self.pairs, len(self.pairs)):
            more = orbit(pair, self.generators).intersection(self.pairs)
            if len(self.nogoods | more) <= wanted:
                self.nogoods |= more
        rows = (frozenset(enumerate(row)) for row in product(self.values, repeat=n))
        self.solutions = [row for row in rows if self.consistent(row)]
        if not strict:
            candidates = [*self.pairs, *(frozenset([p]) for p in self.literals)]
            implied = [s for s in candidates if not any(s <= row for row in self.solutions)]
            self.nogoods |= {s for s in implied if rng.random() < 0.15}

        self.model = m = tv.Model()
        self.xs = xs = list(m.int_array(n, self.values, name="x"))
        m.add(xs[i] != v for s in self.nogoods if len(s) == 1 for i, v in s)
        for i, j in combinations(range(n), 2):
            rows = product(self.values, repeat=2)
            rows = [(a, b) for a, b in rows if {(i, a), (j, b)} not in self.nogoods]
            m.add(tv.table([xs[i], xs[j]], rows))
            if not rows:
                self.nogoods.add(frozenset())  # an empty table is plain False, with no scope
        m.add_symmetry(sym.literals(xs, lambda i, v, g=g: g[i, v]) for g in self.generators)

    @cached_property
    def elements(self):
        found = [tuple(self.literals)]
        seen = set(found)
        for element in found:
            for g in self.generators:
                if (image := tuple(g[p] for p in element)) not in seen:
                    seen.add(image)
                    found.append(image)
        return [dict(zip(self.literals, element)) for element in found]

    def stabiliser(self, given):
        return [g for g in self.elements if {g[p] for p in given} == set(given)]

    def consistent(self, literals):
        return len({i for i, _ in literals}) == len(literals) and not any(
            frozenset(part) in self.nogoods for k in range(3) for part in combinations(literals, k)
        )

    def assignments(self, variables):
        for row in product(self.values, repeat=len(variables)):
            yield frozenset(zip(variables, row))

    def of_size(self, size):
        for variables in combinations(range(self.n), size):
            yield from filter(self.consistent, self.assignments(variables))

    def _start(self, given):
        return {(i, v) for i, v in self.literals if dict(given).get(i, v) == v}

    def _arcs(self, alive):
        while True:
            kept = {
                p for p in alive if len({q[0] for q in alive if self.consistent({p, q})}) == self.n
            }
            if kept == alive:
                return alive
            alive = kept

    def sym10(self, group, given):
        return self._fixpoint(group, given, lambda p, alive: True)

    def singleton(self, group, given):
        def probe(p, alive):
            return self._arcs({q for q in alive if q[0] != p[0] or q == p})

        return self._fixpoint(group, given, probe)

    def _fixpoint(self, group, given, holds):
        alive = self._start(given)
        while True:
            kept = {p for p in self._arcs(alive) if holds(p, alive)}
            kept = {p for p in kept if all(g[p] in kept for g in group)}
            if kept == alive:
                return alive
            alive = kept

    def path(self, group, given):
        """The pairs left by total Sym(2,1): a support must work under every element."""
        alive = self._start(given)
        allowed = {s for s in self.pairs if s <= alive and self.consistent(s)}

        def fits(*literals):
            return all(
                frozenset((g[p], g[q])) in allowed
                for p, q in combinations(literals, 2)
                for g in group
            )

        while True:
            kept = {
                s
                for s in allowed
                if all(
                    any(fits(*s, (k, v)) for v in self.values)
                    for k in set(range(self.n)) - {i for i, _ in s}
                )
            }
            if kept == allowed:
                return allowed
            allowed = kept

    def is_strict(self):
        sets = (s for k in (1, 2) for s in combinations(self.literals, k))
        return all(
            self.consistent(s) == self.consistent([g[p] for p in s])
            for s in sets
            for g in self.generators
        )

    def is_sym_consistent(self, i, j, total):
        """Definitions 7 and 8."""

        def further(taken):
            return combinations(set(range(self.n)) - {x for x, _ in taken}, j)

        for start in self.of_size(i):
            if total:
                if not all(self.has_support(start, others, True) for others in further(start)):
                    return False
                continue
            for image in orbit(start, self.generators):
                if not all(self.has_support(image, others, False) for others in further(image)):
                    return False
        return True

    def has_support(self, start, variables, total):
        return any(
            all(map(self.consistent, orbit(start | more, self.generators if total else [])))
            for more in self.assignments(variables)
        )
