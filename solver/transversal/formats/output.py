"""Opens the files that users name."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..errors import ModelError


class OutputFile:
    """A text file that is written through at once, so that it is of use after a crash."""

    def __init__(self, path: object, what: str) -> None:
        if not isinstance(path, str | os.PathLike):
            raise ModelError(f"{what} needs the name of a file, not {path!r}")
        self.path = path
        self._what = what
        with self._faults():
            self._file = open(path, "w", encoding="utf-8", newline="\n")  # noqa: SIM115

    def write(self, text: str) -> None:
        with self._faults():
            self._file.write(text)
            self._file.flush()

    def close(self) -> None:
        with suppress(OSError):  # whatever could not be flushed has been reported
            self._file.close()

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError) as error:
            why = getattr(error, "strerror", None) or error
            raise ModelError(f"cannot write {self._what} to {self.path}: {why}") from None
