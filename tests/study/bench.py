"""The bot's real dispatcher, handlers, delivery and database, on a clock that the test moves.

Only Telegram is replaced, by chats that keep what they are sent. Chance is seeded, so that a study
runs the same way twice.
"""

import asyncio
import inspect
import itertools
import logging
import sqlite3
import sys
import time
from collections import defaultdict
from contextlib import ExitStack
from functools import partial
from logging.handlers import BufferingHandler
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import AsyncMock, Mock, patch

from bot.chat.delivery import Delivery
from bot.chat.dispatch import Dispatcher, SlowCalls
from bot.chat.memory import Pictures, Sent
from bot.envelopes import Incoming, SendFile, Show
from bot.handlers.participant.progress import queue_reminders
from bot.handlers.turn import Site
from bot.markup import Screen, without_tags
from bot.runtime.floods import FloodWaits
from bot.runtime.presence import Presence
from bot.runtime.worker import in_worker
from bot.storage import connection
from bot.storage.copies.restoring import restore
from bot.storage.records import queues
from bot.storage.writer import Database

OWNER = 5_812_734_000


class Message(NamedTuple):
    """One of the bot's messages, as it read at one time."""

    id: int
    screen: Screen
    at: float

    @property
    def text(self):
        return without_tags(self.screen.html)

    @property
    def buttons(self):
        """The data of each button that comes back to the bot."""
        return [button.data for row in self.screen.buttons for button in row if button.data]


class Chats:
    """Stands in for the bot's Sender. A chat keeps every version of every message."""

    def __init__(self, clock):
        self.clock, self.ids, self.pictures = clock, itertools.count(1), Pictures()
        self.shown, self.files = defaultdict(list), []

    async def send(self, message, wanted=None):
        if wanted and not await wanted():
            return None
        id = getattr(message, "edit", None) or next(self.ids)
        if isinstance(message, Show):
            self.shown[message.chat].append(Message(id, message.screen, self.clock()))
        elif isinstance(message, SendFile):
            self.files.append(message)
        return Sent(id)

    async def acknowledge(self, tap, toast):
        pass

    def visible(self, chat):
        """The chat as it reads now, oldest first."""
        return list({message.id: message for message in self.shown[chat]}.values())


