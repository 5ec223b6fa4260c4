"""Empties the outbox: each chat's messages in order, and no chat waiting for another."""

import asyncio
from collections.abc import Iterable
from functools import partial
from sqlite3 import Connection

from bot.chat.faults import Faults
from bot.chat.lanes import Lanes
from bot.chat.reporting import send_report
from bot.chat.sending import Sender
from bot.messages import SendReport, Show
from bot.screen import compose
from bot.storage import outbox
from bot.storage.database import Database
from bot.storage.outbox import Owed
from bot.turn import Site

MAX_BACKLOG = 20
_REPORTS = "reports"  # one lane for all, so that only one is in memory at a time


class Delivery:
    def __init__(
        self, tasks: asyncio.TaskGroup, database: Database, sender: Sender, site: Site
    ) -> None:
        self._database, self._sender, self._site = database, sender, site
        self._lanes: Lanes[Owed] = Lanes(tasks, self._deliver)
        self._acknowledgements: Lanes[tuple[str, str | None]] = Lanes(
            tasks, lambda tap: sender.acknowledge(*tap)
        )
        self.faults = Faults(lambda text: tasks.create_task(self._tell_researchers(text)))

    @property
    def in_hand(self) -> int:
        return self._lanes.size + self._acknowledgements.size

    def add(self, messages: Iterable[Owed]) -> None:
        for owed in messages:
            self._lanes.add(
                _REPORTS if isinstance(owed.message, SendReport) else owed.message.chat, owed
            )

    def acknowledge(self, tap: str, toast: str | None) -> None:
        self._acknowledgements.add(tap, (tap, toast))

    async def room_in(self, chat: int) -> None:
        """Whoever writes faster than Telegram lets the bot reply waits here, alone."""
        while len(self._lanes.waiting(chat)) >= MAX_BACKLOG:
            await asyncio.sleep(0.2)

    async def _deliver(self, owed: Owed) -> None:
        message = owed.message
        if not isinstance(message, SendReport):
            await self.faults.guard(
                "A message", self._sender.send(message, partial(self._wanted, owed))
            )
        elif await self._database.run(partial(outbox.is_owed, id=owed.id)):
            await send_report(message, self._sender, self._site.database, self.faults)
        # Not awaited: if a crash undoes it, the message only comes once more.
        self._database.run(partial(outbox.remove, id=owed.id))

    async def _wanted(self, owed: Owed) -> bool:
        """An edit is not, once another of the same message waits right behind it."""
        lane, message = self._lanes.waiting(owed.message.chat), owed.message
        if len(lane) < 2 or not isinstance(message, Show) or message.edit is None:
            return True
        following = lane[1].message
        return not (isinstance(following, Show) and following.edit == message.edit)

    async def _tell_researchers(self, text: str) -> None:
        def queue(db: Connection) -> list[Owed]:
            return outbox.add(
                db, [Show(chat, compose(text)) for chat in self._site.researchers(db)]
            )

        self.add(await self._database.run(queue))
