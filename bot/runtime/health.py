"""One bot to a database, and a heartbeat that a health check can read without a port."""

import asyncio
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from bot.errors import Problem
from bot.runtime.floods import FloodWaits

INTAKE_SECONDS = 60  # three times the longest wait for updates
HEARTBEAT_SECONDS = 1
STALE_SECONDS = 15


@contextmanager
def lock_database(database: Path) -> Iterator[None]:
    """Keep other bots off the database.

    The system drops the lock when the process ends, however it ends.
    """
    import filelock  # slow to load, and most commands and every worker need no lock

    with ExitStack() as stack:
        try:
            database.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(f"{database.resolve()}.lock", timeout=0))
            _heartbeat_file(database).touch()
        except filelock.Timeout:
            raise Problem(
                f"Another budgetpoll is already running on {database}. Stop it first."
            ) from None
        except OSError as error:
            raise Problem(
                f"Cannot write beside the database {database}: {error.strerror}. "
                "Set BUDGETPOLL_DB to a file in a folder that this user can write to."
            ) from None
        _write_heartbeat(database, healthy=False, remark="")
        stack.callback(_write_heartbeat, database, healthy=False, remark="")
        yield


class Health:
    """Whether the bot hears from Telegram, can write, and keeps nobody waiting for long."""

    def __init__(self, database: Path, is_stalled: Callable[[], bool]) -> None:
        self.floods = FloodWaits()
        self._database, self._is_stalled = database, is_stalled
        self._last_contact = -math.inf
        self.failure: str | None = None  # what has stopped the bot until it is started again

    @property
    def remark(self) -> str | None:
        """What there is to say beside "ok", or of the cause when the bot is not healthy."""
        return self.failure or self.floods.describe()

    def note_contact(self) -> None:
        """Record that updates can come in."""
        self._last_contact = time.monotonic()

    def is_healthy(self) -> bool:
        """Whether the bot serves as it should."""
        hears = time.monotonic() - self._last_contact < INTAKE_SECONDS
        return hears and not self._is_stalled() and not self.floods.is_long

    def beat(self) -> None:
        """Write the bot's health where `budgetpoll health` reads it."""
        _write_heartbeat(self._database, self.is_healthy(), self.remark or "")

    async def keep_heartbeat(self) -> None:
        """Beat until cancelled."""
        while True:
            self.beat()
            await asyncio.sleep(HEARTBEAT_SECONDS)


def is_alive(database: Path) -> bool:
    """Whether a bot on this database has lately said that it is healthy."""
    path = _heartbeat_file(database)
    return path.exists() and time.time() - path.stat().st_mtime < STALE_SECONDS


def last_remark(database: Path) -> str:
    """What the bot said at its last heartbeat, if anything."""
    try:
        return _heartbeat_file(database).read_text(encoding="utf-8")
    except OSError:
        return ""


def damage_mark(database: Path) -> Path:
    """The file by which another process tells the running bot that its database is damaged."""
    return Path(f"{database.resolve()}.damaged")


def mark_damaged(database: Path) -> None:
    """Tell the database's bot. A file that no bot has served, such as a backup, gets no mark."""
    with suppress(OSError):
        if _heartbeat_file(database).exists():
            damage_mark(database).touch()


def _heartbeat_file(database: Path) -> Path:
    return Path(f"{database.resolve()}.health")


def _write_heartbeat(database: Path, healthy: bool, remark: str) -> None:
    """Write the remark, and the health as the file's time, which needs no free disk space."""
    path = _heartbeat_file(database)
    with suppress(OSError):
        if remark or path.stat().st_size:
            path.write_text(remark, encoding="utf-8")
    with suppress(OSError):  # the file then grows stale, and the bot rightly reads as unhealthy
        os.utime(path, None if healthy else (0, 0))
