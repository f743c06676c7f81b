"""Chooses lex's form, and if it may, the order of the literals."""

from __future__ import annotations

from dataclasses import dataclass
from math import factorial, prod

from ..errors import MethodError
from ..flat.core import EQ
from ..flat.domain import BOOLEAN
from ..groups.blocks import Blocks, ColumnFamily, family_rows, find_families
from ..groups.oracle import from_gap
from ..search.context import Context

FORMS = ("elements", "chain", "blocks")

#: A group of up to this order is listed.
_SMALL = 100
#: Entries in the tables of a listed group, when the user insists on that form.
_MOST_ENTRIES = 50_000_000
#: The block walk tries a row's value permutations one by one, and minds more than this many.
_MOST_VALUE_PERMUTATIONS = 120


@dataclass(frozen=True)
class FormChoice:
    form: str
    reason: str
    blocks: Blocks | None = None


def choose_form(context: Context, form: str | None, reorder: bool) -> FormChoice:
    free = reorder and not context.orders.fix_variables
    descending = context.descending
    if reorder and context.orders.values is None:
        descending = ones_are_rare(context)

    families = find_families(context.group, adjacent=not free) if form in (None, "blocks") else []
    if form == "blocks" and not families:
        raise MethodError(
            "this group has no three interchangeable columns that lie side by side in the "
            "variable order; use Lex(reorder=True), or leave the form open"
        )
    if families and (form or prod(factorial(len(columns)) for columns in families) > 6):
        return _with_blocks(context, families, descending, free, insist=form is not None)

    group = context.group
    if form == "elements" or (form is None and group.size <= _SMALL):
        if group.size * group.space.degree <= _MOST_ENTRIES:
            return FormChoice(
                "elements", f"the group is small, so its {group.size} elements are listed"
            )
        if form:
            raise MethodError("this group is too large to list; use Lex(form='chain')")
    moved = group.space.moved
    if free and group.respects_variables:
        action = group.on_variables
        moved = [
            moved[i]
            for i in from_gap(context.oracle.ask("fixing_order", action.handle, action.degree))
        ]
    context.reorder(moved, descending)
    return FormChoice("chain", "the group is too large to list, so its stabiliser chain is walked")


def _with_blocks(
    context: Context, families: list[ColumnFamily], descending: bool, free: bool, insist: bool
) -> FormChoice:
    rows = [row for _, row in family_rows(context.group, families)]
    context.reorder([x for row in rows for x in row], descending)
    blocks = Blocks(context.group, families)
    if not insist and len(families[0][0]) > 1 and len(rows[0]) == len(rows[1]):
        few_columns = len(rows[0]) <= 2 * len(context.flat.domains[rows[0][0]])
        if free and few_columns and blocks.value_permutations > _MOST_VALUE_PERMUTATIONS:
            # One row says nothing when both its columns and its values can be renamed. Taken
            # together, two rows tie each new column to a value that is already named.
            woven = [x for pair in zip(rows[0], rows[1]) for x in pair]
            context.reorder(woven + [x for row in rows[2:] for x in row], descending)
            return FormChoice(
                "chain", "columns and many values are interchangeable, so a chain is walked"
            )
    widths = " and ".join(str(len(columns)) for columns in families[:3])
    more = " and more" * (len(families) > 3)
    return FormChoice("blocks", f"{widths}{more} interchangeable columns are kept sorted", blocks)


def ones_are_rare(context: Context) -> bool:
    """Among Booleans the rarer value should lead: it leaves fewer ties."""
    flat, moved = context.flat, set(context.group.space.moved)
    if any(flat.domains[x] != BOOLEAN for x in moved):
        return False
    surplus = sum(
        2 * item.data[0] - len(item.args)
        for item, truth in flat.constraints
        if truth and item.kind is EQ and set(item.data[1:]) == {1} and moved.issuperset(item.args)
    )
    return bool(surplus <= 0)
