"""Takes updates in. Telegram hears that one arrived only after it is on disk."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import Any

from pydantic import ValidationError

from bot.chat.dispatch import Dispatcher
from bot.chat.faults import Faults
from bot.chat.updates import read_update
from bot.logs import Seldom
from bot.storage import inbox
from bot.storage.database import Database
from bot.storage.inbox import Arrival

log = logging.getLogger(__name__)
MAX_PER_CHAT = 100
MAX_IN_HAND = 10_000


class Intake:
    def __init__(self, database: Database, dispatcher: Dispatcher, faults: Faults) -> None:
        self._database, self._dispatcher, self._faults = database, dispatcher, faults
        self._warn = Seldom(log)

    async def accept(self, updates: Iterable[dict[str, Any]]) -> None:
        """Returns once the updates are stored."""
        now = time.time()
        arrivals = [arrival for update in updates if (arrival := self._read(update, now))]
        while self._dispatcher.lanes.size >= MAX_IN_HAND or self._database.stalled:
            await asyncio.sleep(0.1)  # the rest waits at Telegram
        if arrivals := self._without_floods(arrivals):
            stored = self._database.run(partial(inbox.store, arrivals=arrivals))
            stored.add_done_callback(self._hand_on)
            # Shielded: what is stored must be handled, even if its sender has hung up.
            await asyncio.shield(stored)

    def _hand_on(self, stored: "asyncio.Future[list[inbox.Received]]") -> None:
        if not stored.cancelled() and stored.exception() is None:
            self._dispatcher.add(stored.result())

    def _read(self, update: dict[str, Any], now: float) -> Arrival | None:
        try:
            return read_update(update, now)
        except ValidationError as error:
            self._faults.report("An update could not be read and was set aside.", error)
            return None

    def _without_floods(self, arrivals: list[Arrival]) -> list[Arrival]:
        """Dropped, not refused: Telegram would hold back everybody's updates behind them."""
        kept, added = [], Counter[int]()
        for arrival in arrivals:
            chat = arrival.update.chat
            if len(self._dispatcher.lanes.waiting(chat)) + added[chat] < MAX_PER_CHAT:
                added[chat] += 1
                kept.append(arrival)
            else:
                self._warn("A chat floods the bot. Its newest updates are being dropped.")
        return kept
