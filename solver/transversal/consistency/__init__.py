"""Inference that uses the group: options for the levels, and tests of the definitions."""

from ..inference.levels import Level
from .properties import is_strict, is_sym_consistent

__all__ = ["Level", "is_strict", "is_sym_consistent"]
