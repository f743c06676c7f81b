"""SymPC2001/3.1, from Gent, Kelsey, Linton and Roney-Dougal, "Symmetry and consistency".

A pair of literals stays while every third variable has a value compatible with both. A pair that
goes takes its orbit with it, which is sound for any symmetry. With no symmetry this is PC2001/3.1.

The relations are first closed under the group, so that the image of a support is a support. If the
group takes variables to variables, one pair remembers the supports for its whole orbit: that is the
total form. Otherwise each pair keeps its own, starting from the images of its parent's.

The loops over the second literal and the third variable are NumPy's. `checks` counts the look-ups
in a relation that the pseudocode makes for the same steps, one at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import compress, product

import numpy as np

from ..flat.item import FlatModel
from ..groups.literals import LiteralSpace
from .orbits import Flags, Indices, PairOrbits
from .scopes import Check, checks

_NONE = -1


def relations(
    flat: FlatModel, space: LiteralSpace, alive: Flags, poll: Callable[[], None]
) -> Flags:
    """Which pairs of live literals the unary and binary constraints allow."""
    allowed: Flags = np.outer(alive, alive)
    live, values = {}, {}
    for x in space.variables:
        span = space.span(x)
        own = slice(span.start, span.stop)
        allowed[own, own] = np.diag(alive[own])
        live[x] = span.start + np.flatnonzero(alive[own])
        values[x] = tuple(compress(space.values(x), alive[own]))

    def tabulate(check: Check) -> Flags:
        rows = []
        for row in product(*(values[x] for x in check.scope)):
            poll()
            rows.append(check.allows(dict(zip(check.scope, row))))
        return np.array(rows).reshape(len(values[check.scope[0]]), -1)

    tables: dict[Hashable, Flags] = {}
    for check in checks(flat, poll):
        if not 0 < len(check.scope) <= 2:
            continue
        x, y = check.scope[0], check.scope[-1]
        key = (check.pattern, values[x], values[y])
        if key not in tables:
            tables[key] = tabulate(check)
        if x == y:
            banned = live[x][~tables[key][:, 0]]
            allowed[banned] = allowed[:, banned] = False
        else:
            allowed[np.ix_(live[x], live[y])] &= tables[key]
            allowed[np.ix_(live[y], live[x])] &= tables[key].T
    return allowed


class _NoSolution(Exception):
    """Some variable has no value left."""


class SymPath:
    """One run. The literals are numbered variable by variable, and every variable has some."""

    def __init__(
        self,
        allowed: Flags,
        variable: Indices,
        helpers: Flags,
        orbits: PairOrbits,
        respects_variables: bool,
        poll: Callable[[], None],
    ) -> None:
        self.allowed = allowed
        self.variable = variable
        self.helpers = helpers
        self.orbits = orbits
        self.total = respects_variables and not helpers.any()
        self.poll = poll
        self.checks = 0
        self.n = n = int(variable[-1]) + 1
        self.first = variable.searchsorted(np.arange(n + 1))
        #: The literals that have a partner in every variable.
        self.alive = np.ones(len(variable), dtype=bool)
        # last[p][q, k] supports the pair (p, q) in variable k; least says that no earlier one does.
        self._last: dict[int, Indices] = {}
        self._least: dict[int, Flags] = {}
        # queue[p, j]: p has lost a partner in variable j.
        self._queue = np.zeros((len(variable), n), dtype=bool)

    def run(self) -> bool:
        """Narrows `allowed` and `alive`. False if there is no solution."""
        self.allowed &= ~self.orbits.closure(~self.allowed)
        try:
            self._project(np.arange(len(self.variable)))
            for p in self.orbits.order:
                self._initialise(p)
            while pending := [p for p in self._last if self._queue[p].any()]:
                for p in pending:
                    self._revise(p)
        except _NoSolution:
            return False
        return True

    def _initialise(self, p: int) -> None:
        self.poll()
        # The pseudocode asks whether a pair is allowed once for each third variable.
        self.checks += self._others(p) * max(self.n - 2, 0)
        if self.total and p in self.orbits.edges:
            return
        last = self._last[p] = np.full(self._queue.shape, _NONE, dtype=np.int16)
        self._least[p] = np.zeros(last.shape, dtype=bool)
        if p in self.orbits.edges:
            self._reuse(p, *self.orbits.edges[p])
        qs, ks = self._triples(p, np.arange(self.n))
        missing = last[qs, ks] == _NONE
        self._seek(p, qs[missing], ks[missing], self.first[ks[missing]])

    def _reuse(self, p: int, parent: int, g: Indices) -> None:
        last = self._last[parent]
        qs, ks = np.nonzero((last != _NONE) & ~self.helpers[:, None] & ~self.helpers[last])
        images = g[last[qs, ks]]
        self._last[p][g[qs], self.variable[images]] = images

    def _revise(self, p: int) -> None:
        self.poll()
        changed = np.flatnonzero(self._queue[p])
        self._queue[p] = False
        self.checks += int(self._others(p) * len(changed) - np.diff(self.first)[changed].sum())
        qs, ks = self._triples(p, changed)
        last = self._last[p][qs, ks]
        lost = ~self._supports(p, qs, last)
        qs, ks = qs[lost], ks[lost]
        self._seek(p, qs, ks, np.where(self._least[p][qs, ks], last[lost] + 1, self.first[ks]))

    def _others(self, p: int) -> int:
        """How many literals the other variables have."""
        i = self.variable[p]
        return len(self.variable) - int(self.first[i + 1] - self.first[i])

    def _triples(self, p: int, thirds: Indices) -> tuple[Indices, Indices]:
        """Each partner of p that remembers supports, with each of these variables as the third."""
        i = self.variable[p]
        partners = self.allowed[p] & (self.variable != i)
        if self.total:
            partners &= self.orbits.representatives(p)
        qs, thirds = np.flatnonzero(partners), thirds[thirds != i]
        rows, columns = np.nonzero(self.variable[qs][:, None] != thirds)
        return qs[rows], thirds[columns]

    def _supports(self, p: int, qs: Indices, candidates: Indices) -> Flags:
        with_p = self.allowed[p, candidates]
        self.checks += len(qs) + int(np.count_nonzero(with_p))
        with_both: Flags = with_p & self.allowed[qs, candidates]
        return with_both

    def _seek(self, p: int, qs: Indices, ks: Indices, candidates: Indices) -> None:
        """Finds each (p, q) its next support in k, from the candidate on, or removes the pair."""
        unsupported = np.zeros(len(self.variable), dtype=bool)
        while len(qs):
            self.poll()
            unsupported[qs[candidates == self.first[ks + 1]]] = True
            going = ~unsupported[qs]
            qs, ks, candidates = qs[going], ks[going], candidates[going]
            found = self._supports(p, qs, candidates)
            self._last[p][qs[found], ks[found]] = candidates[found]
            self._least[p][qs[found], ks[found]] = True
            qs, ks, candidates = qs[~found], ks[~found], candidates[~found] + 1
        if unsupported.any():
            self._remove(*self.orbits.members(p, np.flatnonzero(unsupported)))

    def _remove(self, ps: Indices, qs: Indices) -> None:
        self.allowed[ps, qs] = self.allowed[qs, ps] = False
        self._queue[ps, self.variable[qs]] = self._queue[qs, self.variable[ps]] = True
        self._project(np.union1d(ps, qs))

    def _project(self, ps: Indices) -> None:
        starts = self.first[:-1]
        self.alive[ps] &= np.logical_or.reduceat(self.allowed[ps], starts, axis=1).all(axis=1)
        if not np.logical_or.reduceat(self.alive, starts).all():
            raise _NoSolution
