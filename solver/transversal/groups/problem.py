"""A flat model together with the generators of its group."""

from __future__ import annotations

from dataclasses import dataclass

from ..flat.item import FlatModel
from .generator import Generator


@dataclass(frozen=True)
class Problem:
    flat: FlatModel
    generators: list[Generator]
    #: The order of their group on the decision variables, if it is certain.
    order: int | None = None
