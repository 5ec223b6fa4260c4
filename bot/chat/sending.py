"""Gets a message to Telegram or a file from it, trying for as long as that makes sense."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from telegram import Bot, BotCommandScopeChat, File
from telegram.constants import ParseMode
from telegram.error import BadRequest, ChatMigrated, Forbidden, TelegramError

from bot.chat.client import NotSent, TokenRejected, is_passing, retry, says
from bot.chat.memory import Pictures, Sent
from bot.chat.showing import Attempt, Presenter
from bot.chat.uploads import Uploads
from bot.envelopes import SendFile, SetMenu, Show
from bot.errors import Problem, shorten
from bot.markup import telegram_length
from bot.runtime.floods import FloodWaits

DOWNLOAD_SECONDS = 30
CARD_TRIES = 3  # then the list is sent: uploads may fail where text gets through
MAX_LONE_FAILURES = 20
MAX_TOAST = 200
GROUP_SECONDS = 60  # between two messages to a group, which all only point to the private chat
_NO_SUCH_CHAT = ("chat not found", "user not found", "peer_id_invalid")
_OFFICIAL_API = "https://api.telegram.org/"
_NOT_FETCHED = "I could not fetch that file from Telegram. Send it again."
_NOT_SERVED = (
    "The Bot API server at BUDGETPOLL_API_URL does not hand over files. A self-hosted one must "
    "run with --local, on the bot's machine, with files that the bot's user can read. "
    "Until then, open the poll there with: budgetpoll poll add FILE"
)

Sendable = Show | SendFile | SetMenu
Wanted = Callable[[], Awaitable[bool]]


class Undeliverable(Exception):
    """Telegram keeps failing on this message while it takes others."""


async def _always() -> bool:
    return True


class Sender:
    """Sends messages and fetches files. Each is retried alone, so no chat holds up another."""

    def __init__(self, bot: Bot, floods: FloodWaits) -> None:
        self._bot, self._floods = bot, floods
        self.pictures = Pictures()
        self._uploads = Uploads(floods)
        self._presenter = Presenter(bot, self._uploads, self.pictures)
        self._delivered = 0
        self._quiet_groups: dict[int, float] = {}  # each with the time of its last message

    async def send(self, message: Sendable, wanted: Wanted = _always) -> Sent | None:
        """Deliver a message, asking `wanted` before each try.

        Returns None for a menu, if it was no longer wanted, or if the person is out of reach.
        """
        if message.chat < 0 and self._is_quiet(message.chat):
            return None
        attempt = partial(self._try, message, wanted, [])
        is_awaited = message.chat > 0 and not isinstance(message, SetMenu)  # no poll is in a group
        try:
            return await retry(attempt, self._floods, message.chat if is_awaited else "nobody")
        except (Forbidden, ChatMigrated):
            return None
        except BadRequest as error:
            if message.chat < 0 or says(error, *_NO_SUCH_CHAT):  # groups refuse in many ways
                return None
            if not isinstance(message, SetMenu) and message.topic and says(error, "thread"):
                return await self.send(replace(message, topic=None), wanted)
            raise

    def _is_quiet(self, group: int) -> bool:
        since = time.monotonic() - GROUP_SECONDS
        self._quiet_groups = {chat: at for chat, at in self._quiet_groups.items() if at > since}
        return group in self._quiet_groups

    async def acknowledge(self, tap: str, toast: str | None) -> None:
        """Answer a tap. Never retried: it soon expires, and the next screen shows that it came."""
        while toast and telegram_length(toast) > MAX_TOAST:  # as a researcher's own catalog may be
            toast = shorten(toast, len(toast) - 1)
        answer = {"callback_query_id": tap, "text": toast}
        with suppress(TelegramError):
            await self._bot.do_api_request("answerCallbackQuery", answer)

    async def download(self, file_id: str) -> bytes:
        """Fetch a file that was sent in a chat. Raises Problem if that fails."""
        try:
            async with asyncio.timeout(DOWNLOAD_SECONDS):
                file = await retry(partial(self._bot.get_file, file_id), self._floods, "nobody")
                return await self._content(file)
        except (TimeoutError, BadRequest, TokenRejected):
            raise Problem(_NOT_FETCHED) from None

    async def _content(self, file: File) -> bytes:
        try:
            return bytes(await retry(file.download_as_bytearray, self._floods, "nobody"))
        except (TokenRejected, PermissionError):  # PTB takes every 404 for a bad token
            is_official = self._bot.base_url.startswith(_OFFICIAL_API)
            raise Problem(_NOT_FETCHED if is_official else _NOT_SERVED) from None

    async def _try(self, message: Sendable, wanted: Wanted, failures: list[int]) -> Sent | None:
        """Make one try, and raise Undeliverable if this message alone keeps failing.

        `failures` holds, for each try that may have arrived, how many others had been delivered.

        A message is given up only if others get through between its failures. Otherwise Telegram
        itself may be down, and the message must wait for it.
        """
        if not await wanted():
            return None
        attempt = Attempt(with_card=len(failures) < CARD_TRIES)
        try:
            sent = await self._call(message, attempt)
        except TelegramError as error:
            if is_passing(error) and not isinstance(error, NotSent):
                failures.append(self._delivered)
                if isinstance(message, Show):
                    self.pictures.doubt(message)
            if len(set(failures)) > MAX_LONE_FAILURES:
                raise Undeliverable from None
            raise
        self._delivered += 1
        if message.chat < 0:
            self._quiet_groups[message.chat] = time.monotonic()
        return sent and sent._replace(
            maybe_earlier=bool(failures), setbacks=tuple(attempt.setbacks)
        )

    async def _call(self, message: Sendable, attempt: Attempt) -> Sent | None:
        if isinstance(message, Show):
            return await self._presenter.show(message, attempt)
        if isinstance(message, SendFile):
            return await self._send_file(message)
        scope = BotCommandScopeChat(message.chat)
        if message.commands:
            await self._bot.set_my_commands(message.commands, scope)
        else:
            await self._bot.delete_my_commands(scope)
        return None

    async def _send_file(self, file: SendFile) -> Sent:
        is_photo = file.name.endswith(".png")
        send = self._bot.send_photo if is_photo else self._bot.send_document
        async with self._uploads.slots:
            posted = await send(
                file.chat,
                file.content,
                filename=file.name,
                caption=file.caption.html,
                parse_mode=ParseMode.HTML,
                message_thread_id=file.topic,
            )
        return Sent(posted.id, is_photo, file=posted.document.file_id if posted.document else None)
