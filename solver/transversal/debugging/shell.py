"""Opens a GAP prompt. It is a process of its own, so nothing typed there can reach a search."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn

from transversal_bridge import GapFault
from transversal_bridge.installation import gap_string

from ..errors import GapError, ModelError
from ..formats.output import OutputFile
from ..groups.literal_group import LiteralGroup
from ..groups.oracle import gap
from ..snapshot.snapshot import Snapshot
from .naming import model_record
from .trace import Trace


def open_on_group(
    snapshot: Snapshot, group: LiteralGroup, node: dict[str, Any] | None = None
) -> int:
    """Returns GAP's exit status."""
    if group.keeps_values or group.keeps_variables:
        group.known_size = group.size  # far cheaper on the smaller action than at the prompt
    with tempfile.TemporaryDirectory(prefix="transversal-") as folder:
        path = Path(folder, "shell.jsonl")
        with closing(OutputFile(path, "the shell's group")) as output:
            file = Trace(output)
            file.write(model=model_record(snapshot, group))
            if node:
                file.write(node=node)
        return open_on_file(path)


def open_on_file(path: Path) -> int:
    if type(sys.stdout).__module__.startswith("ipykernel"):
        raise ModelError(
            "the shell needs a terminal, and a notebook has none; run `transversal shell` in one"
        )
    for stream in (sys.stdout, sys.stderr):
        stream.flush()
    interactive = _descriptor(sys.stdin) == 0 and os.isatty(0)
    setup = f"TvOpenShell({gap_string(path)}, {str(interactive).lower()});"
    try:
        # -T: after an error or Ctrl-C, back to the prompt and not into a break loop.
        command = [*gap().command(), "-T", "-c", setup]
        return _on_terminal(command) if interactive else _on_pipes([*command, "-q"])
    except (GapFault, OSError) as error:
        raise GapError(f"the shell failed: {error}") from None


def _descriptor(stream: Any) -> int | None:
    try:
        return int(stream.fileno())
    except (AttributeError, OSError, ValueError):
        return None


def _on_pipes(command: list[str]) -> int:
    """Python's streams need not be files: the caller may have redirected them to strings."""
    source, sink = _descriptor(sys.stdin), _descriptor(sys.stdout)
    done = subprocess.run(
        command,
        stdin=source,
        input=(sys.stdin.read() if sys.stdin else "").encode() if source is None else None,
        stdout=subprocess.PIPE if sink is None else sink,
        stderr=subprocess.STDOUT if sink is None else None,
    )
    if sink is None:
        sys.stdout.write(done.stdout.decode(errors="replace"))
    return done.returncode


def _on_terminal(command: list[str]) -> int:
    import pexpect  # noqa: PLC0415 (slow)

    def resize(*_: object) -> None:
        child.setwinsize(*_window())

    def leave(number: int, _: object) -> NoReturn:
        raise SystemExit(128 + number)  # so that the terminal's modes are put back

    def typed(data: bytes) -> bytes:
        if not data:
            raise EOFError
        return data

    # Any: the stubs take it for a text stream, and it carries bytes.
    child: Any = pexpect.spawn(command[0], command[1:], dimensions=_window(), use_poll=True)
    handlers: dict[int, Callable[..., None]] = {signal.SIGWINCH: resize}
    for ending in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(ending) == signal.SIG_DFL:
            handlers[ending] = leave
    try:
        with _handling(handlers), suppress(EOFError):
            child.interact(escape_character=None, input_filter=typed)
        # interact() stops when GAP does, though its last words may be unread.
        with suppress(pexpect.EOF, pexpect.TIMEOUT):
            while True:
                os.write(1, child.read_nonblocking(4096, timeout=0))
    finally:
        child.close(force=True)
    return int(child.exitstatus if child.signalstatus is None else -child.signalstatus)


def _window() -> tuple[int, int]:
    with suppress(OSError):
        columns, lines = os.get_terminal_size(0)
        if columns and lines:
            return lines, columns
    return 24, 80


@contextmanager
def _handling(handlers: dict[int, Callable[..., None]]) -> Iterator[None]:
    """Only the main thread may handle signals. On another, the shell does without."""
    if threading.current_thread() is not threading.main_thread():
        handlers = {}
    previous = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
