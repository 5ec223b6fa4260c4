"""Takes updates in, by polling or by webhook. Telegram hears of one only after it is on disk."""

import asyncio
import logging
import math
import time
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from pydantic import ValidationError
from telegram import Bot, WebhookInfo
from telegram.error import BadRequest, Conflict, NetworkError, RetryAfter, TelegramError, TimedOut

from bot.chat.client import READ_SECONDS, retry
from bot.chat.dispatch import Dispatcher
from bot.chat.faults import Faults
from bot.chat.updates import ALLOWED_UPDATES, read_update
from bot.errors import Problem
from bot.runtime.health import Health
from bot.runtime.logs import ThrottledLog
from bot.runtime.presence import Presence
from bot.storage.records import queues
from bot.storage.records.queues import Arrival
from bot.storage.writer import Database

log = logging.getLogger(__name__)
T = TypeVar("T")
MAX_PER_CHAT = 100
MAX_PENDING = 10_000
POLL_SECONDS = 20
WATCH_SECONDS = 20
NEWCOMER_SECONDS = 10
RIVAL_SECONDS = 3.5  # two programs that keep polling cut each other off every 3 seconds
_RESEND_SECONDS = 120  # Telegram's longest pause between two tries to post an update
_WEBHOOK_CONNECTIONS = 100  # the most that Telegram allows
_FOREIGN_WEBHOOK = (
    "Telegram sends this bot's updates to another webhook. Stop the program that set it, "
    "then run `budgetpoll run --take-over`."
)
_RIVAL_POLLS = (
    "Another program with this bot's token is asking for its updates, and may get some of them. "
    "Stop it. If you cannot find it, get a new token from @BotFather."
)
_RIVAL_WEBHOOK = (
    "Another program with this bot's token has set a webhook, and gets all the updates. "
    "Stop it. If the webhook stays, start this bot again with `budgetpoll run --take-over`."
)
_WEBHOOK_REMOVED = "Another program with this bot's token removed the webhook. It is set again."


class Intake:
    """Stores updates, and passes them on to be handled."""

    def __init__(
        self, database: Database, dispatcher: Dispatcher, presence: Presence, faults: Faults
    ) -> None:
        self._database, self._dispatcher, self._faults = database, dispatcher, faults
        self.presence = presence
        self._warn = ThrottledLog(log)

    async def accept(self, updates: Iterable[dict[str, Any]]) -> None:
        """Take in updates as Telegram sent them. Returns once they are stored."""
        now = time.time()
        arrivals = [arrival for update in updates if (arrival := self._read(update, now))]
        while self._dispatcher.lanes.size >= MAX_PENDING or self._database.stalled:
            await asyncio.sleep(0.1)  # the rest waits at Telegram
        self.presence.mark()  # an absence is made up for before what waited through it is handled
        if arrivals := self._without_floods(arrivals):
            stored = self._database.run(partial(queues.store_updates, arrivals=arrivals))
            stored.add_done_callback(self._dispatch)
            # Shielded: what is stored must be handled, even if its sender has hung up.
            await asyncio.shield(stored)

    def _dispatch(self, stored: "asyncio.Future[list[queues.Received]]") -> None:
        if not stored.cancelled() and stored.exception() is None:
            self._dispatcher.add(stored.result())

    def _read(self, update: dict[str, Any], now: float) -> Arrival | None:
        try:
            return read_update(update, now)
        except ValidationError as error:
            self._faults.report("An update could not be read and was set aside.", error)
            return None

    def _without_floods(self, arrivals: list[Arrival]) -> list[Arrival]:
        """Drop a chat's excess updates. Refused, they would hold back everybody's."""
        kept, added = [], Counter[int]()
        for arrival in arrivals:
            chat = arrival.update.chat
            if len(self._dispatcher.lanes.waiting(chat)) + added[chat] < MAX_PER_CHAT:
                added[chat] += 1
                kept.append(arrival)
            else:
                self._warn("A chat floods the bot. Its newest updates are being dropped.")
        return kept


