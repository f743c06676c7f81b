"""Tests generators on solutions, and says in the user's names what went wrong."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from .._kernel import CounterexampleFinder
from ..errors import SymmetryError
from ..flat.descents import Rows
from ..flat.item import FlatModel
from ..flat.network import Network
from ..groups.generator import Generator, Pair
from ..groups.literals import LiteralSpace


class ImageTest:
    """An exact test. It searches afresh for values of the helpers in each image."""

    def __init__(
        self, flat: FlatModel, generators: Sequence[Generator], poll: Callable[[], None]
    ) -> None:
        self.flat = flat
        self._generators = [g.without(flat.helpers) for g in generators]
        moved = {x for g in self._generators for x in g.variables}
        self._space = LiteralSpace(flat.decisions, moved, flat.domains)
        self._permutations = list(map(self._space.permutation, self._generators))
        self._poll = poll
        self.reset()

    def reset(self) -> None:
        """Loads the model afresh. A test that the clock interrupted leaves it in no known state."""
        space = self._space
        self._network = network = Network(self.flat, self._poll)
        self._completion = network.completion()
        self._test = CounterexampleFinder(
            network.store,
            self._completion,
            space.table(network.slots(space.moved)),
            network.slots(space.variables),
            self._permutations,
        )

    @property
    def work(self) -> int:
        return self._network.store.work

    def test(self, rows: Rows) -> None:
        """Raises SymmetryError unless each generator takes each row to a solution of its cost."""
        found = self._test.counterexample(np.ascontiguousarray(rows[:, self._space.variables]))
        if found:
            raise self._refusal(self._generators[found[1]], rows[found[0]].tolist())

    def image(self, g: Generator, row: list[int]) -> list[int]:
        """A solution's image, with values for its helpers. Raises SymmetryError if none fit."""
        store, slot = self._network.store, self._network.slot
        store.save()
        pairs = (g(x, row[x]) for x in self.flat.decisions)
        fits = all(store.assign(slot[x], value) for x, value in pairs) and store.propagate()
        image = self._completion.complete() if fits else None
        store.restore()
        if image is None:
            raise self._refusal(g, row)
        return image

    def _refusal(self, g: Generator, row: list[int]) -> SymmetryError:
        flat = self.flat
        solution = [(x, row[x]) for x in flat.decisions]
        image = sorted(g(*pair) for pair in solution)

        def spell(pairs: list[Pair]) -> str:
            shown = ", ".join(f"{flat.names[x]}={value}" for x, value in pairs[:100])
            return shown + ", ..." * (len(pairs) > 100)

        fault, fix = "is not a solution", "Correct the declaration, or the constraints"
        behind = self._left_behind(solution, image, g.variables)
        if behind == []:
            fault = "has another value of the objective"
            fix = "The objective must be the same for symmetric solutions"
        elif behind:
            names = ", ".join(flat.names[x] for x in behind[:3]) + ", ..." * (len(behind) > 3)
            fix = (
                f"It leaves {names} alone, though the other variables force a change there. "
                "Create such variables with helper=True, or move them in the declaration too"
            )
        return SymmetryError(
            f"{g.source} is not a symmetry: it maps the solution {spell(solution)} "
            f"to {spell(image)}, which {fault}. {fix}."
        )

    def _left_behind(
        self, solution: list[Pair], image: list[Pair], moved: set[int]
    ) -> list[int] | None:
        """The unmoved variables whose change would mend the image, if the others force it."""
        staying = [pair for pair in solution if pair[0] not in moved]
        # A variable is usually created after those that determine it, and otherwise before them
        # all. So try both orders.
        for order in (staying, staying[::-1]):
            before, after = (
                self._forced([pair for pair in pairs if pair[0] in moved], order)
                for pairs in (solution, image)
            )
            if before is not None and after is not None:
                behind = sorted(x for x, value in order if after.get(x, value) != value)
                if all(x in before for x in behind):
                    return behind
        return None

    def _forced(self, given: list[Pair], wished: list[Pair]) -> dict[int, int] | None:
        """Assigns `given`, and then each wished value whose variable is still open.

        It returns the variables that were already fixed by then, or None if the result is no
        solution.
        """
        store, slot, forced = self._network.store, self._network.slot, {}
        store.save()
        fits = all(store.assign(slot[x], value) for x, value in given) and store.propagate()
        for x, value in wished:
            if fits and store.fixed(slot[x]):
                forced[x] = store.min(slot[x])
            elif fits:
                fits = store.assign(slot[x], value) and store.propagate()
        fits = fits and self._completion.complete() is not None
        store.restore()
        return forced if fits else None
