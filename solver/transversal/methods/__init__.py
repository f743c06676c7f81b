"""The ways of breaking symmetry. Pass one as `method=`, or its name for the usual settings."""

from ..search.method import Method
from .auto import Auto
from .getree import GETree
from .lex import Lex
from .none import NoBreaking

__all__ = ["Auto", "GETree", "Lex", "Method", "NoBreaking"]
