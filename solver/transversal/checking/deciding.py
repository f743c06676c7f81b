"""Decides whether each declared generator is a symmetry, because a false one loses solutions.

Each step takes the generators that those before it left undecided:

1. proof from the constraints as written, then from the simplified model, and then with a guess
   from examples at how the remaining helpers move;
2. short searches, which refute most false generators and may meet every solution;
3. an automorphism of detection's graph that agrees with it, and may permute the helpers;
4. for each constraint still in doubt, a search for a solution whose image violates it.

What is undecided when the budget ends is tested on each solution that the real search finds.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import inf

from ..clock import Clock, uncollected
from ..errors import warn
from ..flat.descents import Rows, ShortSearch
from ..flat.network import Network
from ..flat.simplifying import Simplified, simplify
from ..groups.generator import Generator
from ..groups.oracle import Oracle
from ..groups.problem import Problem
from ..limits import TooLarge
from .examples import examples, with_helpers
from .extension import Extension
from .images import ImageTest
from .proof import Doubts, Prover
from .violations import Violations

#: Variable order, value order, and share of the effort, for each short search.
_PROBES = [
    ("smallest-domain", "ascending", 16),
    ("input", "descending", 2),
    *[("smallest-domain", "random", 1), ("random", "random", 1)] * 4,
]
#: Steps 3 and 4 have budgets of work, so that their verdict is the same on every run. Some work is
#: slow, so each step also ends after this many seconds, or after this share of the time that is
#: left.
_MOST_SECONDS, _SHARE_OF_TIME = 5, 0.25


class SymmetryCheck:
    """Decides the generators as it is made. Raises SymmetryError for one that it refutes."""

    def __init__(
        self, problem: Problem, clock: Clock, unproved: list[Generator] | None = None
    ) -> None:
        """Given `unproved` from an earlier check, it decides nothing and only tests solutions."""
        self.flat = flat = problem.flat
        self.clock = clock
        #: The generators that are neither proved nor refuted.
        self.unproved = unproved or [g for g in problem.generators if not g.certain]
        if unproved:
            self._images = ImageTest(flat, unproved, clock.poll)
        elif self.unproved:
            self._decide()

    @property
    def verdict(self) -> str:
        return "tested" if self.unproved else "proved"

    def test(self, rows: Rows) -> None:
        """Raises SymmetryError unless each generator takes each row to a solution."""
        if self.unproved:
            self._images.test(rows)

    def tester(self, clock: Clock) -> SymmetryCheck:
        """A check with the same verdict, for another search to test its solutions with."""
        return SymmetryCheck(Problem(self.flat, []), clock, self.unproved)

    def warn_of_unproved(self) -> None:
        if sources := list(dict.fromkeys(g.source for g in self.unproved)):
            more = f" and {len(sources) - 3} more" * (len(sources) > 3)
            warn(
                f"{', '.join(sources[:3])}{more} held on the solutions tested, but could not be "
                "proved; if it is no symmetry, solutions may be lost and counts may be wrong"
            )

    @uncollected()
    def _decide(self) -> None:
        prover = Prover(self.flat, self.clock.poll)
        self.unproved = [g for g in self.unproved if prover.doubts(g, thorough=False)]
        if self.unproved:
            self._decide_unmatched()

    def _decide_unmatched(self) -> None:
        flat, poll = self.flat, self.clock.poll
        simple = simplify(flat, poll)
        prover = Prover(simple.flat, poll)
        #: For each generator: the best guess at how it moves the helpers too, and the doubts that
        #: remain with that guess.
        self._doubts: dict[Generator, tuple[Generator, Doubts]] = {}
        for g in list(self.unproved):
            self._try(prover, g, _on_remaining(g, simple))
        if not self.unproved:
            return
        self._images = ImageTest(flat, self.unproved, poll)
        # Without the objective, so that no solution is passed over for its cost.
        network = Network(replace(flat, objective=None), poll)
        if network.consistent and simple.helpers:
            self._guess(network, prover, simple.helpers)
        if not (self.unproved and network.consistent) or self._probe(network):
            self.unproved = []
        if self.unproved:
            with suppress(TooLarge):
                self._extend(simple)
        if self.unproved:
            with suppress(TooLarge):
                self._search(simple)

    def _try(self, prover: Prover, g: Generator, guess: Generator) -> None:
        doubts = prover.doubts(guess)
        if not doubts:
            self.unproved.remove(g)
        elif g not in self._doubts or len(doubts.constraints) < len(self._doubts[g][1].constraints):
            self._doubts[g] = guess, doubts

    def _guess(self, network: Network, prover: Prover, helpers: list[int]) -> None:
        rows, _ = self._sample(network, "smallest-domain", "ascending", 0, 16, solutions=1)
        if not len(rows):
            return
        image = self._images.image
        before = examples(rows[0].tolist(), self.unproved, image)
        for g in list(self.unproved):
            if guess := with_helpers(self.flat, g, helpers, before, [image(g, s) for s in before]):
                self._try(prover, g, guess)

    def _limited_poll(self) -> Callable[[], None]:
        """A poll for one step. It raises TooLarge early enough to leave time for the search."""
        left = self.clock.remaining
        end = time.monotonic() + min(_MOST_SECONDS, inf if left is None else _SHARE_OF_TIME * left)

        def poll() -> None:
            self.clock.poll()
            if time.monotonic() > end:
                raise TooLarge

        return poll

    def _extend(self, simple: Simplified) -> None:
        extension = Extension(simple.flat, self._limited_poll(), Oracle(self.clock))
        for g in filter(extension.exists, list(self.unproved)):
            self.unproved.remove(g)

    def _search(self, simple: Simplified) -> None:
        undecided = list(self.unproved)
        doubted = [self._doubts[g] for g in undecided]
        for k in Violations(simple.flat, doubted, self._limited_poll()).proofs(self._images):
            self.unproved.remove(undecided[k])

    def _probe(self, network: Network) -> bool:
        """Searches a little with no breaking. True if that met every solution."""
        size = len(self.flat.domains) + len(self.flat.constraints)
        solutions = max(2, min(500, 200_000 // (size * len(self.unproved))))
        for seed, (variables, values, share) in enumerate(_PROBES):
            rows, done = self._sample(network, variables, values, seed, share, share * solutions)
            self.test(rows)
            if done:
                return True
        return False

    def _sample(
        self, network: Network, variables: str, values: str, seed: int, share: int, solutions: int
    ) -> tuple[Rows, bool]:
        """Some solutions, and whether they are all that there are."""
        decisions = self.flat.decisions
        size = len(self.flat.domains) + len(self.flat.constraints)
        nodes = max(min(2_000, 1_000_000 // size), 2 * len(decisions) if size < 100_000 else 0)
        if len(decisions) > 2_000:
            variables = "input"
        with ShortSearch(network, decisions, (variables, values), seed, whole=True) as search:
            return search.advance(share * nodes, solutions), search.done


def _on_remaining(g: Generator, simple: Simplified) -> Generator:
    """The generator without the helpers that have gone.

    Its moves of helpers are only a guess at their values in the image, so it is safe to drop any.
    """
    return g.without(simple.eliminated if g.preserves(simple.eliminated) else simple.flat.helpers)


def check_and_warn(problem: Problem, clock: Clock) -> SymmetryCheck:
    """Checks the declarations, and warns of any that are neither proved nor refuted."""
    check = SymmetryCheck(problem, clock)
    check.warn_of_unproved()
    return check
