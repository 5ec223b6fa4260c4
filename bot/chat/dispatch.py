"""Handles stored updates: one person's in order, different people's side by side."""

import asyncio
import inspect
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from functools import partial
from sqlite3 import Connection
from typing import Any

from bot.chat.delivery import Delivery
from bot.chat.lanes import Lanes
from bot.chat.routing import route
from bot.problem import Problem, shorten
from bot.screen import compose
from bot.storage import inbox, outbox
from bot.storage.database import Database, all_or_nothing
from bot.storage.inbox import Received
from bot.storage.outbox import Owed
from bot.survey.screens import general
from bot.turn import Call, Deferred, Site, Turn
from locales import DEFAULT_LANGUAGE, choose_language, languages, translator

MAX_REPLAYS = 10  # an update that is still there after so many starts is what ends the process
_Results = list[tuple[Call, Callable[[], Any]]]
_Handled = tuple[list[Owed], str | None]


class Dispatcher:
    def __init__(
        self,
        tasks: asyncio.TaskGroup,
        database: Database,
        delivery: Delivery,
        site: Site,
        threads: Executor,
    ) -> None:
        self._database, self._delivery, self._site, self._threads = (
            database,
            delivery,
            site,
            threads,
        )
        self.lanes: Lanes[Received] = Lanes(tasks, self._handle)

    def add(self, updates: Iterable[Received]) -> None:
        for received in updates:
            self.lanes.add(received.update.chat, received)

    async def _handle(self, received: Received) -> None:
        faults = self._delivery.faults
        await self._delivery.room_in(received.update.chat)
        if received.replays > MAX_REPLAYS:
            faults.report("An update was unfinished after many restarts and was set aside.")
        elif await faults.guard("An update", self._run(received, route)):
            return
        await self._run(received, _apologise)

    async def _run(self, received: Received, handler: Callable[[Turn], None]) -> None:
        results: _Results = []
        work = partial(self._take_turn, received, handler, results)
        while isinstance(outcome := await self._database.run(work), Deferred):
            results.append((outcome.call, await self._make(outcome.call)))
        owed, toast = outcome
        self._delivery.add(owed)
        if received.update.tap:
            self._delivery.acknowledge(received.update.tap, toast)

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

    async def _make(self, call: Call) -> Callable[[], Any]:
        """Returns what gives the call's result, or raises its error, inside the handler."""
        function, args, kwargs = call
        bound = partial(function, *args, **kwargs)
        made: asyncio.Future[Any]
        if inspect.iscoroutinefunction(function):
            made = asyncio.ensure_future(bound())
        else:
            made = asyncio.get_running_loop().run_in_executor(self._threads, bound)
        await asyncio.gather(made, return_exceptions=True)
        return made.result


def _apologise(turn: Turn) -> None:
    """Reads nothing stored, which may be what is broken."""
    words = translator(choose_language([turn.update.language], languages(), DEFAULT_LANGUAGE))
    turn.reply(general.plain(general.FAULT, words))
