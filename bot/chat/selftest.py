"""Sends /selftest's samples as real screens are sent, and notes every way in which one falls short.

The sender works around refusals, so a message that arrives is not proof enough.
"""

import asyncio
import time
from collections.abc import Awaitable, Iterable
from dataclasses import replace

from telegram.error import TelegramError

from bot.chat.client import safe_message
from bot.chat.memory import Sent
from bot.chat.sending import Sendable, Sender, Undeliverable
from bot.envelopes import SendFile, SetMenu, Show
from bot.errors import Problem
from bot.handlers.researcher.hosting.selftest import SampleMessage
from bot.handlers.turn import Check

PATIENCE_SECONDS = 30


async def try_calls(sender: Sender, samples: Iterable[SampleMessage]) -> list[Check]:
    """Send the samples in turn, and say how each went."""
    trial = _Trial(sender)
    for name, message, edits in samples:
        last = trial.last
        if edits and isinstance(message, Show):
            if last is None:
                trial.checks.append(Check(name, 0, "there was no message to edit"))
                continue
            message = replace(message, edit=last.id, edits_photo=last.is_photo)
        await trial.check(name, trial.send(message))
        if isinstance(message, SendFile) and trial.last and trial.last.file:
            await trial.check(f"{name}, downloaded", trial.fetch(trial.last.file, message.content))
    return trial.checks


class _Trial:
    """One run of the samples. `send` and `fetch` return what was wrong, or None."""

    def __init__(self, sender: Sender) -> None:
        self._sender = sender
        self.checks: list[Check] = []
        self.last: Sent | None = None

    async def check(self, name: str, call: Awaitable[str | None]) -> None:
        began = time.monotonic()
        try:
            fault = await asyncio.wait_for(call, PATIENCE_SECONDS)
        except TelegramError as error:
            fault = f"refused ({safe_message(error)})"
        except (TimeoutError, Undeliverable):
            fault = "it did not get through in time"
        self.checks.append(Check(name, time.monotonic() - began, fault))

    async def send(self, message: Sendable) -> str | None:
        self.last = None
        self.last = await self._sender.send(message)
        if self.last is None:
            return None if isinstance(message, SetMenu) else "this chat is out of reach"
        retried = ["it failed at first"] if self.last.maybe_earlier else []
        return "; ".join(self.last.setbacks or retried) or None

    async def fetch(self, file: str, content: bytes) -> str | None:
        try:
            return None if await self._sender.download(file) == content else "it came back changed"
        except Problem as problem:
            return f"it could not be fetched. {problem}"
