"""The lex-leader constraint, propagated in the kernel from tables that GAP hands over.

It keeps the least member of each class in the order of the literals, so it is sound and complete
for any group and any search order. Crawford, Ginsberg, Luks and Roy, "Symmetry-breaking
predicates for search problems". It has four forms:

- elements: one lex constraint for each element of a small group;
- chain: a walk down a stabiliser chain, looking for a smaller image;
- cells: a walk for a group that is built from symmetric groups, which keeps alike points together;
- blocks: interchangeable columns are kept sorted, and only the rest of the group is walked.
"""

from __future__ import annotations

from dataclasses import dataclass

from .._kernel import (
    Elements,
    StabiliserCounter,
    post_block_walk,
    post_literal_walk,
    post_variable_walk,
)
from ..errors import MethodError
from ..groups.blocks import Blocks
from ..groups.chain import ChainTables
from ..groups.oracle import from_gap
from ..search.context import Context
from ..search.method import Breaker, Idle, Method, Settled, Traits
from .cell_order import post_elements
from .lex_form import FORMS, FormChoice, choose_form

#: Beside a walk, each coset of the chain gets a lex constraint of its own. If there are more cosets
#: than this, only some do.
_MOST_IMPLIED = 128


@dataclass(frozen=True)
class Lex(Method):
    name = "lex"
    traits = Traits(is_static=True)
    #: "elements", "chain", "cells" or "blocks". By default, whichever suits the group.
    form: str | None = None
    #: Choose the order of the literals for speed, where var_order and val_order leave it open.
    reorder: bool = False

    def __post_init__(self) -> None:
        if self.form is not None and self.form not in FORMS:
            raise MethodError(f"lex has no form {self.form!r}; choose from {', '.join(FORMS)}")

    def breaker(self, context: Context) -> Breaker:
        if context.group.trivial or not context.network.consistent:
            return Idle(context, self.name)
        return LexLeader(context, choose_form(context, self.form, self.reorder))


class LexLeader(Breaker):
    follows_literal_order = True
    #: Tests turn this off to reach the portable walk.
    vectors = True

    def __init__(self, context: Context, choice: FormChoice) -> None:
        super().__init__(context, Lex.name, choice.reason)
        self.choice = choice
        self.group = context.group

    def start(self) -> Settled:
        if self.choice.cells:
            return Settled(self.choice.cells.post())
        group, ask = self.group, self.context.oracle.ask
        self._literals = self.context.literals(group)
        self._elements = Elements(self._literals)
        if self.choice.blocks:
            return Settled(self._post_blocks(self.choice.blocks))
        action = group.on_variables if group.keeps_values else group.on_literals
        if self.choice.form == "elements":
            self._post_elements(ask("elements", action.handle))
            return Settled(self._elements)
        self._post_elements(ask("implied_elements", action.handle, _MOST_IMPLIED))
        self._tables = ChainTables(action, group.oracle, whole_chain=group.keeps_values)
        walk = (self.store, self._literals, self._tables.chain)
        if group.keeps_values:
            return Settled(post_variable_walk(*walk, self.vectors))
        return Settled(post_literal_walk(*walk))

    def _post_elements(self, elements: list[list[list[int]]]) -> None:
        post = self._elements.post_on_variables if self.group.keeps_values else self._elements.post
        for moved, images in elements:
            post(self.store, from_gap(moved), from_gap(images))

    def _post_blocks(self, blocks: Blocks) -> StabiliserCounter:
        post_elements(self.store, self._elements, (*blocks.column_swaps(), *blocks.implied()))
        self._tables = ChainTables(blocks.quotient, self.group.oracle, whole_chain=True)
        return post_block_walk(
            self.store,
            self._literals,
            self._tables.chain,
            blocks.widths,
            blocks.families,
            blocks.cosets,
        )
