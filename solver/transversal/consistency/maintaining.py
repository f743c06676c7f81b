from collections.abc import Callable

from ..errors import ModelError
from ..search.method import Breaker


def maintain(level: object) -> Callable[[Breaker], Breaker]:
    raise ModelError(f"there is no level of consistency {level!r}")
