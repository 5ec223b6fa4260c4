"""The one guard against double taps. It runs before any handler, and knows no button by name.

The second half of a double tap lands on whatever the first half put under the finger. So a tap is
ignored if its screen came in reply to a tap, and has stood for less than half a second. While a
reply is still on its way, the button that asked for it is ignored too.

An ignored tap gets no note. The person sees what their first tap did, which is what they meant.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.chat.memory import Recent
from bot.envelopes import Incoming
from bot.storage.records.queues import OutboxRow

DOUBLE_TAP_SECONDS = 0.5  # any longer would slow down the keypad and paging


@dataclass
class _Reply:
    """What a chat's latest tap led to."""

    button: str
    unsent: set[int]  # rows of the outbox
    # Until it is delivered, this is when it was queued: Telegram can show a screen seconds before
    # it confirms the call.
    since: float


class TapGuard:
    """Remembers each chat's latest reply to a tap. A restart forgets them."""

    def __init__(self) -> None:
        self._replies: Recent[int, _Reply] = Recent()  # by chat

    def is_double(self, update: Incoming, now: float) -> bool:
        """Whether an update is a tap that came too soon after the reply to the last one."""
        reply = self._replies.get(update.chat)
        if update.kind != "tap" or reply is None:
            return False
        if now < reply.since:  # the machine's clock was set back
            return False
        is_repeated = bool(reply.unsent) and update.text == reply.button
        return is_repeated or update.at - reply.since < DOUBLE_TAP_SECONDS

    def note_queued(
        self, update: Incoming, rows: Iterable[OutboxRow], now: float, is_guarded: bool = True
    ) -> None:
        """Note the replies to an update. If there are none, the earlier screen still stands."""
        unsent = {row.id for row in rows if row.message.chat == update.chat}
        if unsent and update.kind == "tap" and is_guarded:
            self._replies.put(update.chat, _Reply(update.text, unsent, now))
        elif unsent:
            self._replies.pop(update.chat, None)

    def note_sent(self, row: OutboxRow, now: float) -> None:
        """Note that a row of the outbox has been delivered, or given up."""
        reply = self._replies.get(row.message.chat)
        if reply and row.id in reply.unsent:
            reply.unsent.remove(row.id)
            reply.since = now
