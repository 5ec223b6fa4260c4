"""Keeps of a Telegram update only what the bot needs: never a name."""

from functools import partial
from zlib import crc32

from telegram import CallbackQuery, Message, Update

from bot.messages import Incoming
from bot.storage.inbox import Arrival

ALLOWED_UPDATES = ("message", "edited_message", "callback_query")


def read_update(update: Update, now: float) -> Arrival | None:
    if tap := update.callback_query:
        return Arrival(update.update_id, crc32(tap.id.encode()), _tap(tap, now))
    message = update.message or update.edited_message
    incoming = message and _message(message, update.message is None, now)
    if not message or not incoming:
        return None
    return Arrival(update.update_id, crc32(f"{message.chat_id} {message.id}".encode()), incoming)


def _tap(tap: CallbackQuery, now: float) -> Incoming:
    user, message = tap.from_user, tap.message
    editable = message and message.is_accessible and message.chat.id == user.id
    return Incoming(
        "tap",
        chat=user.id,
        user=user.id,
        at=now,
        text=_storable(tap.data or ""),
        language=user.language_code,
        tap=tap.id,
        message=message.message_id if message and editable else None,
    )


def _message(message: Message, edited: bool, now: float) -> Incoming | None:
    user, text = message.from_user, _storable(message.text or "")
    if user is None:
        return None
    incoming = partial(
        Incoming, chat=message.chat_id, user=user.id, at=now, language=user.language_code
    )
    if message.chat_id != user.id:  # a group's talk is none of the bot's business
        return (
            incoming("text", text=text.split()[0]) if text.startswith("/") and not edited else None
        )
    if text:
        return incoming("edit" if edited else "text", text=text)
    if edited:
        return None
    if message.document and not message.animation:
        return incoming("file", text=message.document.file_id, size=message.document.file_size or 0)
    return incoming("other")


def _storable(text: str) -> str:
    """Half of a surrogate pair is valid JSON, but not valid text."""
    return text.encode(errors="replace").decode()
