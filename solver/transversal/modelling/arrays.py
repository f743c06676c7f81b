"""NumPy arrays of expressions."""

from __future__ import annotations

import operator
from functools import partial
from typing import Any, NoReturn

import numpy as np

from ..constraints.extremum import maximum, minimum
from ..errors import ModelError
from ..flat.element import element
from .expressions import Expr, Operation, Sum, conjunction, disjunction, negated, term

# NumPy would call bool() on the results of these, or mistake a constant condition for a number.
_ELEMENTWISE: dict[str, Any] = {
    "equal": operator.eq,
    "not_equal": operator.ne,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "invert": negated,
    "logical_not": negated,
    "logical_and": lambda *parts: conjunction(parts),
    "logical_or": lambda *parts: disjunction(parts),
    "minimum": lambda *parts: minimum(parts),
    "maximum": lambda *parts: maximum(parts),
}
_REDUCTIONS: dict[str, Any] = {
    "add": lambda parts: Sum([term(part) for part in parts], [1] * len(parts)),
    "logical_and": conjunction,
    "logical_or": disjunction,
    "minimum": minimum,
    "maximum": maximum,
}


def _wrap(result: Any) -> Any:
    if not isinstance(result, np.ndarray):
        return result
    return result.view(Array) if result.ndim else result.item()


def _reduce(combine: Any, entries: Any, axis: Any = 0, keepdims: bool = False, **_: Any) -> Any:
    axes = tuple(range(entries.ndim)) if axis is None else np.atleast_1d(axis).tolist()
    moved = np.moveaxis(entries, axes, range(-len(axes), 0))
    result = np.empty(moved.shape[: moved.ndim - len(axes)], dtype=object)
    for index in np.ndindex(result.shape):
        result[index] = combine(moved[index].ravel().tolist())
    return np.expand_dims(result, tuple(axes)) if keepdims else result


def _apply_ufunc(_: Any, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    # `a += 1` must rebind the name, not overwrite the variables that others still index.
    options.pop("out", None)
    operands = [np.asarray(x).astype(object, copy=False) for x in inputs]
    name = ufunc.__name__
    plain = options.get("where", True) is True and "initial" not in options
    if method == "reduce" and name in _REDUCTIONS and plain:
        return _wrap(_reduce(_REDUCTIONS[name], operands[0], **options))
    if name in _ELEMENTWISE:
        ufunc = np.frompyfunc(_ELEMENTWISE[name], ufunc.nin, 1)
    return _wrap(getattr(ufunc, method)(*operands, **options))


def _holds_expression(key: Any) -> bool:
    if isinstance(key, np.ndarray):
        return bool(key.dtype == object)
    return isinstance(key, Expr) or (isinstance(key, list) and any(map(_holds_expression, key)))


class Array(np.ndarray[Any, np.dtype[Any]]):
    """Operators work entry by entry, and an expression as an index is the element constraint."""

    __array_ufunc__ = _apply_ufunc

    def __bool__(self) -> NoReturn:
        raise TypeError("an array of expressions has no truth value: use tv.all_of or tv.any_of")

    def __getitem__(self, key: Any) -> Any:
        keys = key if isinstance(key, tuple) else (key,)
        if all(type(k) is int for k in keys) or not any(map(_holds_expression, keys)):
            return super().__getitem__(key)
        if any(k is None or k is Ellipsis for k in keys) or len(keys) > self.ndim:
            raise ModelError("beside a variable, indices must be integers or slices, one an axis")
        several = [i for i, k in enumerate(keys) if isinstance(k, np.ndarray | list)]
        if not several:
            return self._element(keys)
        spread = np.broadcast_arrays(*(np.array(keys[i], dtype=object) for i in several))
        parts = []
        for index in np.ndindex(spread[0].shape):
            chosen = dict(zip(several, (s[index] for s in spread)))
            parts.append(self[tuple(chosen.get(i, k) for i, k in enumerate(keys))])
        stacked = np.array(parts, dtype=object)
        stacked = stacked.reshape(spread[0].shape + stacked.shape[1:])
        # As in NumPy, the new axes stand where the indices did, if those are side by side.
        indices = [i for i, k in enumerate(keys) if not isinstance(k, slice)]
        at = indices[0] if indices[-1] - indices[0] < len(indices) else 0
        new = range(spread[0].ndim)
        return _wrap(np.moveaxis(stacked, new, [at + i for i in new]))

    def _element(self, keys: tuple[Any, ...]) -> Any:
        indices = [k for k in keys if isinstance(k, Expr)]
        rest = np.asarray(self)[tuple(slice(None) if isinstance(k, Expr) else k for k in keys)]
        kept = [k for k in keys if isinstance(k, Expr | slice)]
        axes = [i for i, k in enumerate(kept) if isinstance(k, Expr)]
        shape = tuple(rest.shape[i] for i in axes)
        lower = partial(element, shape)

        def pick(entries: list[Any]) -> Expr:
            return Operation("element", [*indices, *map(term, entries)], lower, shape)

        return _wrap(_reduce(pick, rest, axes))


Expr.wrap = staticmethod(_wrap)
Expr.__array_ufunc__ = _apply_ufunc


def array(entries: Any) -> Array:
    """An array of expressions and integers, which a variable can index."""
    if not isinstance(entries, np.ndarray | list | tuple):
        entries = list(entries)
    result = np.array(entries, dtype=object)
    for index in np.ndindex(result.shape):
        result[index] = term(result[index])
    return result.view(Array)
