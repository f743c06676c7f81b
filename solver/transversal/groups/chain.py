"""Feeds GAP's stabiliser chains to the kernel, level by level as it asks for them."""

from __future__ import annotations

import weakref
from typing import Any

from .._kernel import Chain
from .literal_group import Action
from .oracle import Oracle, from_gap, to_gap


def _words(order: int) -> list[int]:
    """A permutation group's order, whose primes are small, as factors that fit 64 bits."""
    words, word, prime = [], 1, 2
    while order >> 63:
        if order % prime:
            prime += 1
            continue
        order //= prime
        word *= prime
        if word >> 40:
            words.append(word)
            word = 1
    return [*words, word, order]


class ChainTables:
    """Answers the kernel's requests for levels. It must outlive all use of its `chain`."""

    def __init__(self, action: Action, oracle: Oracle, whole_chain: bool) -> None:
        """With `whole_chain`, one question brings every level down to the trivial group."""
        self.chain = Chain()
        self._action = action
        self._oracle = oracle
        self._whole_chain = whole_chain
        self._paths: list[list[int]] = []
        # A pointwise stabiliser is determined by its orbits, so two paths that give the same orbits
        # share one subgroup.
        self._numbers: dict[tuple[int, ...], int] = {}
        self._generators = 0
        self._number(oracle.ask("subgroup_table", action.handle, action.degree), [])
        me = weakref.proxy(self)  # the collector cannot see a cycle through the kernel
        self.chain.set_ask(lambda subgroup, point: me._extend(subgroup, point))

    def _number(self, table: dict[str, Any], path: list[int]) -> int:
        minima = tuple(from_gap(table["minima"]))
        if minima not in self._numbers:
            self._numbers[minima] = len(self._paths)
            self._paths.append(path)
            self.chain.add_subgroup(minima, _words(table["order"]))
        return self._numbers[minima]

    def _extend(self, subgroup: int, point: int) -> None:
        action, path = self._action, self._paths[subgroup]
        for level in self._oracle.ask(
            "chain_tables", action.handle, action.degree, to_gap(path), point + 1, self._whole_chain
        ):
            orbit = from_gap(level["orbit"])
            path = [*path, orbit[0]]
            stabiliser = self._number(level["stabiliser"], path)
            labels = [self._generators + label for label in from_gap(level["labels"])]
            for images in level["generators"]:
                self.chain.add_generator(from_gap(images))
                self._generators += 1
            self.chain.add_transversal(
                subgroup, stabiliser, orbit, from_gap(level["parents"]), labels
            )
            subgroup = stabiliser
