"""The declaration that asks for the symmetries to be found."""

from __future__ import annotations

from .declaration import Symmetry


def detect() -> Symmetry:
    """Whatever symmetries can be found from the constraints, as they stand at each question."""
    return Symmetry("detect")
