"""A flat model as a coloured graph, and GAP's automorphisms of it.

Cohen, Jeavons, Jefferson, Petrie and Smith, "Symmetry definitions for constraint satisfaction
problems", define the symmetries of the nogoods; Puget, "Automatic detection of variable and value
symmetries", gives constraints a structure of their own in the graph.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress

from .. import limits
from ..flat.domain import Domain, from_sorted
from ..flat.item import FlatModel
from ..flat.network import Network
from ..groups.oracle import Oracle
from ..limits import TooLarge
from .channels import Channels
from .encoding import Detail, Encoding
from .lift import LiveMap
from .refinement import tells_apart

#: Each is tried in turn, until the graph fits.
DETAILS = (
    Detail(values=1000, pairwise=100, tuples=(100_000, 5_000, 256), budget=400_000),
    Detail(values=1000, pairwise=2, tuples=(2_500, 0, 0), budget=600_000),
    Detail(values=2, pairwise=2, tuples=(4, 0, 0), budget=1_000_000),
)


class ModelGraph:
    """A model as the most detailed graph that fits the budget. Raises TooLarge if none does."""

    def __init__(self, network: Network, channels: Channels, poll: Callable[[], None]) -> None:
        flat = network.flat
        self.live = live = live_domains(network)
        copies = copies_of(flat)
        colours = _colours(flat, live, copies)
        for detail in DETAILS:
            with suppress(TooLarge, RecursionError):
                encoding = Encoding(flat, live, colours, channels, detail, poll)
                break
        else:
            raise TooLarge
        self.circuit = encoding.circuit
        #: Values that propagation has left, though one constraint rules them out.
        self.unsupported = encoding.tuples.unsupported + [
            (x, v)
            for x, nodes in encoding.literals.items()
            for v, node in nodes.items()
            if self.circuit.is_input(node) and self.circuit.forbids(node)
        ]
        vertex = {node: k for k, node in enumerate(self.circuit.inputs, 1)}
        #: The literal that each vertex stands for, among the decision variables that are not fixed.
        self.literals = {
            vertex[node]: (x, v)
            for x, nodes in encoding.literals.items()
            if len(nodes) > 1 and x in copies
            for v, node in nodes.items()
        }
        #: The variable that each vertex stands for, among those with too many values for literals.
        self.wholes = {vertex[node]: x for x, node in encoding.wholes.items() if x in copies}
        #: Why its automorphisms may be only a subgroup of what a closer look would find.
        self.shortfall = None
        if detail is not DETAILS[0]:
            self.shortfall = "the model is too large to compare its constraints tuple by tuple"
        elif self.wholes:
            name = flat.names[next(iter(self.wholes.values()))]
            self.shortfall = (
                f"{name} has more than {detail.values:,} values, which are not permuted"
            )
        elif encoding.met_black_box:
            self.shortfall = "a predicate has too many tuples to list"

    def automorphisms(self, oracle: Oracle) -> list[LiveMap]:
        literal, whole = self.literals, self.wholes
        points = sorted([*literal, *whole])
        if not points or tells_apart(*(graph := self.circuit.graph()), points, self.circuit.poll):
            return []
        found = oracle.ask("automorphisms_on", *graph, points)
        return [
            (
                {literal[p]: literal[q] for p, q in zip(moved, images) if p in literal},
                {whole[p]: whole[q] for p, q in zip(moved, images) if p in whole},
            )
            for moved, images in found
        ]


def copies_of(flat: FlatModel) -> dict[int, list[int]]:
    """For each unmerged decision variable, the decision variables that are merged into it."""
    copies = defaultdict(list)
    for x in flat.decisions:
        copies[flat.merged[x]].append(x)
    return dict(copies)


def live_domains(network: Network) -> dict[int, Domain]:
    """The domains after propagation. A literal outside them is dead: it is in no solution."""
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
    """Colours that keep apart the variables that a symmetry must not exchange.

    A class of merged variables can change places only with one of the same size, and a helper only
    with a helper.
    """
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
