"""Empties the outbox: replies at once and in each chat's order, broadcasts at a steady pace."""

import asyncio
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from sqlite3 import Connection

from bot.chat import chores
from bot.chat.faults import Faults
from bot.chat.lanes import Lanes
from bot.chat.memory import Redirects
from bot.chat.report_delivery import Reports
from bot.chat.sending import Sender
from bot.chat.showing import as_plain_text
from bot.chat.taps import TapGuard
from bot.envelopes import SendFile, SetMenu, Show, SlowOrder
from bot.handlers.researcher.recruiting.invitations import progress
from bot.handlers.turn import Site
from bot.markup import compose
from bot.runtime.presence import Presence
from bot.storage.records import broadcasts, participations, queues
from bot.storage.records.queues import OutboxRow
from bot.storage.writer import Database

MAX_BACKLOG = 20
MAX_ACKNOWLEDGEMENTS = 100
MENU_SECONDS = 3
FILE_SECONDS = 3
PER_SECOND = 20  # Telegram allows about 30
IDLE_SECONDS = 0.5
PROGRESS_SECONDS = 3


class Delivery:
    """Sends the replies, and starts a question's clock when Telegram has taken its screen."""

    def __init__(
        self, tasks: asyncio.TaskGroup, database: Database, sender: Sender, site: Site
    ) -> None:
        self._database, self._sender, self._site = database, sender, site
        self._lanes: Lanes[OutboxRow] = Lanes(tasks, self._deliver)
        self._files: Lanes[tuple[OutboxRow, asyncio.Event]] = Lanes(tasks, self._send_file)
        self._acknowledgements: Lanes[tuple[str, str | None]] = Lanes(
            tasks, lambda tap: sender.acknowledge(*tap)
        )
        self._alarms: Lanes[str] = Lanes(tasks, self._tell_researchers)
        self._last_resumed = 0  # rows up to this id may have been sent just before a crash
        self._redirects = Redirects()
        self.taps = TapGuard()
        self.faults = Faults(partial(self._alarms.add, None))
        absent = partial(chores.make_up_for_absence, database, self.faults)
        self.presence = Presence(absent, lambda: database.stalled)
        self._reports = Reports(sender, database, site, self.faults)

    @property
    def pending(self) -> int:
        """How much is still to be sent."""
        return self._lanes.size + self._files.size + self._acknowledgements.size + self._alarms.size

    async def resume(self) -> None:
        """Send the replies that an earlier run left."""
        messages = await self._database.run(queues.unsent_replies)
        self._last_resumed = max((row.id for row in messages), default=0)
        self.add(messages)

    def add(self, messages: Iterable[OutboxRow]) -> None:
        """Begin to send rows that were just put in the outbox."""
        for row in messages:
            takes_long = isinstance(row.message, SlowOrder)  # so it has its own lane
            self._lanes.add(("export", row.id) if takes_long else row.message.chat, row)

    def acknowledge(self, chat: int, tap: str, toast: str | None) -> None:
        """Answer a tap, without holding up its reply."""
        if len(self._acknowledgements.waiting(chat)) < MAX_ACKNOWLEDGEMENTS:
            self._acknowledgements.add(chat, (tap, toast))

    async def wait_for_room(self, chat: int) -> None:
        """Wait while this chat has too many unsent replies. No other chat is held up."""
        while len(self._lanes.waiting(chat)) >= MAX_BACKLOG:
            await asyncio.sleep(0.2)

    async def _deliver(self, row: OutboxRow) -> None:
        message, guard = row.message, partial(self.faults.guard, "A message")
        if isinstance(message, SendFile):
            return await self._hand_over(row)
        if isinstance(message, Show):
            if not await guard(self._show(row.id, message)):
                plain = replace(message, screen=as_plain_text(message.screen))
                await guard(self._show(row.id, plain))
        elif isinstance(message, SetMenu):
            await guard(self._set_menu(message))
        else:
            await self._reports.send(row.id, message)
        return self._remove(row)

    def _remove(self, row: OutboxRow) -> None:
        self.taps.note_sent(row, time.time())
        # Not awaited: if a crash undoes it, the message only comes once more.
        self._database.run(partial(queues.remove_message, id=row.id))

    async def _hand_over(self, row: OutboxRow) -> None:
        """Start a file's upload. The replies behind it wait, but only for a few seconds."""
        sent = asyncio.Event()
        self._files.add(row.message.chat, (row, sent))
        with suppress(TimeoutError):
            await asyncio.wait_for(sent.wait(), FILE_SECONDS)

    async def _send_file(self, handed: tuple[OutboxRow, asyncio.Event]) -> None:
        row, sent = handed
        assert isinstance(row.message, SendFile)
        await self.faults.guard("A message", self._sender.send(row.message))
        self._remove(row)
        sent.set()

    async def _set_menu(self, menu: SetMenu) -> None:
        """Set a chat's menu, or soon give up: replies wait, and /help sets it again."""
        with suppress(TimeoutError):
            async with asyncio.timeout(MENU_SECONDS):
                await self._sender.send(menu)

    async def _show(self, id: int, show: Show) -> None:
        async def wanted() -> bool:
            return not self._is_superseded(show)

        aimed, is_resumed = self._redirects.aimed(show), id <= self._last_resumed
        if is_resumed:
            self._sender.pictures.doubt(aimed)
        if aimed.final_edit and aimed.edit:
            self._redirects.keep(aimed.chat, aimed.edit)
        absences = self.presence.mark()
        sent = await self._sender.send(aimed, wanted)
        if sent is None or show.final_edit:
            return
        uncertain = sent.maybe_earlier or is_resumed
        if show.starts_clock:
            was_away = self.presence.mark() != absences  # the answer may have lain unread
            at = None if uncertain or was_away else sent.at or time.time()
            start = partial(participations.set_clock, *show.starts_clock, at, message=sent.id)
            self._database.run(start)
        self._redirects.note(show, sent, maybe_twice=uncertain)

    def _is_superseded(self, show: Show) -> bool:
        """Skip an edit if a newer edit of the same message is already queued."""
        # A newer edit would start no clock, and would not reach a message that is kept.
        if show.starts_clock or show.final_edit:
            return False
        lane = self._lanes.waiting(show.chat)
        following = lane[1].message if len(lane) > 1 else None
        return show.edit is not None and isinstance(following, Show) and following.edit == show.edit

    async def _tell_researchers(self, text: str) -> None:
        def queue(db: Connection) -> list[OutboxRow]:
            return queues.add_messages(
                db, [Show(chat, compose(text)) for chat in self._site.researchers(db)]
            )

        self.add(await self._database.run(queue))


