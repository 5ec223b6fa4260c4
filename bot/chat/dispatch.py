"""Handles stored updates: one person's in order, different people's side by side."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import partial
from sqlite3 import Connection
from typing import Any

from bot.chat.delivery import Delivery
from bot.chat.lanes import Lanes
from bot.chat.routing import route
from bot.chat.slow_calls import SlowCalls
from bot.problem import Problem, shorten
from bot.screen import compose
from bot.storage import inbox, outbox
from bot.storage.database import Database, all_or_nothing
from bot.storage.inbox import Received
from bot.storage.outbox import Owed
from bot.survey.screens import general
from bot.turn import Call, Deferred, Site, Turn
from locales import translator_for

MAX_REPLAYS = 5
_Results = list[tuple[Call, Callable[[], Any]]]
_Handled = tuple[list[Owed], str | None]


class Dispatcher:
    def __init__(
        self, tasks: asyncio.TaskGroup, database: Database, delivery: Delivery, site: Site
    ) -> None:
        self._database, self._delivery, self._site = database, delivery, site
        self._slow_calls = SlowCalls()
        self._one_suspect = asyncio.Lock()
        self.lanes: Lanes[Received] = Lanes(tasks, self._handle)

    def add(self, updates: Iterable[Received]) -> None:
        for received in updates:
            self.lanes.add(received.update.chat, received)

    async def _handle(self, received: Received) -> None:
        await self._delivery.room_in(received.update.chat)
        if not await (self._replay if received.left_over else self._try)(received):
            await self._run(received, _apologise)

    async def _replay(self, received: Received) -> bool:
        """After a second crash, one at a time, so that the blame falls on its cause alone."""
        replays = await self._database.run(partial(inbox.replays, id=received.id))
        if replays >= MAX_REPLAYS:
            self._delivery.faults.report("An update stopped the bot each time and was set aside.")
            return False
        async with self._one_suspect if replays else nullcontext():
            await self._database.run(partial(inbox.count_replay, id=received.id))
            return await self._try(received)

    async def _try(self, received: Received) -> bool:
        return await self._delivery.faults.guard("An update", self._run(received, route))

    async def _run(self, received: Received, handler: Callable[[Turn], None]) -> None:
        results: _Results = []
        work = partial(self._take_turn, received, handler, results)
        while isinstance(outcome := await self._database.run(work), Deferred):
            results.append((outcome.call, await self._slow_calls.make(outcome.call)))
        owed, toast = outcome
        self._delivery.add(owed)
        if received.update.tap:
            self._delivery.acknowledge(received.update.chat, received.update.tap, toast)

    def _take_turn(
        self, received: Received, handler: Callable[[Turn], None], results: _Results, db: Connection
    ) -> _Handled | Deferred:
        """The change, the replies that it earns and "update done" commit together."""
        turn = Turn(db, received.update, self._site, results)
        try:
            with all_or_nothing(db):
                handler(turn)
        except Deferred as deferred:
            return deferred.with_traceback(None)
        except Problem as problem:
            turn = Turn(db, received.update, self._site, results)
            turn.reply(compose(f"⚠ {shorten(str(problem), 2000)}"))
        inbox.finish(db, received.id)
        return outbox.add(db, turn.outgoing), turn.toast


def _apologise(turn: Turn) -> None:
    """Reads nothing stored, which may be what is broken."""
    words = translator_for(turn.update.language)
    turn.reply(general.plain(general.FAULT, words))
