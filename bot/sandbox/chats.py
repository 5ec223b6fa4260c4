"""One chat: its messages, and whoever waits for them to change."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from bot.sandbox.flood import CHAT_BURST, CHAT_RATE, Allowance
from bot.sandbox.messages import Message, User

KEPT_MESSAGES = 500

K = TypeVar("K")
T = TypeVar("T")


def remember(recent: dict[K, T], key: K, value: T, limit: int) -> None:
    recent[key] = value
    if len(recent) > limit:
        del recent[next(iter(recent))]


class Chat:
    def __init__(self, chat_id: int, **description: Any) -> None:
        self.id = chat_id
        self.wire = {"id": chat_id, **description}
        self.messages: dict[int, Message] = {}
        self.revision = 0
        self.replies = 0  # the bot's sends and edits, also those that changed nothing
        self.last_reply: Message | None = None
        self.last_action: float | None = None  # None until the bot has met this chat
        self.blocked = False
        self.allowance = Allowance(CHAT_RATE, CHAT_BURST)
        self._changed = asyncio.Event()

    @classmethod
    def private(cls, user: User) -> "Chat":
        names = {key: value for key, value in user.wire().items() if key.endswith("name")}
        return cls(user.id, type="private", **names)

    @property
    def is_private(self) -> bool:
        return self.id > 0

    def put(self, message: Message) -> Message:
        self.revision += 1
        message = replace(message, revision=self.revision)
        remember(self.messages, message.id, message, KEPT_MESSAGES)
        if message.sender.is_bot:
            self.count_reply(message)
        self.wake()
        return message

    def count_reply(self, message: Message) -> None:
        self.replies += 1
        self.last_reply = message
        self.wake()

    def delete(self, message_id: int) -> None:
        del self.messages[message_id]
        self.revision += 1
        self.wake()

    def wake(self) -> None:
        self._changed.set()
        self._changed.clear()

    async def until(self, found: Callable[[], T | None]) -> T:
        while not (result := found()):
            await self._changed.wait()
        return result


@dataclass(slots=True)
class Tap:
    id: str
    chat: Chat
    time: float
    acknowledged: bool = False  # the bot has tried to, whatever came of it
    toast: str = ""
    is_alert: bool = False

    def acknowledge(self) -> None:
        self.acknowledged = True
        self.chat.wake()
