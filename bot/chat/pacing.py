"""Sends invitations and reminders slowly enough for Telegram, and shows how far it has come."""

import asyncio
import time
from functools import partial
from sqlite3 import Connection

from bot.admin.experiments import progress
from bot.chat.delivery import Delivery
from bot.chat.sending import Sender
from bot.messages import Show
from bot.storage import broadcasts, outbox
from bot.storage.database import Database
from bot.storage.outbox import Owed

PER_SECOND = 20  # Telegram allows about 30
IDLE_SECONDS = 0.5
PROGRESS_SECONDS = 3


class Pacer:
    def __init__(self, database: Database, sender: Sender, delivery: Delivery) -> None:
        self._database, self._sender, self._delivery = database, sender, delivery
        self._slots = asyncio.Semaphore(PER_SECOND)  # so that an outage ends in no burst
        self._progress_at = time.monotonic()
        self.in_hand = 0

    async def run(self, tasks: asyncio.TaskGroup) -> None:
        after = 0
        while True:
            owed = await self._database.run(partial(outbox.next_paced, after=after))
            if owed:
                after = owed.id
                await self._slots.acquire()
                self.in_hand += 1
                tasks.create_task(self._send(owed))
            await asyncio.sleep(1 / PER_SECOND if owed else IDLE_SECONDS)

    async def _send(self, owed: Owed) -> None:
        message_ids = []

        async def send() -> None:
            assert isinstance(owed.message, Show)
            wanted = partial(self._database.run, partial(outbox.is_owed, id=owed.id))
            message_ids.append(await self._sender.send(owed.message, wanted))

        await self._delivery.faults.guard("An invitation or reminder", send())
        if due := time.monotonic() - self._progress_at > PROGRESS_SECONDS:
            self._progress_at = time.monotonic()
        self._delivery.add(await self._database.run(partial(_settle, owed, any(message_ids), due)))
        self.in_hand -= 1
        self._slots.release()


def _settle(owed: Owed, sent: bool, progress_due: bool, db: Connection) -> list[Owed]:
    outbox.remove(db, owed.id)
    if owed.broadcast is None:
        return []
    if sent:
        broadcasts.count_sent(db, owed.broadcast)
    broadcast = broadcasts.get(db, owed.broadcast)
    if broadcast is None or (broadcast.waiting and not (progress_due and broadcast.message)):
        return []
    return outbox.add(db, [Show(broadcast.chat, progress(broadcast), broadcast.message)])
