"""Single calls to Telegram."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import Any

from telegram import (
    Bot,
    BotCommandScopeChat,
    InlineKeyboardButton,
    InlineKeyboardMarkup,
    LinkPreviewOptions,
)
from telegram.constants import ParseMode
from telegram.error import BadRequest, Forbidden, TelegramError

from bot.chat.retrying import TokenRejected, persist
from bot.messages import SendFile, SetMenu, Show
from bot.problem import Problem
from bot.screen import Screen
from bot.survey.screens.general import COMMANDS
from locales import DEFAULT_LANGUAGE, languages, translator

DOWNLOAD_SECONDS = 30
_NO_PREVIEW = LinkPreviewOptions(is_disabled=True)
_CANNOT_EDIT = (
    "message to edit not found",
    "message can't be edited",
    "no text in the message",
    "message_id_invalid",
)
_NO_SUCH_CHAT = (
    "chat not found",
    "user not found",
    "peer_id_invalid",
    "not enough rights",
    "topic_closed",
)

Message = Show | SendFile | SetMenu


async def always() -> bool:
    return True


class Sender:
    def __init__(self, bot: Bot) -> None:
        self._bot = bot

    async def send(
        self, message: Message, wanted: Callable[[], Awaitable[bool]] = always
    ) -> int | None:
        """The message's id, or None if it was no longer wanted or the person is out of reach."""

        async def attempt() -> int | None:
            return await self._attempt(message) if await wanted() else None

        try:
            return await persist(attempt)
        except Forbidden:
            return None
        except BadRequest as error:
            if _says(error, *_NO_SUCH_CHAT):
                return None
            raise

    async def acknowledge(self, tap: str, toast: str | None) -> None:
        """Once, whatever happens: the screen carries the news, and a tap soon expires."""
        with suppress(TelegramError):
            await self._bot.answer_callback_query(tap, toast)

    async def download(self, file_id: str) -> bytes:
        async def fetch() -> bytes:
            file = await self._bot.get_file(file_id)
            return bytes(await file.download_as_bytearray())

        try:
            return await asyncio.wait_for(persist(fetch), DOWNLOAD_SECONDS)
        except (TimeoutError, BadRequest, TokenRejected):  # a missing file is a 404 too
            raise Problem("I could not fetch that file from Telegram. Send it again.") from None

    async def publish_menus(self) -> None:
        for language in (code for code in languages() if len(code) == 2):  # as Telegram demands
            words = translator(language)
            commands = [(name, words.gettext(text)) for name, text in COMMANDS.items()]
            code = None if language == DEFAULT_LANGUAGE else language
            await persist(partial(self._bot.set_my_commands, commands, language_code=code))

    async def _attempt(self, message: Message) -> int | None:
        if isinstance(message, Show):
            return await self._show(message)
        if isinstance(message, SendFile):
            send = (
                self._bot.send_photo if message.name.endswith(".png") else self._bot.send_document
            )
            caption: dict[str, Any] = {
                "caption": message.caption.html,
                "parse_mode": ParseMode.HTML,
            }
            return (await send(message.chat, message.content, filename=message.name, **caption)).id
        scope = BotCommandScopeChat(message.chat)
        if message.commands:
            await self._bot.set_my_commands(message.commands, scope)
        else:
            await self._bot.delete_my_commands(scope)
        return None

    async def _show(self, show: Show) -> int:
        content = _content(show.screen)
        if show.edit is not None:
            try:
                await self._bot.edit_message_text(
                    chat_id=show.chat, message_id=show.edit, **content
                )
            except BadRequest as error:
                if _says(error, *_CANNOT_EDIT):
                    return (await self._bot.send_message(show.chat, **content)).id
                if not _says(error, "message is not modified"):
                    raise
            return show.edit
        return (await self._bot.send_message(show.chat, **content)).id


def _content(screen: Screen) -> dict[str, Any]:
    rows = [
        [InlineKeyboardButton(button.label, button.url, button.data) for button in row]
        for row in screen.buttons
    ]
    return {
        "text": screen.html,
        "parse_mode": ParseMode.HTML,
        "link_preview_options": _NO_PREVIEW,
        "reply_markup": InlineKeyboardMarkup(rows) if rows else None,
    }


def _says(error: TelegramError, *phrases: str) -> bool:
    return any(phrase in error.message.lower() for phrase in phrases)
