"""X+SymSingletonX, from Gent, Kelsey, Linton and Roney-Dougal, "Symmetry and consistency".

X is the kernel's propagation. A literal whose probe fails takes its orbit with it, which is sound
for any symmetry. A probe's result is kept as its literals, and is made again only if it holds
one that the problem has since lost.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from .._kernel import Store
from ..flat.network import Network
from ..groups.literals import LiteralSpace
from .orbits import Flags, SetStabiliser


class Probed(Protocol):
    """What the algorithm needs of a level at work."""

    store: Store
    space: LiteralSpace
    network: Network
    stabiliser: SetStabiliser
    checks: int
    poll: Callable[[], None]

    def alive(self) -> Flags: ...
    def remove(self, literals: list[int]) -> bool: ...


def enforce_singleton(inference: Probed, representatives: bool) -> bool:
    """False if there is no solution. The store must be closed under the group already."""
    store, space, slot = inference.store, inference.space, inference.network.slot
    alive = inference.alive()
    probed = alive.copy()
    if representatives:
        probed &= inference.stabiliser.minima == np.arange(len(alive))
    subproblems: dict[int, int] = {}
    pending = np.flatnonzero(probed).tolist()
    while pending:
        lost_before = _bits(~alive)
        for p in pending:
            inference.poll()
            x, value = space.pair(p)
            if not alive[p] or store.fixed(slot[x]):
                subproblems.pop(p, None)
                continue
            inference.checks += 1
            store.save()
            holds = store.assign(slot[x], value) and store.propagate()
            if holds:
                subproblems[p] = _bits(inference.alive())
            store.restore()
            if not holds:
                subproblems.pop(p, None)
                if not inference.remove([p]):
                    return False
                alive = inference.alive()
        lost = _bits(~alive) & ~lost_before
        pending = [p for p, literals in subproblems.items() if literals & lost]
    return True


def _bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags).tobytes())
