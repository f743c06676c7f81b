"""Users' names, made safe to print."""

from __future__ import annotations

from collections.abc import Iterable


def printable(text: str) -> str:
    """Control characters are spelled out: a terminal would obey them, and XML forbids most."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def distinct(names: Iterable[str]) -> list[str]:
    """Printable, and with its place in the list added to a name that is used again."""
    shown: dict[str, None] = {}
    for k, name in enumerate(map(printable, names)):
        while name in shown:
            name += f"#{k}"
        shown[name] = None
    return list(shown)


def listed(parts: Iterable[str], most: int) -> str:
    """Joined by commas, with an ellipsis for any beyond the first `most`."""
    taken = [part for part, _ in zip(parts, range(most + 1))]
    return ", ".join(taken[:most]) + ", ..." * (len(taken) > most)
