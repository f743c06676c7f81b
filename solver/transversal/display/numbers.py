"""Exact integers as text, however long."""

from __future__ import annotations

from decimal import Decimal


def digits(number: int) -> str:
    """str() refuses more than 4,300 digits, and that limit is not a library's to change."""
    return str(Decimal(number))


def brief(number: int) -> str:
    """Exact if it fits on a line."""
    exact = Decimal(number)
    return str(exact) if exact.adjusted() < 60 else f"about {exact:.3e}"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
