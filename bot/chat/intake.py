"""Takes updates in. Telegram hears that one arrived only after it is on disk."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import Any

from telegram import Bot, Update

from bot.chat.dispatch import Dispatcher
from bot.chat.faults import Faults
from bot.chat.updates import read_update
from bot.storage import inbox
from bot.storage.database import Database
from bot.storage.inbox import Arrival

log = logging.getLogger(__name__)
MAX_PER_CHAT = 100
MAX_IN_HAND = 10_000


class Intake:
    def __init__(
        self, bot: Bot, database: Database, dispatcher: Dispatcher, faults: Faults
    ) -> None:
        self._bot, self._database, self._dispatcher, self._faults = (
            bot,
            database,
            dispatcher,
            faults,
        )

    async def accept(self, updates: Iterable[dict[str, Any]]) -> None:
        """Returns once the updates are stored."""
        while self._dispatcher.lanes.size >= MAX_IN_HAND:  # the rest waits at Telegram
            await asyncio.sleep(0.1)
        arrivals: list[Arrival] = []
        for update in updates:
            await self._faults.guard("Reading an update", self._read(update, arrivals))
        if arrivals := self._without_floods(arrivals):
            stored = self._database.run(partial(inbox.store, arrivals=arrivals))
            stored.add_done_callback(self._hand_on)
            # Shielded: what is stored must be handled, even if its sender has hung up.
            await asyncio.shield(stored)

    def _hand_on(self, stored: "asyncio.Future[list[inbox.Received]]") -> None:
        if not stored.cancelled() and stored.exception() is None:
            self._dispatcher.add(stored.result())

    async def _read(self, update: dict[str, Any], arrivals: list[Arrival]) -> None:
        if arrival := read_update(Update.de_json(update, self._bot), time.time()):
            arrivals.append(arrival)

    def _without_floods(self, arrivals: list[Arrival]) -> list[Arrival]:
        kept, added = [], Counter[int]()
        for arrival in arrivals:
            chat = arrival.update.chat
            if len(self._dispatcher.lanes.waiting(chat)) + added[chat] < MAX_PER_CHAT:
                added[chat] += 1
                kept.append(arrival)
        if dropped := len(arrivals) - len(kept):
            log.warning("Dropped %d updates from a chat that floods the bot.", dropped)
        return kept
