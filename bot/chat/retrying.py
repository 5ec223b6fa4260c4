"""Calling Telegram until it answers. Each caller waits alone, so no chat holds up another."""

import asyncio
import logging
import random
import re
from collections.abc import Awaitable, Callable
from datetime import timedelta
from typing import TypeVar

from telegram.error import (
    BadRequest,
    EndPointNotFound,
    InvalidToken,
    NetworkError,
    RetryAfter,
    TelegramError,
)

from bot.logs import Seldom

log = logging.getLogger(__name__)
T = TypeVar("T")

FIRST_PAUSE_SECONDS = 0.2
LONGEST_PAUSE_SECONDS = 10.0
_complain = Seldom(log)


class TokenRejected(Exception):
    pass


async def persist(call: Callable[[], Awaitable[T]]) -> T:
    """Retries what may pass. A refusal of this very call is raised."""
    pause = FIRST_PAUSE_SECONDS
    while True:
        try:
            return await call()
        except (InvalidToken, EndPointNotFound):
            raise TokenRejected from None  # InvalidToken's text holds the token
        except RetryAfter as error:
            delay = error.retry_after
            await asyncio.sleep(delay.total_seconds() if isinstance(delay, timedelta) else delay)
        except TelegramError as error:
            if not is_passing(error):
                raise
            _complain(f"Telegram does not answer ({gist(error)}). Trying again.")
            await asyncio.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)


def is_passing(error: TelegramError) -> bool:
    """A bare TelegramError is a garbled answer. BadRequest is a NetworkError in name only."""
    if isinstance(error, BadRequest):
        return False
    return isinstance(error, NetworkError) or type(error) is TelegramError


def gist(error: TelegramError) -> str:
    """Up to where Telegram begins to quote the call, which may hold a panel id or a comment."""
    return re.split(r"""[:"]| '""", error.message)[0][:100]
