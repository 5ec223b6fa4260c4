"""The two ways that updates come: fetched by polling, or posted to a webhook."""

import asyncio
import time
import warnings
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from telegram import Bot
from telegram.error import BadRequest, Conflict
from telegram.warnings import PTBUserWarning

from bot.chat.intake import Intake
from bot.chat.retrying import persist
from bot.chat.transport import READ_SECONDS
from bot.chat.updates import ALLOWED_UPDATES
from bot.problem import Problem

POLL_SECONDS = 20
WATCH_SECONDS = 20
MAX_CONFLICTS = 5
_CONFLICT_MEMORY_SECONDS = 60
_FOREIGN_WEBHOOK = (
    "Telegram sends this bot's updates to another webhook. Stop the program that set it, "
    "then run `budgetpoll run --take-over`."
)
# Raw updates are asked for on purpose: Bot.get_updates fails a whole batch for one it cannot read.
warnings.filterwarnings("ignore", "Please use 'Bot.getUpdates'", PTBUserWarning)


class Polling:
    def __init__(self, bot: Bot, intake: Intake, beat: Callable[[], None]) -> None:
        self._bot, self._intake, self._beat = bot, intake, beat
        self._offset: int | None = None
        self._began = time.monotonic()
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
        if len(self._conflicts) > min(2 * (self._conflicts[0] - self._began), MAX_CONFLICTS):
            raise Problem(
                "Another program is already running with this token. Stop it first."
            ) from None


async def keep_webhook(bot: Bot, url: str, secret: str, beat: Callable[[], None]) -> None:
    """Set the webhook, then watch that it stays this bot's and that Telegram gets through."""
    if (await persist(bot.get_webhook_info)).url not in ("", url):
        raise Problem(_FOREIGN_WEBHOOK)
    try:
        await persist(
            partial(bot.set_webhook, url, allowed_updates=ALLOWED_UPDATES, secret_token=secret)
        )
    except BadRequest as error:
        raise Problem(
            f"Telegram refused the webhook ({error.message}). Check BUDGETPOLL_PUBLIC_URL."
        ) from None
    while True:
        info = await persist(bot.get_webhook_info)
        if info.url != url:
            raise Problem("Another program with this token has taken the webhook. Stop it first.")
        failed_at = info.last_error_date.timestamp() if info.last_error_date else 0
        if not (info.pending_update_count and time.time() - failed_at < 6 * WATCH_SECONDS):
            beat()
        await asyncio.sleep(WATCH_SECONDS)
