"""Handles stored updates: one person's in order, different people's side by side."""

import asyncio
import inspect
import sqlite3
import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from sqlite3 import Connection
from typing import Any

from bot.chat.delivery import Delivery
from bot.chat.lanes import Lanes
from bot.envelopes import Incoming, Outgoing, SetMenu
from bot.errors import Problem, shorten
from bot.handlers.routing import route
from bot.handlers.turn import Call, Deferred, Site, Turn
from bot.markup import compose
from bot.polls.poll import Poll
from bot.storage.records import queues
from bot.storage.records.queues import OutboxRow, Received
from bot.storage.writer import Database, all_or_nothing
from bot.survey.screens import general
from locales import translator_for

MAX_REPLAYS = 5
MAX_SLOW_CALLS = 20  # in one turn
_SlowResults = list[tuple[Call, Callable[[], Any]]]
_Handled = tuple[Turn, list[OutboxRow]]


class Dispatcher:
    """Runs each stored update's handler, and passes its replies on for delivery."""

    def __init__(
        self, tasks: asyncio.TaskGroup, database: Database, delivery: Delivery, site: Site
    ) -> None:
        self._database, self._delivery, self._site = database, delivery, site
        self._slow_calls = SlowCalls()
        self._replaying_alone = asyncio.Lock()
        self.lanes: Lanes[Received] = Lanes(tasks, self._handle)

    def add(self, updates: Iterable[Received]) -> None:
        """Begin to handle updates that are stored."""
        for received in updates:
            self.lanes.add(received.update.chat, received)

    async def _handle(self, received: Received) -> None:
        await self._delivery.wait_for_room(received.update.chat)
        if self._delivery.taps.is_double(received.update, time.time()):
            await self._run(received, _ignore)
        elif not await (self._replay if received.left_over else self._try)(received):
            await self._run(received, _apologise)

    async def _replay(self, received: Received) -> bool:
        """Handle an update that an earlier run left.

        Those left twice go one at a time: if one of them kills the process, only its count grows.
        """
        replays = await self._database.run(partial(queues.replays, id=received.id))
        if replays >= MAX_REPLAYS:
            self._delivery.faults.report("An update stopped the bot each time and was set aside.")
            return False
        async with self._replaying_alone if replays else nullcontext():
            await self._database.run(partial(queues.count_replay, id=received.id))
            return await self._try(received)

    async def _try(self, received: Received) -> bool:
        return await self._delivery.faults.guard("An update", self._run(received, route))

    async def _run(self, received: Received, handler: Callable[[Turn], None]) -> None:
        results: _SlowResults = []
        work = partial(self._take_turn, received, handler, results)
        while isinstance(outcome := await self._database.run(work), Deferred):
            if len(results) == MAX_SLOW_CALLS:
                raise RuntimeError("turn.slow needs the same function and arguments in each run.")
            results.append((outcome.call, await self._slow_calls.make(outcome.call)))
        turn, replies = outcome
        self._delivery.taps.note_queued(received.update, replies, time.time(), turn.guards_taps)
        self._delivery.add(replies)
        if received.update.tap:
            self._delivery.acknowledge(received.update.chat, received.update.tap, turn.toast)

    def _take_turn(
        self,
        received: Received,
        handler: Callable[[Turn], None],
        results: _SlowResults,
        db: Connection,
    ) -> _Handled | Deferred:
        """Run a handler once. Its change, its replies and "update done" commit together."""
        turn = Turn(db, received.update, self._site, results)
        try:
            with all_or_nothing(db):
                handler(turn)
        except Deferred as deferred:
            return deferred.with_traceback(None)
        except Problem as problem:
            turn = Turn(db, received.update, self._site, results)
            turn.reply(compose(f"⚠ {shorten(str(problem), 2000)}"), as_new=True)
        queues.finish_update(db, received.id)
        outgoing = [_in_topic(message, received.update) for message in turn.outgoing]
        return turn, queues.add_messages(db, outgoing)


def _in_topic(message: Outgoing, update: Incoming) -> Outgoing:
    if update.topic is None or message.chat != update.chat or isinstance(message, SetMenu):
        return message
    return replace(message, topic=update.topic)


def _ignore(turn: Turn) -> None:
    """Leave everything as it is. The update is still marked as done, and its tap acknowledged."""


def _apologise(turn: Turn) -> None:
    """Tell the person of a fault, reading nothing stored, which may be what is broken."""
    translator = translator_for(turn.update.language)
    turn.reply(general.plain(general.FAULT, translator))


class SlowCalls:
    """A thread for each kind of call, so that one poll's long search holds up no other poll."""

    def __init__(self) -> None:
        self._threads: dict[Hashable, ThreadPoolExecutor] = {}
        self._pending: Counter[Hashable] = Counter()

    async def make(self, call: Call) -> Callable[[], Any]:
        """Make a call, and return a function that gives its result or raises its error."""
        function, args, kwargs = call
        bound = partial(function, *args, **kwargs)
        made: asyncio.Future[Any]
        if inspect.iscoroutinefunction(function):
            made = asyncio.ensure_future(bound())
        else:
            kind = (function, *(arg.code for arg in args if isinstance(arg, Poll)))
            made = asyncio.ensure_future(self._on_thread(kind, bound))
        await asyncio.gather(made, return_exceptions=True)
        return made.result

    async def _on_thread(self, kind: Hashable, call: Callable[[], Any]) -> Any:
        if kind not in self._threads:
            self._threads[kind] = ThreadPoolExecutor(1)
        self._pending[kind] += 1
        try:
            return await asyncio.wrap_future(self._threads[kind].submit(_call, call))
        finally:
            self._pending[kind] -= 1
            if not self._pending[kind]:
                del self._pending[kind]
                self._threads.pop(kind).shutdown(wait=False)


def _call(call: Callable[[], Any]) -> Any:
    try:
        return call()
    except (sqlite3.Error, StopIteration) as error:
        # Raised in a handler, an SQLite error would look like trouble with the writer's own disk.
        # A future cannot hold a StopIteration.
        raise RuntimeError("A slow call failed.") from error
