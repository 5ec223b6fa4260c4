"""The chat's parts, wired together for as long as the bot runs."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Executor
from contextlib import asynccontextmanager, suppress
from sqlite3 import Connection

from telegram import Bot
from telegram.error import TelegramError

from bot.admin import registry
from bot.chat.delivery import Delivery
from bot.chat.dispatch import Dispatcher
from bot.chat.intake import Intake
from bot.chat.pacing import Pacer
from bot.chat.retrying import persist
from bot.chat.sending import Sender
from bot.chat.sources import Polling, keep_webhook
from bot.chat.transport import AiohttpRequest, make_bot
from bot.messages import SetMenu
from bot.participants import reminders
from bot.settings import Settings
from bot.storage import entries, inbox, outbox
from bot.storage.database import Database
from bot.turn import Site

UPKEEP_SECONDS = 5
UPKEEPS_PER_LOG = 12
_PARTING_SECONDS = 2


@asynccontextmanager
async def connected(settings: Settings) -> AsyncIterator[Bot]:
    """Keeps trying while Telegram is down."""
    bot = make_bot(settings.require_token(), settings.api_url, AiohttpRequest())
    try:
        await persist(bot.initialize)
        yield bot
    finally:
        await bot.shutdown()


class Chat:
    def __init__(
        self,
        tasks: asyncio.TaskGroup,
        bot: Bot,
        database: Database,
        settings: Settings,
        threads: Executor,
    ) -> None:
        self._tasks, self._bot, self._database = tasks, bot, database
        self._sender = Sender(bot)
        self.site = Site(
            bot.username,
            settings.admins,
            settings.db.resolve(),
            settings.web_url,
            self._sender.download,
        )
        self._delivery = Delivery(tasks, database, self._sender, self.site)
        self._dispatcher = Dispatcher(tasks, database, self._delivery, self.site, threads)
        self.intake = Intake(bot, database, self._dispatcher, self._delivery.faults)

    async def resume(self) -> None:
        """Pick up what the last run left: screens that are owed, then updates not handled."""
        self._delivery.add(await self._database.run(outbox.replies))
        self._delivery.add(await self._database.run(self._queue_menus))
        self._dispatcher.add(await self._database.run(inbox.replay))

    async def receive(
        self, beat: Callable[[], None], webhook: tuple[str, str] | None, take_over: bool
    ) -> None:
        """Everything that brings new work. Runs until it is cancelled."""
        if take_over:
            await persist(self._bot.delete_webhook)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._delivery.faults.guard("The menu", self._sender.publish_menus()))
            tasks.create_task(Pacer(self._database, self._sender, self._delivery).run(self._tasks))
            tasks.create_task(self._keep_up())
            if webhook:
                tasks.create_task(keep_webhook(self._bot, *webhook, beat))
            else:
                tasks.create_task(Polling(self._bot, self.intake, beat).run())

    async def release_webhook(self) -> None:
        """So that the next start may poll. Telegram keeps the updates meanwhile."""
        with suppress(TelegramError):
            await self._bot.delete_webhook(read_timeout=_PARTING_SECONDS)

    async def drain(self) -> None:
        while True:
            await self._database.run(lambda db: None)  # behind all that is waiting to be written
            if not (self._dispatcher.lanes.size or self._delivery.in_hand):
                return await self._database.run(lambda db: None)
            await asyncio.sleep(0.02)

    def _queue_menus(self, db: Connection) -> list[outbox.Owed]:
        return outbox.add(
            db, [SetMenu(chat, registry.menu()) for chat in self.site.researchers(db)]
        )

    async def _keep_up(self) -> None:
        while True:
            for _ in range(UPKEEPS_PER_LOG):
                await self._delivery.faults.guard("Upkeep", self._database.run(_upkeep))
                await asyncio.sleep(UPKEEP_SECONDS)
            await self._database.empty_log()


def _upkeep(db: Connection) -> None:
    now = time.time()
    inbox.prune(db, now)
    entries.prune(db, now)
    reminders.queue_due(db, now)
