"""The real bot in this process, on a sandbox, with a researcher's phone at hand."""

import asyncio
import socket
import sqlite3
from contextlib import asynccontextmanager, closing

from bot.sandbox import Sandbox
from bot.service import serve
from bot.settings import Settings
from bot.storage import connection
from bot.storage.records import participations, polls
from tests.support.databases import create_if_missing
from tests.support.phone import Phone

# What a correct bot can still meet: a double tap, and a menu for a researcher it has not met.
HARMLESS = ("message is not modified", "chat not found")
_BUSY = "SELECT 1 FROM outbox UNION SELECT 1 FROM inbox WHERE content IS NOT NULL"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


async def until(condition, seconds=20):
    async with asyncio.timeout(seconds):
        while not (result := condition()):
            await asyncio.sleep(0.01)
    return result


class Lab:
    def __init__(self, sandbox, database, **settings):
        self.sandbox, self.database = sandbox, database
        self.researcher = Phone(sandbox, sandbox.researcher_id)
        self.settings = Settings(
            _env_file=None,
            token=sandbox.token,
            db=database,
            api_url=sandbox.url,
            **{"admins": {sandbox.researcher_id}} | settings,
        )
        self.owner_links = []

    @property
    def environment(self):
        """For a `budgetpoll` command on the same database and sandbox."""
        return {
            "BUDGETPOLL_TOKEN": self.sandbox.token,
            "BUDGETPOLL_ADMINS": str(self.sandbox.researcher_id),
            "BUDGETPOLL_DB": str(self.database),
            "BUDGETPOLL_API_URL": self.sandbox.url,
        }

    def phone(self, language="en"):
        return Phone(self.sandbox, language=language)

    async def start(self):
        self._stop = asyncio.Event()
        self.task = asyncio.create_task(
            serve(self.settings, self._stop, show_owner_link=self.owner_links.append)
        )
        calls = self.sandbox.calls
        method = "setWebhook" if self.settings.webhook else "getUpdates"
        before = calls[method]
        await until(lambda: calls[method] > before or self.task.done())
        if self.task.done():
            self.task.result()

    async def stop(self):
        self._stop.set()
        await self.task

    async def restart(self):
        await self.stop()
        await self.start()

    async def open_poll(self, line="p1 government single_peaked num_pairs=4"):
        """Unless the line says else, the poll takes quick taps and has no introduction."""
        quick = {"min_seconds": "0", "introduction": "false"}
        keys = "".join(f" {key}={value}" for key, value in quick.items() if key not in line)
        reply = await self.researcher.send(f"/newpoll {line}{keys}")
        assert "is open" in reply.text, reply.text
        return line.split()[0]

    async def upload(self, text):
        return await self.researcher.upload("poll.toml", text.encode())

    def stored(self, code="p1"):
        """The poll's participations, as the database has them now."""
        with connection.reading(self.database) as db:
            return list(participations.of_poll(db, polls.require(db, code).id))

    def rows(self, query, *values):
        with closing(sqlite3.connect(self.database)) as db:
            return db.execute(query, values).fetchall()

    async def settled(self):
        """Wait until the bot has handled every update, and sent every reply."""
        await until(lambda: not self.sandbox.updates.pending and not self.rows(_BUSY))

    def provoked_errors(self):
        errors = self.sandbox.errors
        return [e for e in errors if not any(text in e.description for text in HARMLESS)]


@asynccontextmanager
async def running_lab(folder, flood_limits=False, **settings):
    async with Sandbox(flood_limits=flood_limits) as sandbox:
        lab = Lab(sandbox, folder / "bot.db", **settings)
        create_if_missing(lab.database)
        await lab.start()
        try:
            yield lab
        finally:
            if not lab.task.done():
                await lab.stop()
