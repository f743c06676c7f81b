"""The errors and the warning that transversal raises."""

from __future__ import annotations

import inspect
import warnings
from typing import Any


class Error(Exception):
    """The base of every error that transversal raises."""


class ModelError(Error):
    """The model, an input file or an option is malformed, or past a stated limit."""


class CheckpointError(ModelError):
    """The checkpoint is another search's, is damaged or in use, or cannot be written."""


class SymmetryError(Error):
    """What was declared a symmetry is not one."""


class MethodError(Error):
    """The method, or the combination, would be unsound here."""


class GapError(Error):
    """GAP could not answer."""


class TimeLimitError(Error, TimeoutError):
    """The time ran out before the answer was known."""

    #: When optimising, the best solution found in time. It may not be optimal.
    best: Any = None


class SymmetryWarning(UserWarning):
    """The answer rests on a declaration that is not proved, or on what may be only a subgroup."""


def warn(message: str) -> None:
    """Gives a SymmetryWarning that points at the user's line, and not at this package."""
    frame, level = inspect.currentframe(), 1
    ours = (__package__, "contextlib", "functools")
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ours:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SymmetryWarning, stacklevel=level)
