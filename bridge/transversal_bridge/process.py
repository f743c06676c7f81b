"""One GAP process: its pipes, and the guarantee that it ends when its parent does.

GAP runs in a process group of its own, out of reach of the terminal's Ctrl-C. The group's
leader is a shell that waits on a pipe which only the parent holds. However the parent ends,
the pipe closes and the shell kills the group. Unlike Linux's parent-death signal, this is
portable, reaches GAP behind a wrapper script, and is not tied to the thread that started it.
"""

import fcntl
import os
import select
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from .faults import GapDied, GapFault, GapTimeout

_GUARD = ["/bin/sh", "-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"]
_CHUNK = 1 << 16
_OUTPUT_KEPT = 4000
# A signal delivered to another thread does not wake `poll`, so look up now and then.
_POLL_SECONDS = 0.05

_running: set["Process"] = set()
# Held across a fork, so that every pipe that a child inherits is listed in `_running`.
_descriptors_lock = threading.RLock()


class Patience(NamedTuple):
    """How long a caller waits for GAP."""

    deadline: float | None
    #: Called a few times a second while GAP is silent. It returns False to stop waiting.
    meanwhile: Callable[[], bool] | None = None


class Process:
    """Runs `command`, then the message loop. For one thread at a time."""

    def __init__(self, command: list[str]) -> None:
        self._descriptors: list[int] = []
        self._children: list[subprocess.Popen[bytes]] = []
        self._printed = b""
        with _descriptors_lock:
            _running.add(self)
            try:
                self._spawn(command)
            except BaseException as error:
                self.kill()
                if isinstance(error, OSError):
                    raise GapFault(f"cannot start {command[0]}: {error}") from error
                raise

    def _spawn(self, command: list[str]) -> None:
        lifeline, _ = self._pipe()
        # Our copy of GAP's end stays open, so writing to a dead GAP cannot raise SIGPIPE.
        gap_input, self._requests = self._pipe()
        self._replies, gap_replies = self._pipe()
        self._output, gap_output = self._pipe()
        null = subprocess.DEVNULL
        guard = subprocess.Popen(_GUARD, stdin=lifeline, stdout=null, stderr=null, process_group=0)
        self._children.append(guard)
        self._gap = subprocess.Popen(
            [*command, "-c", f"TvServe({gap_input}, {gap_replies}); ForceQuitGap(0);"],
            stdin=null,
            stdout=gap_output,
            stderr=gap_output,
            pass_fds=(gap_input, gap_replies),
            process_group=guard.pid,
        )
        self._children.append(self._gap)
        for descriptor in (lifeline, gap_replies, gap_output):
            self._descriptors.remove(descriptor)
            os.close(descriptor)
        os.set_blocking(self._requests, False)
        os.set_blocking(self._output, False)
        self._poller = select.poll()
        self._poller.register(self._replies, select.POLLIN)
        self._poller.register(self._output, select.POLLIN)

    def _pipe(self) -> tuple[int, int]:
        for end in os.pipe():
            # If the parent's standard streams are closed, a pipe may get one of their numbers.
            self._descriptors.append(fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3))
            os.close(end)
        return self._descriptors[-2], self._descriptors[-1]

    @property
    def pid(self) -> int | None:
        return self._gap.pid if self._gap.poll() is None else None

    @property
    def printed(self) -> str:
        """The end of what GAP has printed since the last request."""
        self._read_output()
        return self._printed.decode(errors="replace").strip()

    def exchange(self, request: bytes, patience: Patience) -> bytes:
        """Sends a line and returns the next. After any exception the process is out of step."""
        self._printed = b""
        unsent = self._write(memoryview(request))
        if unsent:
            self._poller.register(self._requests, select.POLLOUT)
            while unsent:
                if self._replies in self._wait(patience):
                    raise self._death()
                unsent = self._write(unsent)
            self._poller.unregister(self._requests)
        return self.receive(patience)

    def receive(self, patience: Patience) -> bytes:
        chunks = []
        while True:
            if self._replies in self._wait(patience):
                chunk = os.read(self._replies, _CHUNK)
                if not chunk:
                    raise self._death()
                chunks.append(chunk)
                if chunk.endswith(b"\n"):
                    return b"".join(chunks)

    def _write(self, data: memoryview) -> memoryview:
        try:
            return data[os.write(self._requests, data) :]
        except BlockingIOError:
            return data

    def _wait(self, patience: Patience) -> dict[int, int]:
        seconds = _POLL_SECONDS
        if patience.deadline is not None:
            seconds = min(seconds, patience.deadline - time.monotonic())
            if seconds <= 0:
                raise GapTimeout("GAP did not answer in time")
        ready = dict(self._poller.poll(seconds * 1000))
        if self._output in ready:
            self._read_output()
        if self._replies not in ready and patience.meanwhile and not patience.meanwhile():
            raise GapTimeout("the caller stopped waiting for GAP")
        return ready

    def _read_output(self) -> None:
        with suppress(BlockingIOError):
            self._printed = (self._printed + os.read(self._output, _CHUNK))[-_OUTPUT_KEPT:]

    def _death(self) -> GapDied:
        printed = self.printed
        # Its pipes close a moment before it can be reaped; a kill now could mask its status.
        with suppress(subprocess.TimeoutExpired):
            self._gap.wait(0.2)
        self.kill()
        return GapDied(self._gap.returncode, printed)

    def kill(self) -> None:
        # The guard is reaped only below, so the group's number cannot have been reused.
        if self._children and self._children[0].returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._children[0].pid, signal.SIGKILL)
        with _descriptors_lock:
            self._close_descriptors()
        for child in self._children:
            child.wait()

    def _close_descriptors(self) -> None:
        _running.discard(self)
        while self._descriptors:
            os.close(self._descriptors.pop())

    def _disown(self) -> None:
        for child in self._children:
            child.returncode = 0
        self._close_descriptors()


def _disown_all() -> None:
    global _descriptors_lock
    _descriptors_lock = threading.RLock()
    for process in list(_running):
        process._disown()


os.register_at_fork(
    before=lambda: _descriptors_lock.acquire(),
    after_in_parent=lambda: _descriptors_lock.release(),
    after_in_child=_disown_all,
)
