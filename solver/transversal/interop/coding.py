"""Variables with any names and any values, as variables with integer values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from ..clock import polled
from ..errors import ModelError
from ..expressions.expression import Var
from ..flat.domain import make_domain
from ..limits import check_sizes
from ..model.model import Model

_LARGEST = 2**53


def _whole(value: Any) -> int | None:
    """The integer below 2^53 that the value equals, if any. True, 2.0 and 2+0j each equal one."""
    try:
        # Equal values have equal hashes, and such an integer is its own hash, except for -1.
        guesses = [hash(value), -1]
    except TypeError:
        return None
    return next((n for n in guesses if abs(n) < _LARGEST and _equal(value, n)), None)


class Variables(Mapping[Hashable, Var]):
    """v[name] is a variable for the functions of `sym`, and v.code(value) stands for a value."""

    def __init__(
        self, model: Model, domains: Mapping[Hashable, Sequence[Any]], poll: Callable[[], None]
    ) -> None:
        # The sizes are refused before any value is read.
        check_sizes("the problem", variables=len(domains))
        make_domain(range(max([1, *map(len, domains.values())])))

        every = polled(chain.from_iterable(domains.values()), poll)
        reals = (v for v in every if isinstance(v, Real | Decimal))
        #: The integers that are their own codes. A value of another type gets such a code only if
        #: it equals one of these. That must not change, since checkpoints know a model by its
        #: codes.
        self._numbers = {n for n in map(_whole, reals) if n is not None}
        self._first = 1 + max([-1, *self._numbers])
        #: The values that are not their own codes, from the code _first onwards.
        self._coded: list[Any] = []
        self._codes: dict[Hashable, int] = {}
        self._unhashable: list[int] = []
        self._variables: dict[Hashable, Var] = {}
        #: By name, the value of each code.
        self._values: dict[Hashable, dict[int, Any]] = {}
        #: The variables whose codes are equal exactly when the values are.
        self._comparable = set(domains)
        for name, domain in domains.items():
            values = self._values[name] = {}
            for value in polled(domain, poll):
                code = self._find(value)
                if code in values:  # listed twice, it makes two solutions
                    self._comparable.discard(name)
                if code is None or code in values:
                    code = self._new(value)
                values[code] = value
            self._variables[name] = model.int_var(values, name=str(name))

    def __getitem__(self, name: Hashable) -> Var:
        return self._variables[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def code(self, value: Any) -> int:
        """The integer that stands for a value. An integer stands for itself."""
        if (code := self._find(value)) is None and (code := _whole(value)) is None:
            raise ModelError(f"{value!r} is in no variable's domain")
        return code

    def _find(self, value: Any) -> int | None:
        if (number := _whole(value)) in self._numbers:
            return number
        rivals: Sequence[int] = self._unhashable  # a frozenset may equal a set
        try:
            if value in self._codes:
                return self._codes[value]
        except TypeError:
            rivals = range(self._first, self._first + len(self._coded))
        return next((k for k in rivals if _equal(self._coded[k - self._first], value)), None)

    def _new(self, value: Any) -> int:
        code = self._first + len(self._coded)
        self._coded.append(value)
        try:
            self._codes.setdefault(value, code)
        except TypeError:
            self._unhashable.append(code)
        return code

    def _is_integer(self, name: Hashable) -> bool:
        return name in self._comparable and max(self._values[name]) < self._first

    def _assignment(self, row: Sequence[int]) -> dict[Hashable, Any]:
        return {name: values[code] for (name, values), code in zip(self._values.items(), row)}

    def _spell(self, code: int) -> str:
        coded = 0 <= code - self._first < len(self._coded)
        return repr(self._coded[code - self._first] if coded else code)


def _equal(a: Any, b: Any) -> bool:
    """Whether a == b gives a plain True. For arrays it gives an array, which does not count."""
    with suppress(Exception):
        answer = a is b or a == b
        return isinstance(answer, bool | np.bool_) and bool(answer)
    return False
