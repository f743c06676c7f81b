"""Objects that live in GAP."""

from functools import cached_property
from hashlib import sha256

from .messages import Message


class Handle:
    """The result of an operation, computed and kept in GAP when first used as an argument.

    A handle is only a recipe, so it holds across restarts, forks and pickling. The operation
    must therefore give an equivalent object each time: changes that later calls make to the
    object are lost when it is rebuilt. GAP frees it on the first call after Python drops it.
    """

    def __init__(self, operation: str, *args: object) -> None:
        # Encoded now, so that a caller who reuses a list cannot change the recipe.
        self.message, self.inputs = split_arguments(operation, args)

    @cached_property
    def digest(self) -> str:
        """Equal for equal recipes, in any process."""
        inputs = repr([(at, handle.digest) for at, handle in self.inputs.items()])
        return sha256(self.message.body + inputs.encode()).hexdigest()

    def __repr__(self) -> str:
        return f"<Handle {self.message.operation}>"


def split_arguments(operation: str, args: tuple[object, ...]) -> tuple[Message, dict[int, Handle]]:
    """The message with its plain arguments, and the handles by position, counted from 1."""
    inputs = {at: arg for at, arg in enumerate(args, 1) if isinstance(arg, Handle)}
    return Message(operation, [None if isinstance(arg, Handle) else arg for arg in args]), inputs
