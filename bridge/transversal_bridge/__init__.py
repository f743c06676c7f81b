"""Calls into a GAP subprocess, and survives its faults.

`TRANSVERSAL_GAP` names a GAP program to use in place of the one from passagemath-gap.
`TRANSVERSAL_GAP_MEMORY` sets GAP's memory limit, such as `8g`.
"""

from .client import Gap, shared
from .faults import GapFault, GapTimeout
from .handle import Handle

__all__ = ["Gap", "GapFault", "GapTimeout", "Handle", "shared"]
