"""Writes a trace. gap/trace.g in the GAP package describes the format and replays it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

from transversal_bridge import Handle
from transversal_bridge.handle import split_arguments
from transversal_bridge.messages import Message

from ..formats.output import OutputFile

#: How every trace begins. The format's version follows.
OPENING = '{"transversal":'


def _arguments(message: Message) -> list[Any]:
    """A message's arguments as GAP gets them, with very long integers in hexadecimal."""
    arguments: list[Any] = json.loads(message.request([], 0, []))[3]
    return arguments


class Trace:
    def __init__(self, output: OutputFile) -> None:
        self._output = output
        self._objects: WeakKeyDictionary[Handle, int] = WeakKeyDictionary()
        self._object_numbers, self._question_numbers = count(1), count(1)
        self.write(transversal=1)

    def write(self, **entry: object) -> None:
        [plain] = _arguments(Message("", [entry]))
        self._output.write(json.dumps(plain, ensure_ascii=False, separators=(",", ":")) + "\n")

    def record(
        self, operation: str, args: Sequence[object], seconds: float, **outcome: Any
    ) -> None:
        message, inputs = split_arguments(operation, tuple(args))
        self._define(inputs)
        self.write(
            question=next(self._question_numbers),
            **self._call(message, inputs),
            **outcome,
            seconds=round(seconds, 6),
        )

    def _define(self, inputs: dict[int, Handle]) -> None:
        """Writes each object that the trace lacks, after the objects that it is built from."""
        stack = list(inputs.values())
        while stack:
            handle = stack.pop()
            if handle in self._objects:
                continue
            if undefined := [h for h in handle.inputs.values() if h not in self._objects]:
                stack += [handle, *undefined]
            else:
                number = self._objects[handle] = next(self._object_numbers)
                self.write(object=number, **self._call(handle.message, handle.inputs))

    def _call(self, message: Message, inputs: dict[int, Handle]) -> dict[str, Any]:
        arguments = _arguments(message)
        for at, handle in inputs.items():
            arguments[at - 1] = {"$object": self._objects[handle]}
        return {"operation": message.operation, "arguments": arguments}
