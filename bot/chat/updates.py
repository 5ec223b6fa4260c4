"""Keeps of a Telegram update only what the bot needs: never a name.

PTB's Update is not used. It takes many times longer to build, and fails over fields of no use here.
"""

from functools import partial
from typing import Annotated, Any
from zlib import crc32

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from bot.envelopes import Incoming
from bot.storage.records.queues import Arrival

ALLOWED_UPDATES = ("message", "edited_message", "callback_query")
# What a person can send besides text. Any other message is Telegram's own note, such as a pin.
_MEDIA = {
    *("animation", "audio", "contact", "dice", "game", "location", "paid_media", "photo", "poll"),
    *("sticker", "story", "venue", "video", "video_note", "voice", "checklist"),
}


def _storable(text: Any) -> Any:
    """Replace half of a surrogate pair, which is valid JSON but not valid text."""
    return text.encode(errors="replace").decode() if isinstance(text, str) else text


_StorableText = Annotated[str, BeforeValidator(_storable)]
_Id = Annotated[int, Field(ge=-(2**63), lt=2**63)]


class _Party(BaseModel):
    id: _Id
    language_code: _StorableText | None = None


class _WireDocument(BaseModel):
    file_id: _StorableText
    file_size: int | None = None


class _Posted(BaseModel):
    message_id: _Id
    chat: _Party
    message_thread_id: _Id | None = None
    is_topic_message: bool = False

    @property
    def topic(self) -> int | None:
        return self.message_thread_id if self.is_topic_message else None


class _TappedMessage(_Posted):
    date: int  # 0 if the message is inaccessible
    photo: Any = None


class _WireMessage(_Posted):
    model_config = ConfigDict(extra="allow")

    user: _Party | None = Field(None, alias="from")
    text: _StorableText | None = None
    document: _WireDocument | None = None
    animation: _WireDocument | None = None  # which comes as a document too


class _WireTap(BaseModel):
    id: _StorableText = Field(coerce_numbers_to_str=True)
    user: _Party = Field(alias="from")
    message: _TappedMessage | None = None
    data: _StorableText | None = None


class _WireUpdate(BaseModel):
    update_id: _Id
    message: _WireMessage | None = None
    edited_message: _WireMessage | None = None
    callback_query: _WireTap | None = None


def read_update(wire: dict[str, Any], now: float) -> Arrival | None:
    """Read an update from its JSON. None if it asks nothing. Raises ValidationError."""
    update = _WireUpdate.model_validate(wire)
    if tap := update.callback_query:
        return Arrival(update.update_id, crc32(tap.id.encode()), _tap(tap, now))
    message = update.message or update.edited_message
    incoming = message and _message(message, update.message is None, now)
    if not message or not incoming:
        return None
    fingerprint = crc32(f"{message.chat.id} {message.message_id}".encode())
    return Arrival(update.update_id, fingerprint, incoming)


def _tap(tap: _WireTap, now: float) -> Incoming:
    user, message = tap.user, tap.message
    editable = message and message.date and message.chat.id == user.id
    return Incoming(
        "tap",
        chat=user.id,
        user=user.id,
        at=now,
        text=tap.data or "",
        language=user.language_code,
        tap=tap.id,
        message=message.message_id if message and editable else None,
        on_photo=bool(message and message.photo),
        topic=message.topic if message and editable else None,
    )


def _message(message: _WireMessage, edited: bool, now: float) -> Incoming | None:
    user, text = message.user, message.text or ""
    if user is None:
        return None
    incoming = partial(
        Incoming,
        chat=message.chat.id,
        user=user.id,
        at=now,
        language=user.language_code,
        topic=message.topic,
    )
    if message.chat.id != user.id:  # a group's talk is none of the bot's business
        is_command = text.startswith("/") and not edited
        return incoming("text", text=text.split()[0]) if is_command else None
    if text:
        return incoming("edit" if edited else "text", text=text, own_message=message.message_id)
    if edited:
        return None
    if message.document and not message.animation:
        return incoming("file", text=message.document.file_id, size=message.document.file_size or 0)
    return incoming("other") if message.animation or _MEDIA & message.model_fields_set else None
