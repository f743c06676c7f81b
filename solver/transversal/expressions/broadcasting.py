"""The NumPy mechanics behind arrays of expressions. It knows their entries only as objects."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

#: By the name of one of NumPy's functions, what to call in its place.
Rules = Mapping[str, Callable[..., Any]]


def reduce_axes(combine: Any, entries: Any, axis: Any = 0, keepdims: bool = False, **_: Any) -> Any:
    """Applies `combine` to the list of entries along these axes, at each place on the others."""
    axes = tuple(range(entries.ndim)) if axis is None else np.atleast_1d(axis).tolist()
    moved = np.moveaxis(entries, axes, range(-len(axes), 0))
    result = np.empty(moved.shape[: moved.ndim - len(axes)], dtype=object)
    for index in np.ndindex(result.shape):
        result[index] = combine(moved[index].ravel().tolist())
    return np.expand_dims(result, tuple(axes)) if keepdims else result


def apply_ufunc(
    elementwise: Rules,
    reductions: Rules,
    ufunc: np.ufunc,
    method: str,
    inputs: Sequence[Any],
    options: dict[str, Any],
) -> Any:
    """Carries out one of NumPy's calls on object arrays, by the rules where there is one."""
    # `a += 1` must rebind the name, not overwrite the variables that others still index.
    options.pop("out", None)
    operands = [np.asarray(x).astype(object, copy=False) for x in inputs]
    name = ufunc.__name__
    plain = options.get("where", True) is True and "initial" not in options
    if method == "reduce" and name in reductions and plain:
        return reduce_axes(reductions[name], operands[0], **options)
    if name in elementwise:
        ufunc = np.frompyfunc(elementwise[name], ufunc.nin, 1)
    return getattr(ufunc, method)(*operands, **options)


def index_by_arrays(look_up: Callable[[tuple[Any, ...]], Any], keys: tuple[Any, ...]) -> Any:
    """Broadcasts the keys that are arrays or lists, and looks up each place singly."""
    several = [i for i, k in enumerate(keys) if isinstance(k, np.ndarray | list)]
    spread = np.broadcast_arrays(*(np.array(keys[i], dtype=object) for i in several))
    parts = []
    for index in np.ndindex(spread[0].shape):
        chosen = dict(zip(several, (s[index] for s in spread)))
        parts.append(look_up(tuple(chosen.get(i, k) for i, k in enumerate(keys))))
    stacked = np.array(parts, dtype=object)
    stacked = stacked.reshape(spread[0].shape + stacked.shape[1:])
    # As in NumPy, the new axes stand where the indices did, if those are side by side.
    indices = [i for i, k in enumerate(keys) if not isinstance(k, slice)]
    at = indices[0] if indices[-1] - indices[0] < len(indices) else 0
    new = range(spread[0].ndim)
    return np.moveaxis(stacked, new, [at + i for i in new])
