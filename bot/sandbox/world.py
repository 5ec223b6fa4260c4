"""Everything that Telegram would hold for one bot."""

import itertools
import secrets

from bot.sandbox.chats import Chat, Tap, remember
from bot.sandbox.clock import Clock
from bot.sandbox.files import File
from bot.sandbox.flood import BROADCAST_BURST, BROADCAST_RATE, REPLY_SECONDS, Allowance
from bot.sandbox.keyboards import Keyboard
from bot.sandbox.menus import Menus
from bot.sandbox.messages import Message, User
from bot.sandbox.text import Formatted
from bot.sandbox.updates import Updates
from bot.sandbox.webhook import Webhook

KEPT_FILES = 200
KEPT_TAPS = 20_000


class World:
    def __init__(self, flood_limits: bool) -> None:
        self.clock = Clock()
        self.updates = Updates(self.clock)
        self.webhook = Webhook(self.updates, self.clock)
        self.menus = Menus()
        self.chats: dict[int, Chat] = {}
        self.files: dict[str, File] = {}
        self.taps: dict[str, Tap] = {}
        self._flood_limits = flood_limits
        self._broadcasts = Allowance(BROADCAST_RATE, BROADCAST_BURST)
        self._message_ids = itertools.count(1)
        self._tap_ids = itertools.count(secrets.randbits(60))

    def post(
        self,
        chat: Chat,
        sender: User,
        content: Formatted,
        keyboard: Keyboard = (),
        file: File | None = None,
    ) -> Message:
        if file:
            remember(self.files, file.id, file, KEPT_FILES)
        number, date = next(self._message_ids), int(self.clock.now())
        return chat.put(Message(number, sender, date, *content, keyboard, file))

    def new_tap(self, chat: Chat) -> Tap:
        tap = Tap(str(next(self._tap_ids)), chat, self.clock.now())
        remember(self.taps, tap.id, tap, KEPT_TAPS)
        return tap

    def limit_flood(self, chat: Chat) -> None:
        if not self._flood_limits:
            return
        now = self.clock.now()
        if now - (chat.last_action or 0) > REPLY_SECONDS:
            self._broadcasts.spend(now)
        chat.allowance.spend(now)
