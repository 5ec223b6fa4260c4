"""The two ways that updates come: fetched by polling, or posted to a webhook."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import Any

from telegram import Bot, WebhookInfo
from telegram.error import BadRequest, Conflict, TelegramError

from bot.chat.intake import Intake
from bot.chat.retrying import persist
from bot.chat.transport import READ_SECONDS
from bot.chat.updates import ALLOWED_UPDATES
from bot.logs import Seldom
from bot.problem import Problem

log = logging.getLogger(__name__)
POLL_SECONDS = 20
WATCH_SECONDS = 20
NEWCOMER_SECONDS = 10
MAX_CONFLICTS = 5
_CONFLICT_MEMORY_SECONDS = 60
_RESEND_SECONDS = 120  # Telegram's longest pause between two tries to post an update
_WEBHOOK_CONNECTIONS = 100  # the most that Telegram allows
_FOREIGN_WEBHOOK = (
    "Telegram sends this bot's updates to another webhook. Stop the program that set it, "
    "then run `budgetpoll run --take-over`."
)


class Polling:
    def __init__(self, bot: Bot, intake: Intake, beat: Callable[[], None]) -> None:
        self._bot, self._intake, self._beat = bot, intake, beat
        self._offset: int | None = None
        self._new_until = time.monotonic() + NEWCOMER_SECONDS
        self._conflicts: list[float] = []

    async def run(self) -> None:
        while True:
            try:
                updates = await persist(self._fetch)
            except Conflict as conflict:
                self._contend(conflict)
                continue
            await self._intake.accept(updates)
            self._beat()
            if updates:
                self._new_until = 0
                self._offset = max(update["update_id"] for update in updates) + 1

    def _fetch(self) -> Awaitable[list[dict[str, Any]]]:
        # An offset is used once. Kept, it would hide updates whose ids begin again lower.
        offset, self._offset = self._offset, None
        asked = {"offset": offset, "timeout": POLL_SECONDS, "allowed_updates": ALLOWED_UPDATES}
        return self._bot.do_api_request(
            "getUpdates", asked, read_timeout=POLL_SECONDS + READ_SECONDS
        )

    def _contend(self, conflict: Conflict) -> None:
        """Telegram cuts off the earlier poller. The older one tries again, so the newcomer goes."""
        if "webhook" in conflict.message.lower():
            raise Problem(_FOREIGN_WEBHOOK) from None
        now = time.monotonic()
        self._conflicts = [at for at in self._conflicts if now - at < _CONFLICT_MEMORY_SECONDS]
        self._conflicts.append(now)
        if now < self._new_until or len(self._conflicts) > MAX_CONFLICTS:
            raise Problem(
                "Another program is already running with this token. Stop it first."
            ) from None
        log.warning("Another program asked for this bot's updates.")


class Webhook:
    def __init__(self, bot: Bot, url: str, secret: str, beat: Callable[[], None]) -> None:
        self._bot, self._url, self._secret, self._beat = bot, url, secret, beat
        self._warn = Seldom(log)

    async def run(self) -> None:
        """Set the webhook, then watch that it stays this bot's and that Telegram gets through."""
        await self._set()
        while True:
            self._judge(await persist(self._bot.get_webhook_info))
            await asyncio.sleep(WATCH_SECONDS)

    async def release(self) -> None:
        """So that the next start may poll. Telegram keeps the updates meanwhile."""
        with suppress(TelegramError):
            if (await self._bot.get_webhook_info()).url == self._url:
                await self._bot.delete_webhook()

    async def _set(self) -> None:
        if (await persist(self._bot.get_webhook_info)).url not in ("", self._url):
            raise Problem(_FOREIGN_WEBHOOK)
        set_webhook = partial(
            self._bot.set_webhook,
            self._url,
            max_connections=_WEBHOOK_CONNECTIONS,
            allowed_updates=ALLOWED_UPDATES,
            secret_token=self._secret,
        )
        try:
            await persist(set_webhook)
        except BadRequest as error:
            raise Problem(
                f"Telegram refused the webhook ({error.message}). Check BUDGETPOLL_PUBLIC_URL."
            ) from None

    def _judge(self, info: WebhookInfo) -> None:
        if info.url != self._url:
            raise Problem("Another program with this token has taken the webhook. Stop it first.")
        failed_at = info.last_error_date.timestamp() if info.last_error_date else 0
        if info.pending_update_count and time.time() - failed_at < _RESEND_SECONDS:
            self._warn(f"Telegram cannot post to the webhook ({info.last_error_message}).")
        else:
            self._beat()
