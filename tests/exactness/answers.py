"""The right answers for a random model. Nothing here uses the solver."""

import numpy as np


class Answers:
    """Solutions are numbered. A set of literals is known by the sum of their random codes."""

    def __init__(self, case):
        self.case = case
        rng, rows = np.random.default_rng(0), np.flatnonzero(case.holds)
        self._codes = {
            (i, v): int(code)
            for i, t in enumerate(case.terms)
            for v, code in zip(
                t.expression.domain, rng.integers(2**56, size=len(t.expression.domain))
            )
        }
        self._decisions = [i for i, t in enumerate(case.terms) if not t.expression.helper]
        self._with_helpers = set(self._keys(rows, range(len(case.terms)), {}).tolist())
        keys = self._keys(rows, self._decisions, {})
        self.keys, first, which = np.unique(keys, return_index=True, return_inverse=True)
        self._rows = rows[first]
        #: For minimising and for maximising, each solution's best over its helpers' values.
        self.costs = {}
        for sign in (1, -1) if case.objective is not None else ():
            self.costs[sign] = np.full(len(self.keys), np.iinfo(np.int64).max)
            np.minimum.at(self.costs[sign], which, sign * case.objective.values[rows])

    def _keys(self, rows, variables, g):
        keys = np.zeros(len(rows), dtype=np.int64)
        for i in variables:
            domain = self.case.terms[i].expression.domain
            codes = np.array([self._codes[g.get((i, v), (i, v))] for v in domain])
            keys += codes[np.searchsorted(domain, self.case.terms[i].values[rows])]
        return keys

    def values(self, i):
        """Those that a variable has in some solution."""
        return set(self.case.terms[i].values[self.case.holds].tolist())

    def number(self, solution):
        """It must be a solution, helpers and all."""
        codes = [self._codes[i, solution[t.expression]] for i, t in enumerate(self.case.terms)]
        assert sum(codes) in self._with_helpers, f"{solution} is no solution"
        return int(np.searchsorted(self.keys, sum(codes[i] for i in self._decisions)))

    def action(self, g, sign=None):
        """Its permutation of the solutions; None if it is no symmetry, or changes a cost."""
        keys = self._keys(self._rows, self._decisions, g)
        order = np.argsort(keys)
        if not np.array_equal(keys[order], self.keys):
            return None
        images = np.empty_like(order)
        images[order] = np.arange(len(order))
        return images if not sign or (self.costs[sign][images] == self.costs[sign]).all() else None

    def classes(self, actions):
        """For each solution, the least number in its class."""
        least = np.arange(len(self.keys))
        while True:
            before = least.copy()
            for images in actions:
                least = np.minimum(least, least[images])
                least[images] = np.minimum(least[images], least)
            least = least[least]
            if (least == before).all():
                return least
