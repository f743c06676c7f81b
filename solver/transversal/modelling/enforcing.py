from ..errors import ModelError
from .snapshot import Snapshot


class Enforcement:
    pass


def enforce(snapshot: Snapshot, level: object, time_limit: float | None) -> Enforcement:
    raise ModelError(f"there is no level of consistency {level!r}")
