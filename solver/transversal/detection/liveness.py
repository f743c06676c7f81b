"""Drops from the detected symmetries the literals that are in no solution, or in every one.

Such literals all look alike, and permuting them would multiply the group's order to no purpose.
They go orbit by orbit, so the group does to the solutions just what it did before.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import reduce

import numpy as np

from ..flat.descents import ShortSearch
from ..flat.domain import Domain, from_sorted, intersect, rank
from ..flat.network import Network
from ..groups.generator import Pair
from .automorphisms import orbit_minima
from .graph import SparsePermutation
from .lift import LiveMap

Live = Mapping[int, Domain]

#: Budgets in the kernel's steps: for one search for a solution with a given literal, and for all
#: such searches.
_WORK_FOR_ONE, _WORK_FOR_ALL = 100_000, 1_000_000


def restrict_to_live(
    network: Network, lives: Sequence[Live], maps: list[LiveMap], poll: Callable[[], None]
) -> tuple[Live, list[LiveMap]] | None:
    """What is left of the domains and the maps. None if there turns out to be no solution."""
    live = {x: reduce(intersect, (each[x] for each in lives)) for x in lives[0]}
    orbits = _orbits(maps, poll)
    # A graph leaves out a literal that is in no solution, or in all. The rest of that literal's
    # orbit must then be the same.
    dead = {p for orbit in _refuted(network, orbits, poll) for p in orbit}
    while True:
        for x in {x for x, _ in dead}:
            poll()
            live[x] = from_sorted([v for v in live[x] if (x, v) not in dead])
        if not all(live.values()):
            return None
        dead, undecided = set(), []
        for orbit in orbits:
            poll()
            if any(rank(live[x], v) is None for x, v in orbit):
                dead.update(orbit)
            elif any(len(live[x]) == 1 for x, _ in orbit):
                dead.update((x, w) for x, v in orbit for w in live[x] if w != v)
            else:
                undecided.append(orbit)
        if len(undecided) == len(orbits):
            break
        orbits = undecided
    kept = {p for orbit in orbits for p in orbit}
    restricted = {}
    for literals, wholes in maps:
        poll()
        literals = {p: q for p, q in literals.items() if p in kept}
        if literals or wholes:
            restricted[frozenset(literals.items()), frozenset(wholes.items())] = literals, wholes
    return live, list(restricted.values())


def _orbits(maps: list[LiveMap], poll: Callable[[], None]) -> list[list[Pair]]:
    moved = sorted({p for literals, _ in maps for p in literals})
    point = {p: k for k, p in enumerate(moved)}
    generators = []
    for literals, _ in maps:
        poll()
        sides = (
            np.array([point[p] for p in side], np.int64) for side in (literals, literals.values())
        )
        generators.append(SparsePermutation(*sides))
    orbits = defaultdict(list)
    for p, least in zip(moved, orbit_minima(len(moved), generators, poll).tolist()):
        orbits[least].append(p)
    return list(orbits.values())


def _refuted(
    network: Network, orbits: list[list[Pair]], poll: Callable[[], None]
) -> list[list[Pair]]:
    """The orbits that a short search shows to be in no solution."""
    everything, refuted = range(len(network.flat.names)), []
    met: set[Pair] = set()
    spent = 0
    for orbit in sorted(orbits, key=len, reverse=True):
        poll()
        if spent > _WORK_FOR_ALL:
            break
        if not met.isdisjoint(orbit):
            continue
        with ShortSearch(network, everything, ("smallest-domain", "ascending")) as search:
            search.assume(orbit[:1])
            row = search.first(_WORK_FOR_ONE)
        if row:
            met.update(enumerate(row))
        elif search.done:
            refuted.append(orbit)
        spent += search.work + len(everything)
    return refuted
