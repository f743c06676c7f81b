"""The compiled kernel. Its variables are numbered, and it does not check the numbers."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class Store:
    """Narrowing returns False on a wipe-out, after which only restore() is valid."""

    #: Skips the lex-leader tests of partial assignments, on a path known to pass them.
    replaying: bool

    def __init__(
        self, domains: Sequence[tuple[int, int, Sequence[int], bool]], spare: int = 0
    ) -> None:
        """Each is: least, greatest, all values if there are holes, whether to track new holes."""
    def add_boolean(self) -> int:
        """A new variable until the next restore(), or -1 once `spare` of them exist."""
    def post(self, kind: str, result: int, args: Sequence[int], data: Sequence[int]) -> bool:
        """What is posted after a save() goes at its restore()."""
    def post_predicate(
        self, result: int, args: Sequence[int], holds: Callable[[list[int]], bool]
    ) -> bool: ...
    def set_poll(self, hook: Callable[[], None]) -> None:
        """Called every few hundredths of a second of work. If it raises, the store is spent."""
    def propagate(self) -> bool: ...
    def save(self) -> None:
        """Only at a fixpoint."""
    def restore(self) -> None: ...
    @property
    def depth(self) -> int: ...
    @property
    def work(self) -> int:
        """Steps of propagation so far: a measure of time that is the same on every run."""
    def min(self, x: int) -> int: ...
    def max(self, x: int) -> int: ...
    def size(self, x: int) -> int: ...
    def fixed(self, x: int) -> bool: ...
    def contains(self, x: int, value: int) -> bool: ...
    def values(self, x: int) -> list[int]: ...
    def assign(self, x: int, value: int) -> bool: ...
    def remove(self, x: int, value: int) -> bool: ...
    def at_least(self, x: int, value: int) -> bool: ...
    def at_most(self, x: int, value: int) -> bool: ...

class Literals:
    def __init__(
        self, slots: Sequence[int], sizes: Sequence[int], values: Sequence[int]
    ) -> None: ...
    def chosen(self, store: Store) -> list[int]:
        """By position, the true literal, or -1."""
    def open(self, store: Store) -> list[int]:
        """The possible literals of the variables that are not fixed."""
    def remove(self, store: Store, literals: Sequence[int]) -> bool: ...

class Chain:
    def set_ask(self, ask: Callable[[int, int], None]) -> None: ...
    def add_subgroup(self, minima: Sequence[int], order: Sequence[int]) -> None: ...
    def add_generator(self, images: Sequence[int]) -> None: ...
    def add_transversal(
        self,
        subgroup: int,
        stabiliser: int,
        orbit: Sequence[int],
        parents: Sequence[int],
        generators: Sequence[int],
    ) -> None: ...

class StabiliserCounter:
    """Knows the order of each solution's stabiliser."""

class Elements(StabiliserCounter):
    def __init__(self, literals: Literals) -> None: ...
    def post(self, store: Store, moved: Sequence[int], images: Sequence[int]) -> None: ...
    def post_on_variables(
        self, store: Store, moved: Sequence[int], images: Sequence[int]
    ) -> None: ...

class ValueTree(StabiliserCounter):
    def __init__(
        self, store: Store, literals: Literals, chain: Chain, first_points: Sequence[int]
    ) -> None: ...
    def decide(self, store: Store, x: int, value: int) -> None: ...
    def refute(self, store: Store, x: int, value: int) -> bool: ...

def post_variable_walk(
    store: Store, literals: Literals, chain: Chain, vectors: bool
) -> StabiliserCounter: ...
def post_literal_walk(store: Store, literals: Literals, chain: Chain) -> StabiliserCounter: ...
def post_block_walk(
    store: Store,
    literals: Literals,
    chain: Chain,
    widths: Sequence[int],
    families: Sequence[int],
    cosets: Sequence[Sequence[int]],
) -> StabiliserCounter: ...

class CounterexampleFinder:
    def __init__(
        self,
        store: Store,
        completion: Completion,
        literals: Literals,
        slots: Sequence[int],
        permutations: Sequence[Sequence[int]],
    ) -> None: ...
    def counterexample(self, rows: NDArray[np.int64]) -> tuple[int, int] | None:
        """The first row and permutation whose image is no solution, or has another cost."""

class Brancher:
    def __init__(
        self, store: Store, slots: Sequence[int], variables: int, values: int, seed: int
    ) -> None: ...
    def choose(self) -> tuple[int, int] | None: ...

class Completion:
    def __init__(
        self, store: Store, helpers: Sequence[int], reported: Sequence[int], objective: int
    ) -> None: ...
    def complete(self) -> list[int] | None: ...

class Descent:
    bound: int
    node_limit: int
    def __init__(self, store: Store, brancher: Brancher, completion: Completion) -> None: ...
    def set_counter(self, census: StabiliserCounter) -> None: ...
    def start(self) -> None: ...
    def run(self, solutions: int, seconds: float, keep_rows: bool) -> bool:
        """One slice, without the GIL. True once the subtree is done."""
    @property
    def nodes(self) -> int: ...
    @property
    def backtracks(self) -> int: ...
    @property
    def found_by_order(self) -> list[int]:
        """The last slice's solutions, by the number of their stabiliser's order."""
    @property
    def row_orders(self) -> list[int]: ...
    def order(self, number: int) -> list[int]:
        """As factors."""
    def rows(self) -> bytes: ...
    @property
    def open(self) -> bool:
        """Whether the node at the end of the path is still to be searched."""
    def path(self) -> list[tuple[int, int, bool]]:
        """Slot, value, and whether decided (its refutation is still to come) or refuted."""
