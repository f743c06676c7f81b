"""The wire format. gap/serve.g in the GAP package describes it and holds the other half."""

import json
from collections.abc import Sequence
from typing import Any

from .faults import GapFault

# Python refuses to convert long integers to or from decimal. The limit is global and not
# ours to change, but it is never below 640 digits, or about 2,100 bits.
_SAFE_DIGITS = 640
_SAFE_BITS = 2000
_LONG, _MOST_PARTS = 100_000, 1_000


def _from_array(value: Any) -> Any:
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be sent to GAP as data")


_encode = json.JSONEncoder(
    ensure_ascii=False,
    check_circular=False,
    allow_nan=False,
    separators=(",", ":"),
    default=_from_array,
).encode


def _encode_in_parts(value: Any) -> str:
    """The encoder keeps the interpreter lock, and other threads must not wait for seconds."""
    if isinstance(value, list | tuple) and len(value) <= _MOST_PARTS and _is_long(value):
        return f"[{','.join(map(_encode_in_parts, value))}]"
    return _encode(value)


def _is_long(value: Any) -> bool:
    """Whether it is a long list, or begins with one."""
    is_list = isinstance(value, list | tuple) and len(value) > 0
    return is_list and (len(value) > _LONG or _is_long(value[0]))


def _tag_integers(value: Any) -> Any:
    if isinstance(value, int):
        return {"$hex": f"{value:x}"} if value.bit_length() > _SAFE_BITS else value
    if isinstance(value, list | tuple):
        return [_tag_integers(item) for item in value]
    if isinstance(value, dict):
        return {name: _tag_integers(item) for name, item in value.items()}
    if hasattr(value, "tolist"):
        return _tag_integers(value.tolist())
    return value


def _parse_integer(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    if digits[0] == "-":
        return -_parse_integer(digits[1:])
    half = len(digits) // 2
    scale: int = 10**half
    return _parse_integer(digits[:-half]) * scale + _parse_integer(digits[-half:])


class Message:
    """An operation and its plain arguments, encoded once however often they are sent."""

    def __init__(self, operation: str, arguments: Sequence[object]) -> None:
        self.operation = operation
        try:
            text, self._tagged = _encode_in_parts(arguments), b"false"
        except ValueError:
            text, self._tagged = _encode(_tag_integers(arguments)), b"true"
        self.body = f"{_encode(operation)},{text}".encode()

    def request(self, freed: list[int], target: int, references: list[list[int]]) -> bytes:
        return b"[%a,%d,%b,%a,%b]\n" % (freed, target, self.body, references, self._tagged)


def decode_reply(line: bytes) -> Any:
    """The result in a reply. Raises `GapFault` if the reply reports an error."""
    text = line.decode(errors="replace")
    try:
        succeeded, value = json.loads(text)
    except json.JSONDecodeError as error:
        raise GapFault(f"GAP's result is not valid JSON: {text[:200].strip()}") from error
    except ValueError:
        succeeded, value = json.loads(text, parse_int=_parse_integer)
    if not succeeded:
        raise GapFault(value.strip().removeprefix("Error, ") or "GAP gave up without a message")
    return value