class Polling:
    """Fetches updates from Telegram."""

    def __init__(self, bot: Bot, intake: Intake, health: Health, faults: Faults) -> None:
        self._bot, self._intake, self._health, self._faults = bot, intake, health, faults
        self._offset: int | None = None
        self._new_until = time.monotonic() + NEWCOMER_SECONDS
        self._has_served = False
        self._conflict_at = -math.inf

    async def run(self) -> None:
        """Ask Telegram for updates, until cancelled."""
        while True:
            try:
                updates = await retry(self._fetch, self._health.floods, "everyone")
            except Conflict as conflict:
                await self._on_conflict(conflict)
                continue
            await self._intake.accept(updates)
            self._health.note_contact()
            if updates:
                self._has_served = True
                self._offset = max(update["update_id"] for update in updates) + 1

    async def _fetch(self) -> list[dict[str, Any]]:
        presence, began = self._intake.presence, time.monotonic()
        # An offset is used once. Kept, it would hide updates whose ids begin again lower.
        offset, self._offset = self._offset, None
        wait = 0 if presence.is_cut_off else POLL_SECONDS  # to learn at once that Telegram is back
        asked = {"offset": offset, "timeout": wait, "allowed_updates": ALLOWED_UPDATES}
        try:
            updates: list[dict[str, Any]] = await self._bot.do_api_request(
                "getUpdates", asked, read_timeout=wait + READ_SECONDS
            )
        except (NetworkError, RetryAfter) as error:
            presence.cut_off(time.monotonic() - began if isinstance(error, TimedOut) else 0)
            raise
        presence.reconnect()
        return updates

    async def _on_conflict(self, conflict: Conflict) -> None:
        """Meet a rival program: give way if just started, and otherwise warn and stay."""
        now = time.monotonic()
        is_new = now < self._new_until
        if "webhook" in conflict.message.lower():
            if is_new and not self._has_served:
                raise Problem(_FOREIGN_WEBHOOK) from None
            self._faults.warn(_RIVAL_WEBHOOK)
            await asyncio.sleep(WATCH_SECONDS)
            return
        if is_new:
            # A second copy can snatch updates too. It is known by a rival that does not go away.
            if not self._has_served or now - self._conflict_at < RIVAL_SECONDS:
                raise Problem(
                    "Another program is already running with this token. Stop it first."
                ) from None
            self._conflict_at, self._new_until = now, now + NEWCOMER_SECONDS
        self._faults.warn(_RIVAL_POLLS)


class Webhook:
    """Has Telegram post updates to the web server."""

    def __init__(self, bot: Bot, url: str, secret: str, health: Health, faults: Faults) -> None:
        self._bot, self._url, self._secret = bot, url, secret
        self._health, self._faults = health, faults
        self._warn = ThrottledLog(log)

    async def run(self) -> None:
        """Set the webhook, then watch that it stays this bot's and that Telegram gets through."""
        if (await self._retry(self._bot.get_webhook_info)).url not in ("", self._url):
            raise Problem(_FOREIGN_WEBHOOK)
        await self._set()
        while True:
            await self._check(await self._retry(self._bot.get_webhook_info))
            await asyncio.sleep(WATCH_SECONDS)

    async def release(self) -> None:
        """Remove the webhook, so that the next start may poll. Telegram keeps the updates."""
        with suppress(TelegramError):
            if (await self._bot.get_webhook_info()).url == self._url:
                await self._bot.delete_webhook()

    async def _set(self) -> None:
        set_webhook = partial(
            self._bot.set_webhook,
            self._url,
            max_connections=_WEBHOOK_CONNECTIONS,
            allowed_updates=ALLOWED_UPDATES,
            secret_token=self._secret,
        )
        try:
            await self._retry(set_webhook)
        except BadRequest as error:
            raise Problem(
                f"Telegram refused the webhook ({error.message}). Check BUDGETPOLL_PUBLIC_URL."
            ) from None

    async def _check(self, info: WebhookInfo) -> None:
        failed_at = info.last_error_date.timestamp() if info.last_error_date else 0
        if not info.url:
            await self._set()
            self._faults.warn(_WEBHOOK_REMOVED)
        elif info.url != self._url:
            self._faults.warn(_RIVAL_WEBHOOK)
        elif info.pending_update_count and time.time() - failed_at < _RESEND_SECONDS:
            self._warn(f"Telegram cannot post to the webhook ({info.last_error_message}).")
        else:
            self._health.note_contact()

    def _retry(self, call: Callable[[], Awaitable[T]]) -> Awaitable[T]:
        return retry(call, self._health.floods, "everyone")
