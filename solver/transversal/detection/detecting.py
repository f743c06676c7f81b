"""What sym.detect() finds: the automorphisms of the model as written, and as simplified.

Replacing a helper or flattening a product shows some symmetries, but can hide others. Each of the
two graphs has only true symmetries, so the group is all that they generate together.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..flat.item import FlatModel
from ..flat.network import Network
from ..flat.simplifying import simplify
from ..groups.generator import Generator
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import Oracle
from ..limits import TooLarge
from .channels import Channels, channels_of
from .derived import derived_variables
from .finding import ModelGraph, copies_of
from .lift import Lift
from .liveness import Live, restrict_to_live

#: A larger model is not detected a second time just for advice.
_MOST_ADVISED = 20_000
_MOST_NARROWINGS = 3
_TOO_LARGE = "the model is too large to search for symmetries"


@dataclass(frozen=True)
class Detection:
    generators: list[Generator]
    #: The detected and the declared generators, made to treat dead literals and merged variables in
    #: one way. They move solutions as the originals do, and generate no needless elements.
    combined: list[Generator]
    #: Why these may generate only a subgroup of what a closer look would find.
    shortfall: str | None = None
    #: The classes of equal variables. Each generator takes a class's k-th member to a k-th member.
    merged: Sequence[list[int]] = ()
    #: For each decision variable, the values that it may have in a solution.
    live: Live = field(default_factory=dict)


def detect(
    flat: FlatModel,
    declared: list[Generator],
    poll: Callable[[], None],
    oracle: Oracle,
    made: Sequence[list[int]] = (),
    as_written: bool = False,
) -> Detection:
    """`made` lists the variables that were made together, for advice on which could be helpers.

    With `as_written` it gives the group of the first graph alone, as release 0.1.0 did.
    """
    found = _detect(flat, declared, poll, oracle)
    if as_written:
        earlier = _detect(flat, declared, poll, oracle, as_written)
        if found.live and _is_less(flat, earlier, found, poll, oracle):
            why = "the checkpoint is from release 0.1.0, whose detection saw less"
            return replace(earlier, shortfall=why)
        return earlier
    if found.shortfall or not found.live or len(flat.domains) > _MOST_ADVISED:
        return found
    derived = derived_variables(flat, made)
    if not derived:
        return found
    freed = replace(flat, helpers=flat.helpers.union(derived))
    larger = _order(freed, _detect(freed, [], poll, oracle).combined, oracle)
    if larger <= _order(flat, found.combined, oracle):
        return found
    names = ", ".join(flat.names[x] for x in derived[:3]) + ", ..." * (len(derived) > 3)
    advice = (
        f"other variables determine {names}, and the group is larger if such variables are "
        "created with helper=True"
    )
    return replace(found, shortfall=advice)


def _is_less(
    flat: FlatModel, part: Detection, whole: Detection, poll: Callable[[], None], oracle: Oracle
) -> bool:
    """Whether `part` has a smaller group than `whole`, on the literals that can be in solutions."""
    on_live = Lift(flat, whole.live, copies_of(flat), poll).combine(part.combined, [])
    return _order(flat, on_live or [], oracle) < _order(flat, whole.combined, oracle)


def _order(flat: FlatModel, generators: list[Generator], oracle: Oracle) -> int:
    on_decisions = (g.without(flat.helpers) for g in generators)
    return LiteralGroup(on_decisions, flat.decisions, flat.domains, oracle).size


def _graph(network: Network, channels: Channels, poll: Callable[[], None]) -> ModelGraph | None:
    with suppress(TooLarge):
        return ModelGraph(network, channels, poll)
    return None


def _detect(
    flat: FlatModel,
    declared: list[Generator],
    poll: Callable[[], None],
    oracle: Oracle,
    as_written: bool = False,
) -> Detection:
    simple = simplify(flat, poll)
    channels = channels_of(simple.flat)
    differs = simple.changed or bool(channels)
    views = [flat, simple.flat] if differs and not as_written else [flat]
    networks = [Network(view, poll) for view in views]
    if not all(network.consistent for network in networks):
        return Detection([], declared)
    first, last = None, _graph(networks[-1], {} if as_written else channels, poll)
    # How much propagation removes depends on how a constraint is spelled. A dead value that is left
    # in only one of two symmetric variables would hide their symmetry, so remove it.
    for _ in range(0 if as_written else _MOST_NARROWINGS):
        if not (last and last.unsupported):
            break
        store, slot = networks[-1].store, networks[-1].slot
        if not (all(store.remove(slot[x], v) for x, v in last.unsupported) and store.propagate()):
            return Detection([], declared)
        if len(views) == 1:
            first = first or last
        last = _graph(networks[-1], channels, poll)
    if len(views) > 1 and not (last and last.wholes):
        first = _graph(networks[0], {}, poll)
    graphs = [graph for graph in (first, last) if graph]
    shortfall = last.shortfall if last else _TOO_LARGE
    if not graphs:
        return Detection([], declared, shortfall)
    if any(graph.wholes for graph in graphs):  # a variable is whole in all the maps, or in none
        graphs = graphs[-1:]

    copies = copies_of(flat)
    lives: list[Live] = [{x: graph.live[x] for x in copies} for graph in graphs]
    each = [graph.automorphisms(oracle) for graph in graphs]
    live, maps = lives[-1], each[-1]
    if not as_written:
        together = [m for maps in each for m in maps]
        live, maps = restrict_to_live(networks[0], lives, together, oracle) or (live, maps)

    lift = Lift(flat, live, copies, poll)
    generators = lift.generators(maps)
    return Detection(
        generators,
        lift.combine(declared, maps) or declared + generators,
        shortfall,
        [members for members in copies.values() if len(members) > 1],
        {y: live[x] for x, members in copies.items() for y in members},
    )
