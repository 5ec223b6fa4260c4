"""The chat's parts, wired together for as long as the bot runs."""

import asyncio
import logging
import shlex
import sqlite3
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import partial
from sqlite3 import Connection

from telegram import Bot
from telegram.error import TelegramError

from bot.chat import chores, profile, selftest
from bot.chat.client import make_bot, retry, safe_message
from bot.chat.delivery import Delivery, Pacer
from bot.chat.dispatch import Dispatcher
from bot.chat.receiving import Intake, Polling, Webhook
from bot.chat.sending import Sender
from bot.envelopes import SetMenu, Show
from bot.errors import Problem
from bot.handlers.researcher import table
from bot.handlers.turn import Site
from bot.markup import compose
from bot.runtime.floods import FloodWaits
from bot.runtime.health import Health
from bot.settings import Settings
from bot.storage.copies import backups
from bot.storage.files import Lost, Overwritten
from bot.storage.records import queues, upkeep
from bot.storage.writer import Database

log = logging.getLogger(__name__)


@asynccontextmanager
async def connected(settings: Settings, floods: FloodWaits) -> AsyncIterator[Bot]:
    """A bot that Telegram has answered. Keeps trying while Telegram is down."""
    bot = make_bot(settings.require_token(), settings.api_url)
    try:
        with _explained():
            await retry(bot.initialize, floods, "everyone")
        yield bot
    finally:
        await bot.shutdown()


class ChatApp:
    """Takes updates in, handles them and sends the replies."""

    def __init__(
        self,
        tasks: asyncio.TaskGroup,
        bot: Bot,
        database: Database,
        settings: Settings,
        health: Health,
        webhook: tuple[str, str] | None,
    ) -> None:
        self._tasks, self._bot, self._database = tasks, bot, database
        self._settings, self._floods = settings, health.floods
        self._sender = Sender(bot, health.floods)
        self.site = Site(
            bot.username,
            settings.admins,
            settings.db.resolve(),
            settings.web_url,
            health.floods,
            self._sender.download,
            partial(selftest.try_calls, self._sender),
        )
        self._delivery = Delivery(tasks, database, self._sender, self.site)
        self._dispatcher = Dispatcher(tasks, database, self._delivery, self.site)
        self._pacer = Pacer(database, self._sender, self._delivery)
        self.intake = Intake(
            database, self._dispatcher, self._delivery.presence, self._delivery.faults
        )
        self._source = (
            Webhook(bot, *webhook, health, self._delivery.faults)
            if webhook
            else Polling(bot, self.intake, health, self._delivery.faults)
        )

    async def resume(self) -> None:
        """Pick up what the last run left: replies not sent, then updates not handled."""
        seen_at = await self._database.run(upkeep.last_seen)
        away = time.time() - seen_at if seen_at else 0
        chores.make_up_for_absence(self._database, self._delivery.faults, away)
        self._tasks.create_task(self._delivery.presence.keep_marking())
        await self._delivery.resume()
        self._delivery.add(await self._database.run(self._queue_menus))
        self._dispatcher.add(await self._database.run(queues.unfinished_updates))

    async def receive(self, take_over: bool) -> None:
        """Run everything that brings new work, until cancelled."""
        database, faults = self._database, self._delivery.faults
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._publish_profile())
            tasks.create_task(chores.watch_floods(self._floods, faults))
            tasks.create_task(self._pacer.run(self._tasks))
            tasks.create_task(chores.keep_house(database, self._delivery.presence, faults))
            tasks.create_task(chores.back_up_daily(database, self._settings, faults))
            with _explained():
                if take_over:
                    await retry(self._bot.delete_webhook, self._floods, "everyone")
                await self._source.run()

    async def finish(self) -> None:
        """Wait until the updates and replies that are under way are done."""
        async with asyncio.TaskGroup() as tasks:
            if isinstance(self._source, Webhook):
                tasks.create_task(self._source.release())
            await self._drain()

    async def _drain(self) -> None:
        await self._database.run(lambda db: None)  # waits for updates that are being stored
        while self._dispatcher.lanes.size or self._delivery.pending or self._pacer.pending:
            await asyncio.sleep(0.02)
        await self._database.run(lambda db: None)  # waits for the last removals from the outbox

    async def _publish_profile(self) -> None:
        guard = self._delivery.faults.guard
        await guard("The menu", profile.publish_menus(self._bot, self._floods))
        await guard("The description", profile.publish_descriptions(self._bot, self._floods))

    def _queue_menus(self, db: Connection) -> list[queues.OutboxRow]:
        return queues.add_messages(
            db, [SetMenu(chat, table.menu()) for chat in self.site.researchers(db)]
        )

    async def rescue(self, lost: Lost) -> None:
        """Save what can be saved of a lost database, and tell the owners without its help."""
        copy = None
        if not isinstance(lost, Overwritten):
            folder = self._settings.backup_folder.resolve()
            save = partial(backups.rescue, self.site.database, folder, time.time())
            copy = await self._database.salvage(save)
        news = [
            f"The bot has stopped taking answers: {lost}.",
            f"Every answer that it confirmed is saved in a copy. Stop the bot, run this, and start "
            f"it again:\nbudgetpoll restore {shlex.quote(str(copy))}"
            if copy
            else "No copy could be saved. Stop the bot, run budgetpoll restore FILE with the "
            f"newest backup in {self._settings.backup_folder}, and start it again.",
        ]
        log.error("%s", " ".join(news))
        owners = self.site.admins
        with suppress(sqlite3.Error):
            owners = await self._database.salvage(self.site.owners)
        for owner in owners:
            telling = self._sender.send(Show(owner, compose(f"⚠ {news[0]}", news[1])))
            self._tasks.create_task(self._delivery.faults.guard("A message", telling))


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except TelegramError as error:
        raise Problem(
            f"Telegram refuses this bot ({safe_message(error)}). "
            "Check BUDGETPOLL_TOKEN and BUDGETPOLL_API_URL."
        ) from None
