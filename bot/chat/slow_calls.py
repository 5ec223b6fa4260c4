"""Makes the calls that handlers defer, away from the event loop and the database."""

import asyncio
import inspect
import sqlite3
from collections import Counter
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from bot.turn import Call
from strategies import Strategy


class SlowCalls:
    """A thread for each kind of call, so that one poll's long search holds up no other poll."""

    def __init__(self) -> None:
        self._threads: dict[Hashable, ThreadPoolExecutor] = {}
        self._in_hand: Counter[Hashable] = Counter()

    async def make(self, call: Call) -> Callable[[], Any]:
        """Returns what gives the call's result, or raises its error, inside the handler."""
        function, args, kwargs = call
        bound = partial(function, *args, **kwargs)
        made: asyncio.Future[Any]
        if inspect.iscoroutinefunction(function):
            made = asyncio.ensure_future(bound())
        else:
            kind = (function, *(id(arg) for arg in args if isinstance(arg, Strategy)))
            made = asyncio.ensure_future(self._on_thread(kind, bound))
        await asyncio.gather(made, return_exceptions=True)
        return made.result

    async def _on_thread(self, kind: Hashable, call: Callable[[], Any]) -> Any:
        if kind not in self._threads:
            self._threads[kind] = ThreadPoolExecutor(1)
        self._in_hand[kind] += 1
        try:
            return await asyncio.wrap_future(self._threads[kind].submit(_call, call))
        finally:
            self._in_hand[kind] -= 1
            if not self._in_hand[kind]:
                del self._in_hand[kind]
                self._threads.pop(kind).shutdown(wait=False)


def _call(call: Callable[[], Any]) -> Any:
    try:
        return call()
    except (sqlite3.Error, StopIteration) as error:
        # The writer would take the one for its own disk's trouble. No future can hold the other.
        raise RuntimeError("A slow call failed.") from error
