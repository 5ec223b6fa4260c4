"""The bot's one writer. Work that arrives together shares a commit, and nobody hears before it."""

import asyncio
import logging
import sqlite3
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import aiosqlite

from bot.storage import schema

log = logging.getLogger(__name__)
T = TypeVar("T")
Work = Callable[[sqlite3.Connection], T]
_Batch = list[tuple[Work[Any], "asyncio.Future[Any]"]]

RETRY_SECONDS = 0.5
MAX_BATCH = 200
_OUT_OF_REACH = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
}


class _Connection(aiosqlite.Connection):
    async def run(self, work: Work[T]) -> T:
        """A whole function on the connection's thread: one hand-over, not one per statement."""
        result: T = await self._execute(work, self._conn)  # type: ignore[no-untyped-call]
        return result


class Database:
    def __init__(self, connection: _Connection) -> None:
        self._connection = connection
        self._waiting: _Batch = []
        self._wake = asyncio.Event()
        self.stalled = False

    @classmethod
    @asynccontextmanager
    async def open(cls, path: Path) -> AsyncIterator["Database"]:
        async with _Connection(partial(schema.connect, path), iter_chunk_size=64) as connection:
            database = cls(connection)  # type: ignore[arg-type]
            writer = asyncio.create_task(database._write_batches())
            try:
                yield database
            finally:
                writer.cancel()
                with suppress(asyncio.CancelledError):
                    await writer

    def run(self, work: Work[T]) -> "asyncio.Future[T]":
        """Resolves once `work` is on disk, however long a full disk or a lock holds that up.

        `work` may be run again after a rollback, so it must touch nothing but the database.
        """
        future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._waiting.append((work, future))
        self._wake.set()
        return future

    async def empty_log(self) -> None:
        """Overwritten and deleted content lingers in the write-ahead log until this."""
        with suppress(sqlite3.OperationalError):  # tried again at the next round
            await self._connection.run(_truncate_log)

    async def _write_batches(self) -> None:
        while await self._wake.wait():
            self._wake.clear()
            while self._waiting:
                batch, self._waiting = self._waiting[:MAX_BATCH], self._waiting[MAX_BATCH:]
                await self._settle([entry for entry in batch if not entry[1].cancelled()])

    async def _settle(self, batch: _Batch) -> None:
        commit = self._commit([work for work, _ in batch])
        [results] = await asyncio.gather(commit, return_exceptions=True)
        if not isinstance(results, BaseException):
            for (_, future), result in zip(batch, results, strict=True):
                if not future.cancelled():
                    future.set_result(result)
        elif len(batch) != 1:
            for entry in batch:  # to find whose fault it was
                await self._settle([entry])
        elif not batch[0][1].cancelled():
            batch[0][1].set_exception(results)

    async def _commit(self, works: Sequence[Work[Any]]) -> list[Any]:
        while True:
            try:
                results = await self._connection.run(partial(_transact, works))
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF not in _OUT_OF_REACH:
                    raise
                if not self.stalled:
                    log.error("Cannot write to the database (%s). Waiting until I can.", error)
                self.stalled = True
                await asyncio.sleep(RETRY_SECONDS)
            else:
                self.stalled = False
                return results


@contextmanager
def all_or_nothing(db: sqlite3.Connection) -> Iterator[None]:
    """Undo this part of a transaction if it raises."""
    db.execute("SAVEPOINT part")
    finished = False
    try:
        yield
        finished = True
    finally:
        if db.in_transaction:  # a full disk ends the whole transaction
            if not finished:
                db.execute("ROLLBACK TO part")
            db.execute("RELEASE part")


def _transact(works: Sequence[Work[Any]], db: sqlite3.Connection) -> list[Any]:
    with schema.transaction(db):
        return [work(db) for work in works]


def _truncate_log(db: sqlite3.Connection) -> None:
    """Never waits for a report's reader, since all writing would wait too."""
    patience = db.execute("PRAGMA busy_timeout").fetchone()[0]
    db.execute("PRAGMA busy_timeout = 0")
    try:
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
    finally:
        db.execute(f"PRAGMA busy_timeout = {patience}")
