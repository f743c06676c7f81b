"""The ways a call can fail."""


class GapFault(Exception):
    """GAP reported an error, or could not be kept running."""


class GapTimeout(Exception):
    """The deadline passed first. Not a `GapFault`: nothing is wrong with the request."""


class GapDied(Exception):
    """The process ended. The client turns this into a restart or a `GapFault`."""

    def __init__(self, status: int, output: str) -> None:
        ending = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        super().__init__(f"GAP {ending}" + (f":\n{output}" if output else ""))
        self.killed = status < 0