class Pacer:
    """Sends invitations and reminders slowly enough for Telegram, and shows the progress."""

    def __init__(self, database: Database, sender: Sender, delivery: Delivery) -> None:
        self._database, self._sender, self._delivery = database, sender, delivery
        self._slots = asyncio.Semaphore(PER_SECOND)  # or all would go at once after an outage
        self._progress_at = time.monotonic()
        self.pending = 0

    async def run(self, tasks: asyncio.TaskGroup) -> None:
        """Send the paced messages as they appear, until cancelled."""
        after = 0
        while True:
            row = await self._database.run(partial(queues.next_paced, after=after))
            if row:
                after = row.id
                await self._slots.acquire()
                self.pending += 1
                tasks.create_task(self._send(row))
            await asyncio.sleep(1 / PER_SECOND if row else IDLE_SECONDS)

    async def _send(self, row: OutboxRow) -> None:
        message_ids = []

        async def send() -> None:
            assert isinstance(row.message, Show)
            wanted = partial(self._database.run, partial(queues.is_wanted, id=row.id))
            message_ids.append(await self._sender.send(row.message, wanted))

        await self._delivery.faults.guard("An invitation or reminder", send())
        if due := time.monotonic() - self._progress_at > PROGRESS_SECONDS:
            self._progress_at = time.monotonic()
        self._delivery.add(await self._database.run(partial(_settle, row, any(message_ids), due)))
        self.pending -= 1
        self._slots.release()


def _settle(row: OutboxRow, sent: bool, progress_due: bool, db: Connection) -> list[OutboxRow]:
    queues.remove_message(db, row.id)
    if row.broadcast is None:
        return []
    if sent:
        broadcasts.count_sent(db, row.broadcast)
    broadcast = broadcasts.get(db, row.broadcast)
    if broadcast is None or (broadcast.waiting and not (progress_due and broadcast.message)):
        return []
    return queues.add_messages(db, [Show(broadcast.chat, progress(broadcast), broadcast.message)])
