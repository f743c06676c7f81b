"""The declaration that asks for the symmetries to be found."""

from __future__ import annotations

from .declaration import Symmetry


class DetectionRequest(Symmetry):
    """It has no generators of its own. They are found when a question is asked."""


def detect() -> Symmetry:
    """Whatever symmetries can be found from the constraints, as they stand at each question."""
    return DetectionRequest("detect")
