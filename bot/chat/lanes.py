"""Work in order within a key, and side by side across keys. An idle key costs nothing."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Hashable, Sequence
from typing import Generic, TypeVar

T = TypeVar("T")


class Lanes(Generic[T]):
    def __init__(self, tasks: asyncio.TaskGroup, work: Callable[[T], Awaitable[object]]) -> None:
        self._tasks = tasks
        self._work = work
        self._lanes: dict[Hashable, deque[T]] = {}
        self.size = 0

    def add(self, key: Hashable, item: T) -> None:
        if key not in self._lanes:
            self._lanes[key] = deque()
            self._tasks.create_task(self._run(key))
        self._lanes[key].append(item)
        self.size += 1

    def waiting(self, key: Hashable) -> Sequence[T]:
        """The item in hand, then those behind it."""
        return self._lanes.get(key, ())

    async def _run(self, key: Hashable) -> None:
        lane = self._lanes[key]
        while lane:
            await self._work(lane[0])
            lane.popleft()
            self.size -= 1
        del self._lanes[key]
