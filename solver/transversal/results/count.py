"""The answer to Model.count."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..search.figures import Stats
from ..text import counted, digits
from .html import facts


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
        stats = self.stats
        if self.classes is not None and self.total is not None:
            rows = [("classes", digits(self.classes)), ("total", digits(self.total))]
        else:
            why = "some may be symmetric to others" if self.finished else "the search was cut short"
            rows = [("found", digits(self.found)), ("classes", f"unknown: {why}")]
        rows.append(("method", stats.method + f": {stats.reason}" * bool(stats.reason)))
        if stats.symmetry:
            rows.append(("symmetries", stats.symmetry))
        effort = f"{counted(stats.nodes, 'node')}, {counted(stats.gap_calls, 'question')} to GAP"
        return facts([*rows, ("search", f"{effort}, {stats.seconds:.2f} s")])
