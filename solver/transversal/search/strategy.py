"""What is searched, and how. Plain data, apart from the user's functions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .context import Context
    from .method import Breaker, Method


@dataclass(frozen=True)
class Strategy:
    method: Method
    #: A name; some variables, to take first; a function giving a variable; or the method's choice.
    var_order: str | list[int] | Callable[[Context], int] | None = None
    #: A name; a function giving a variable's value; or the method's choice.
    val_order: str | Callable[[Context, int], int] | None = None
    #: Adds a level of consistency to the method's breaker.
    consistency: Callable[[Breaker], Breaker] | None = None

    @property
    def has_own_orders(self) -> bool:
        return callable(self.var_order) or callable(self.val_order)

    @property
    def fixes_variable_order(self) -> bool:
        return self.var_order == "input" or isinstance(self.var_order, list)
