"""Which handles one GAP process holds, and in which of its numbered lockers."""

import weakref
from collections.abc import Iterator

from .handle import Handle


class Lockers:
    def __init__(self) -> None:
        self._held: dict[weakref.ref[Handle], int] = {}
        # Filled by the garbage collector, in any thread and at any moment, so it takes no lock.
        self._dropped: list[weakref.ref[Handle]] = []
        self._vacant: list[int] = []

    def missing(self, inputs: dict[int, Handle]) -> Iterator[Handle]:
        """The handles to build, each after its own inputs. Assign each before taking the next."""
        # No recursion: a chain of stabilisers is as long as the search is deep.
        stack = list(inputs.values())
        while stack:
            handle = stack.pop()
            if weakref.ref(handle) not in self._held:
                unbuilt = [h for h in handle.inputs.values() if weakref.ref(h) not in self._held]
                if unbuilt:
                    stack += [handle, *unbuilt]
                else:
                    yield handle

    def references(self, inputs: dict[int, Handle]) -> list[list[int]]:
        return [[at, self._held[weakref.ref(handle)]] for at, handle in inputs.items()]

    def release_dropped(self) -> list[int]:
        freed = []
        while self._dropped:
            freed.append(self._held.pop(self._dropped.pop()))
        self._vacant += freed
        return freed

    def next_vacant(self) -> int:
        return self._vacant[-1] if self._vacant else len(self._held) + 1

    def assign(self, handle: Handle) -> None:
        """Records that the handle's object is now in the locker `next_vacant()`."""
        locker = self._vacant.pop() if self._vacant else len(self._held) + 1
        self._held[weakref.ref(handle, self._dropped.append)] = locker
