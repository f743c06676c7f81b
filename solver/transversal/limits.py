"""The sizes past which a model is refused. The reference page states them."""

from collections.abc import Callable

from .errors import ModelError
from .text import brief

#: The largest absolute value. It keeps every sum that the kernel forms inside 64 bits.
MAGNITUDE = 2**60
DOMAIN_SIZE = 10_000_000
VARIABLES = 5_000_000
#: The most literals, in all, of the variables that symmetries move.
MOVED_LITERALS = 2_000_000
#: The most operands and table entries in the constraints of a built-in family.
TERMS = 50_000_000


class TooLarge(Exception):
    """Some optional work, such as a proof or detection, has used up its budget."""


class WorkLimit:
    """A budget for optional work."""

    def __init__(self, left: int, poll: Callable[[], None]) -> None:
        self.left = left
        self._poll = poll

    def spend(self, work: int) -> None:
        self._poll()
        self.left -= work
        if self.left < 0:
            raise TooLarge


def check_sizes(cause: str, *, variables: int = 0, literals: int = 0, terms: int = 0) -> None:
    """Refuses `cause` if it would give a model these sizes, or more, and one is past its limit."""
    for size, limit, unit in (
        (variables, VARIABLES, "variables"),
        (literals, MOVED_LITERALS, "literals (variable = value) under symmetries"),
        (terms, TERMS, "terms in its constraints"),
    ):
        if size > limit:
            shown = f"at least {size:,}" if size < 10**60 else brief(size)
            raise ModelError(
                f"{cause}: the model would have {shown} {unit}, and the limit is {limit:,}"
            )
