"""Flood limits: one for each chat, and one over all messages that nobody asked for."""

import math

from bot.sandbox.errors import too_many_requests

CHAT_RATE, CHAT_BURST = 1, 20
BROADCAST_RATE, BROADCAST_BURST = 30, 30
REPLY_SECONDS = 60  # any later after the person's last action, a message counts as a broadcast


class Allowance:
    """A token bucket."""

    def __init__(self, rate: float, burst: float) -> None:
        self._rate = rate
        self._burst = burst
        self._left = burst
        self._counted_at = 0.0

    def spend(self, now: float) -> None:
        self._left = min(self._burst, self._left + (now - self._counted_at) * self._rate)
        self._counted_at = now
        if self._left < 1:
            raise too_many_requests(math.ceil((1 - self._left) / self._rate))
        self._left -= 1
