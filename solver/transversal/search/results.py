"""What a search reports."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Stats:
    nodes: int
    backtracks: int
    gap_calls: int
    gap_seconds: float
    seconds: float
    #: The method that ran; never "auto".
    method: str
    #: Why "auto" picked it.
    reason: str = ""
    #: "proved" or "tested"; None if there are no symmetries, or they were ignored.
    symmetry: str | None = None


@dataclass(frozen=True)
class Count:
    #: None if the run was cut short, or the method may leave duplicates.
    classes: int | None
    #: Symmetric copies included. None when `classes` is.
    total: int | None
    #: How many solutions the search met.
    found: int
    finished: bool
    stats: Stats = field(repr=False)

    @property
    def symmetry(self) -> str | None:
        """Whether the symmetries were "proved" or only "tested"."""
        return self.stats.symmetry

    def _repr_html_(self) -> str:
        from ..display.html import count_table

        return count_table(self)


@dataclass(frozen=True)
class Progress:
    """A running search, as a `progress=` function sees it."""

    found: int
    nodes: int
    seconds: float
