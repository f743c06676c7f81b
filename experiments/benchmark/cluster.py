"""Estimates a run on many cores, by timing its real tasks one at a time on a simulated clock."""

from __future__ import annotations

import heapq
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from itertools import count
from typing import Any

import transversal as tv

#: Added to each task, for a scheduler's round trip.
LATENCY = 0.005
#: The search has sent all that it will once it has been quiet for this long.
_QUIET = 0.002


class SimulatedCores(Executor):
    """Hands results back in the order in which that many cores would have finished them."""

    def __init__(self, cores: int) -> None:
        self.now = 0.0
        self._free = [0.0] * cores
        self._submitted: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = (
            queue.SimpleQueue()
        )
        threading.Thread(target=self._serve, daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._submitted.put((future, lambda: fn(*args, **kwargs)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._submitted.put(None)

    def _serve(self) -> None:
        ending: list[tuple[float, int, Future[Any], Any]] = []
        numbers = count()
        while True:
            try:
                task = self._submitted.get(timeout=_QUIET if ending else None)
            except queue.Empty:
                self.now, _, future, result = heapq.heappop(ending)
                future.set_result(result)
                continue
            if task is None:
                return
            start = time.thread_time()
            try:
                result = task[1]()
            except Exception as error:
                task[0].set_exception(error)
                continue
            end = max(self.now, self._free[0]) + time.thread_time() - start + LATENCY
            heapq.heapreplace(self._free, end)
            heapq.heappush(ending, (end, next(numbers), task[0], result))


def estimated_seconds(model: tv.Model, cores: int) -> float:
    with SimulatedCores(cores) as executor:
        model.count(executor=executor, workers=cores)
    return executor.now
