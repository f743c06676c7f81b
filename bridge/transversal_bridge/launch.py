"""Starts GAP the fastest way that works: from the cache, filling the cache, or without it."""

import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .faults import GapDied, GapFault, GapTimeout
from .installation import base_command, gap_string, load_package
from .process import Patience, Process
from .workspace import Workspace

# A restore takes a fraction of a second. One that takes this long is stuck on a bad file.
_RESTORE_SECONDS = 60
# After a restore GAP would read every installed package's description again. That is much of
# the start-up time, and it forgets our package, which is not in one of GAP's own folders.
_KEEP_PACKAGE_LIST = (
    "GAPInfo.PostRestoreFuncs := Filtered(GAPInfo.PostRestoreFuncs, f -> f <> AutoloadPackages);"
)


def standalone_command(library: Path) -> list[str]:
    command = base_command()
    workspace = Workspace(Path(command[0]), library)
    return command + (["-L", str(workspace.path)] if workspace.usable() else load_package(library))


class Launch:
    """A GAP that begins starting at once; `finish` waits until it is ready."""

    def __init__(self, library: Path) -> None:
        if not (library / "PackageInfo.g").is_file():
            raise GapFault(f"{library} is not a GAP package: it has no PackageInfo.g")
        # Left in a break loop, GAP would carry on and might exit with status 0.
        command = [*base_command(), "-q", "--quitonbreak"]
        self._workspace = Workspace(Path(command[0]), library)
        self._draft: Path | None = None
        self._restoring = False
        self._ready = False
        self._commands = self._ways(command, library)
        try:
            self.process = Process(next(self._commands))
        except BaseException:
            self._discard_draft()
            raise

    def _ways(self, command: list[str], library: Path) -> Iterator[list[str]]:
        if self._workspace.usable():
            self._restoring = True
            yield [*command, "-L", str(self._workspace.path)]
            self._restoring = False
        command = command + load_package(library)
        self._draft = self._workspace.new_draft()
        if self._draft is not None:
            save = f"if SaveWorkspace({gap_string(self._draft)}) <> true then ForceQuitGap(1); fi;"
            yield [*command, "-c", _KEEP_PACKAGE_LIST, "-c", save]
            self._discard_draft()
        yield command

    def finish(self, patience: Patience) -> None:
        """Waits until GAP is ready.

        After `GapTimeout` GAP goes on starting. Otherwise, calls with short deadlines would never
        get it.
        """
        while not self._ready:
            try:
                self._await_greeting(patience)
            except GapDied as death:
                command = next(self._commands, None)
                if command is None:
                    raise GapFault(f"GAP could not start. {death}") from None
                self.process = Process(command)
                continue
            # GAP skips what it cannot parse and reads on, which must not be cached.
            if "Syntax error" in (printed := self.process.printed):
                raise GapFault(f"the GAP package did not load:\n{printed}")
            if self._draft is not None:
                self._workspace.publish(self._draft)
            self._ready = True

    def _await_greeting(self, patience: Patience) -> None:
        stuck = time.monotonic() + _RESTORE_SECONDS
        if self._restoring and (patience.deadline is None or stuck < patience.deadline):
            patience = patience._replace(deadline=stuck)
        try:
            self.process.receive(patience)
        except GapTimeout:
            if not self._restoring or time.monotonic() < stuck:
                raise
            self.process.kill()
            raise GapDied(1, "the workspace did not load") from None

    def abandon(self) -> None:
        self.process.kill()
        self._discard_draft()

    def _discard_draft(self) -> None:
        if self._draft is not None:
            with suppress(OSError):
                self._draft.unlink()
            self._draft = None
