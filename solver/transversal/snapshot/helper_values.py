"""Finds values for the helpers in the image of a solution, since a symmetry need not give them."""

from __future__ import annotations

from ..flat.network import Network
from ..lazy import cached_property
from .snapshot import Snapshot, flat_model


class HelperValues:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot

    def complete(self, row: list[int]) -> list[int] | None:
        """The row with new values for its helpers, or None if no values fit."""
        if not any(x.helper for x in self._snapshot.variables):
            return row
        network = self._network
        store = network.store
        store.save()
        try:
            decided = all(store.assign(network.slot[x], row[x]) for x in network.flat.decisions)
            return network.completion().complete() if decided and store.propagate() else None
        finally:
            store.restore()

    @cached_property
    def _network(self) -> Network:
        return Network(flat_model(self._snapshot), lambda: None)
