"""Solutions as the kernel hands them over: a row of values for each."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .. import _kernel

Rows = NDArray[np.int64]


def rows_of(descent: _kernel.Descent, width: int) -> Rows:
    return np.frombuffer(descent.rows(), dtype=np.int64).reshape(len(descent.row_orders), width)
