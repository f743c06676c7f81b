"""From a flat model to generators: the graph, GAP's automorphisms of it, and the way back.

Cohen, Jeavons, Jefferson, Petrie and Smith, "Symmetry definitions for constraint satisfaction
problems", define the symmetries of the nogoods; Puget, "Automatic detection of variable and value
symmetries", gives constraints a structure of their own in the graph.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from .. import limits
from ..flat.domain import Domain, from_sorted
from ..flat.item import FlatModel
from ..flat.network import Network
from ..flat.nogoods import TooLarge
from ..groups.generator import Generator
from ..groups.oracle import Oracle
from .encoding import Detail, Encoding
from .lift import Lift

#: Each is tried in turn, until the graph fits.
DETAILS = (
    Detail(values=1000, pairwise=100, tuples=(100_000, 5_000, 256), budget=400_000),
    Detail(values=1000, pairwise=2, tuples=(2_500, 0, 0), budget=600_000),
    Detail(values=2, pairwise=2, tuples=(4, 0, 0), budget=1_000_000),
)


@dataclass(frozen=True)
class Detection:
    generators: list[Generator]
    #: These and the declared ones, acting alike on dead literals and on merged variables. They
    #: move solutions as the originals do, but generate no more than they need for that.
    combined: list[Generator]
    #: Why these may generate only a subgroup of what a closer look would find.
    shortfall: str | None = None
    #: The classes of equal variables. Each generator takes a class's k-th member to a k-th member.
    merged: Sequence[list[int]] = ()


def detect(
    flat: FlatModel, declared: list[Generator], poll: Callable[[], None], oracle: Oracle
) -> Detection:
    network = Network(flat, poll)
    if not network.consistent:
        return Detection([], declared)
    live = _live_domains(network)
    copies = defaultdict(list)
    for x in flat.decisions:
        copies[flat.merged[x]].append(x)
    colours = _colours(flat, live, copies)
    for detail in DETAILS:
        with suppress(TooLarge, RecursionError):
            encoding = Encoding(flat, live, colours, detail, poll)
            break
    else:
        return Detection([], declared, "the model is too large to search for symmetries")

    literal = {
        node: (x, v)
        for x, nodes in encoding.literals.items()
        if len(nodes) > 1 and x in copies
        for v, node in nodes.items()
    }
    whole = {node: x for x, node in encoding.wholes.items() if x in copies}
    inputs = encoding.circuit.inputs
    points = [k for k, node in enumerate(inputs, 1) if node in literal or node in whole]
    if not points:
        return Detection([], declared)
    maps = []
    for moved, images in oracle.ask("automorphisms_on", *encoding.circuit.graph(), points):
        pairs = [(inputs[p - 1], inputs[q - 1]) for p, q in zip(moved, images)]
        maps.append(
            (
                {literal[p]: literal[q] for p, q in pairs if p in literal},
                {whole[p]: whole[q] for p, q in pairs if p in whole},
            )
        )
    lift = Lift(flat, live, copies, poll)
    generators = lift.generators(maps)
    combined = lift.combine(declared, maps) or declared + generators

    shortfall = None
    if detail is not DETAILS[0]:
        shortfall = "the model is too large to compare its constraints tuple by tuple"
    elif whole:
        name = flat.names[next(iter(whole.values()))]
        shortfall = f"{name} has more than {detail.values:,} values, which are not permuted"
    elif encoding.met_black_box:
        shortfall = "a predicate has too many tuples to list"
    return Detection(generators, combined, shortfall, [c for c in copies.values() if len(c) > 1])


def _live_domains(network: Network) -> dict[int, Domain]:
    """What propagation leaves. Permuting literals that are in no solution would mean nothing."""
    flat, store = network.flat, network.store
    return {
        x: from_sorted(store.values(network.slot[x]))
        if store.size(network.slot[x]) <= DETAILS[0].values
        else flat.domains[x]
        for x, leader in enumerate(flat.merged)
        if leader == x
    }


def _colours(
    flat: FlatModel, live: Mapping[int, Domain], copies: Mapping[int, list[int]]
) -> dict[int, Hashable]:
    """Merged variables can trade places only with as many others, and helpers only with helpers."""
    colours: dict[int, Hashable] = {x: len(copies.get(x, ())) for x in live}
    room = limits.MOVED_LITERALS
    by_size = defaultdict(list)
    for x in copies:
        by_size[len(flat.domains[x])].append(x)
    for size, variables in sorted(by_size.items()):
        room -= size * sum(len(copies[x]) for x in variables)
        if room < 0:
            colours.update({x: ("pinned", x) for x in variables if len(live[x]) == size})
    return colours