class Bench:
    """Each method acts, and returns once the bot has nothing left to do."""

    def __init__(self):
        self.now = 1_800_000_000.0
        self.chats = Chats(lambda: self.now)
        self._random, self._update_ids = Random(0), itertools.count(1)
        self.sent = {}  # the id of each user's latest message
        self._cleanup = ExitStack()
        self.folder = Path(self._cleanup.enter_context(TemporaryDirectory()))
        self.database = self.folder / "bot.db"
        self.ledger = self.folder / "ledger.jsonl"
        self._loop = asyncio.new_event_loop()
        self._cleanup.callback(self._loop.close)
        for patcher in self._patchers():
            self._cleanup.enter_context(patcher)
        self._errors = BufferingHandler(capacity=1000)
        self._errors.setLevel(logging.ERROR)
        logging.getLogger("bot").addHandler(self._errors)
        self._cleanup.callback(logging.getLogger("bot").removeHandler, self._errors)
        self._start()

    def close(self):
        with self._cleanup:
            self._stop()

    def send(self, user, text):
        self.sent[user] = id = next(self.chats.ids)
        self._take(Incoming("text", user, user, self.now, text, own_message=id))

    def edit(self, user, text):
        """Change their latest message."""
        self._take(Incoming("edit", user, user, self.now, text, own_message=self.sent[user]))

    def tap(self, user, message, data):
        self._take(Incoming("tap", user, user, self.now, data, tap="tap", message=message.id))

    def upload(self, user, text):
        """A file's id is its content here."""
        self._take(Incoming("file", user, user, self.now, text, size=len(text)))

    def send_reminders(self):
        """Do the chore that queues reminders, and send all that waits for its pace."""
        self._write(partial(queue_reminders, now=self.now))
        while row := self._write(partial(queues.next_paced, after=0)):
            if self._write(partial(queues.is_wanted, id=row.id)):
                self._loop.run_until_complete(self.chats.send(row.message))
            self._write(partial(queues.remove_message, id=row.id))

    def back_up(self, name):
        with connection.reading(self.database) as db:
            connection.copy(db, self.folder / name)
        return self.folder / name

    def restore(self, backup, is_lost=False):
        """Stop the bot, perhaps lose its database, restore the backup, and start again."""
        self._stop()
        if is_lost:
            for suffix in ("", "-wal", "-shm"):
                Path(f"{self.database}{suffix}").unlink(missing_ok=True)
        try:
            return restore(backup, self.database, self.ledger, self.now)
        finally:
            self._start()

    def _patchers(self):
        now = dict.fromkeys(("time", "monotonic"), lambda: self.now)
        clock = SimpleNamespace(**vars(time) | now)
        for name, module in list(sys.modules.items()):
            if name.startswith("bot.") and getattr(module, "time", None) is time:
                yield patch.object(module, "time", clock)
        yield patch.object(Presence, "mark", lambda _: 0)  # a jump of this clock is no absence
        yield patch.object(SlowCalls, "make", _call_at_once)
        yield patch("bot.chat.delivery.Reports", lambda *_: Mock(send=AsyncMock()))
        yield patch("os.fsync")  # nothing is killed here
        yield patch("secrets.randbits", self._random.getrandbits)
        yield patch("secrets.choice", self._random.choice)
        yield patch("secrets.token_bytes", self._random.randbytes)

    def _start(self):
        started, self._stopping = self._loop.create_future(), asyncio.Event()
        self._serving = self._loop.create_task(self._serve(started))
        either = asyncio.wait([started, self._serving], return_when=asyncio.FIRST_COMPLETED)
        for done in self._loop.run_until_complete(either)[0]:
            done.result()
        self.reader = sqlite3.connect(self.database, isolation_level=None)
        self.reader.row_factory = sqlite3.Row

    def _stop(self):
        self.reader.close()
        self._stopping.set()
        self._loop.run_until_complete(self._serving)

    async def _serve(self, started):
        async with (
            Database.open(self.database, self.ledger) as database,
            asyncio.TaskGroup() as tasks,
        ):
            await database.salvage(self._prepare)
            site = Site(
                "study_bot", frozenset({OWNER}), self.database, None, FloodWaits(), _download, None
            )
            self._writer, self._delivery = database, Delivery(tasks, database, self.chats, site)
            self._dispatcher = Dispatcher(tasks, database, self._delivery, site)
            started.set_result(None)
            await self._stopping.wait()

    def _prepare(self, db):
        db.execute("PRAGMA synchronous = OFF")  # nothing is killed here
        db.create_function("random", 0, lambda: self._random.getrandbits(62))

    def _write(self, work):
        async def write():
            return await self._writer.run(work)

        return self._loop.run_until_complete(write())

    def _take(self, update):
        arrival = queues.Arrival(next(self._update_ids), 0, update)
        received = self._write(partial(queues.store_updates, arrivals=[arrival]))
        self._loop.run_until_complete(self._handle(received))
        for record in self._errors.buffer:
            raise AssertionError(record.getMessage()) from record.exc_info and record.exc_info[1]

    async def _handle(self, received):
        self._dispatcher.add(received)
        # The bot's own tasks are those of the lanes, which end when they are empty.
        while lanes := [x for x in asyncio.all_tasks() if "Lanes" in x.get_coro().__qualname__]:
            await asyncio.wait(lanes)
        await self._writer.run(lambda db: None)  # the clocks that delivery has started


async def _download(file_id):
    return file_id.encode()


async def _call_at_once(_, call):
    """Make a handler's slow call without a thread or a process."""
    function, args, kwargs = call
    if function is in_worker:
        function, *args = args

    async def make():
        result = function(*args, **kwargs)
        return await result if inspect.isawaitable(result) else result

    made = asyncio.ensure_future(make())
    await asyncio.gather(made, return_exceptions=True)
    return made.result
