"""The bot's one writer. Work that arrives together shares a commit, and nobody hears before it."""

import asyncio
import logging
import sqlite3
import time
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import ExitStack, asynccontextmanager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import aiosqlite

from bot.errors import Problem
from bot.storage import connection
from bot.storage.files import DatabaseFiles, Lost
from bot.storage.lasting import erasure
from bot.storage.lasting.ledger import Recorder
from bot.storage.records import finals

log = logging.getLogger(__name__)
T = TypeVar("T")
Work = Callable[[sqlite3.Connection], T]
_Batch = list[tuple[Work[Any], "asyncio.Future[Any]"]]

RETRY_SECONDS = 0.2
MAX_BATCH = 200
_BUSY_MILLISECONDS = 500  # a longer lock is waited out on the event loop, where a stop can end it
_DISK_TROUBLE = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
}


class _Faulty(Exception):
    """One work of a batch failed by its own fault."""

    def __init__(self, index: int, error: Exception) -> None:
        self.index = index
        # No future can hold a StopIteration.
        self.error = RuntimeError("StopIteration") if isinstance(error, StopIteration) else error
        self.error.with_traceback(error.__traceback__)


class _Connection(aiosqlite.Connection):
    async def __aenter__(self) -> aiosqlite.Connection:
        try:
            return await super().__aenter__()
        except Problem:
            self._thread.join()  # or it may report to a closed event loop, with a traceback
            raise

    async def run(self, work: Work[T]) -> T:
        """Run a whole function on the connection's thread, in one hand-over."""
        result: T = await self._execute(work, self._conn)  # type: ignore[no-untyped-call]
        return result


class Database:
    """Runs functions on the bot's one writing connection, in shared transactions.

    `stalled` is set while nothing can be written. `loss` resolves if that is for good.
    """

    def __init__(self, connection: _Connection, files: DatabaseFiles, recorder: Recorder) -> None:
        self._connection, self._files, self._recorder = connection, files, recorder
        self._waiting: _Batch = []
        self._wake = asyncio.Event()
        self.stalled = False
        self.loss: asyncio.Future[Lost] = asyncio.get_running_loop().create_future()

    @classmethod
    @asynccontextmanager
    async def open(cls, path: Path, ledger: Path) -> AsyncIterator["Database"]:
        """Create or migrate the database, and write to it for as long as the block runs."""
        with ExitStack() as open_files:
            async with _Connection(partial(_connect, path), iter_chunk_size=64) as connection:
                files = DatabaseFiles(path, open_files)
                database = cls(connection, files, Recorder(ledger))  # type: ignore[arg-type]
                database.run(finals.keep_results)  # for the ledger, if 0.3.0 has closed a vote
                writer = asyncio.create_task(database._write_batches())
                try:
                    yield database
                finally:
                    writer.cancel()
                    with suppress(asyncio.CancelledError):
                        await writer

    def run(self, work: Work[T]) -> "asyncio.Future[T]":
        """Queue `work`. Its future resolves once it is on disk, however long that takes.

        `work` may be run again after a rollback, so it must touch nothing but the database.
        """
        future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._waiting.append((work, future))
        self._wake.set()
        return future

    async def scrub(self) -> None:
        """Clear the files of what was erased."""
        await self._run_verified(lambda db: None)  # scrubbing could hide an overwritten file
        with suppress(sqlite3.OperationalError):  # tried again at the next round
            await self._run_verified(partial(erasure.scrub, now=time.time()))

    async def require_ledger(self) -> None:
        """Raise Problem if the ledger lags behind the database, and still cannot be written."""
        await self._run_verified(self._recorder.catch_up)

    async def salvage(self, work: Work[T]) -> T:
        """After a loss, run `work` on what the connection still holds."""
        return await self._connection.run(work)

    async def _run_verified(self, work: Work[T]) -> T:
        """Run `work`, then check the files. If they are lost, never return its result."""

        def then_verify(db: sqlite3.Connection) -> T:
            try:
                return work(db)
            except (_Faulty, sqlite3.Error) as error:
                if _code(error) not in _DISK_TROUBLE:  # any fault may be the first sign of damage
                    self._files.require_whole(db)
                raise
            finally:
                self._files.verify(db)

        if not self.loss.done():
            try:
                return await self._connection.run(then_verify)
            except Lost as lost:
                if not self.loss.done():
                    self.loss.set_result(lost)
        self.stalled = True
        never: asyncio.Future[T] = asyncio.Future()
        return await never

    async def _write_batches(self) -> None:
        await self._run_verified(self._files.require_whole)
        await self._run_verified(self._recorder.watch)
        while await self._wake.wait():
            self._wake.clear()
            while self._waiting:
                wanted = [entry for entry in self._waiting if not entry[1].cancelled()]
                batch, self._waiting = wanted[:MAX_BATCH], wanted[MAX_BATCH:]
                again = await self._write(batch)
                self._waiting[:0] = again

    async def _write(self, batch: _Batch) -> _Batch:
        """Write a batch in one transaction, and return what has to be tried again."""

        def commit_and_record(db: sqlite3.Connection) -> list[Any]:
            results = _transact([work for work, _ in batch], db)
            self._recorder.record(db)
            return results

        try:
            results = await self._run_verified(commit_and_record)
        except _Faulty as faulty:
            _fail([batch.pop(faulty.index)], faulty.error)
            return batch
        except sqlite3.Error as error:
            if _code(error) in _DISK_TROUBLE:
                await self._stall(error)
                return batch
            _fail(batch, error)
        else:
            self._succeed(batch, results)
        return []

    async def _stall(self, error: sqlite3.Error) -> None:
        if not self.stalled:
            log.warning("Cannot write to the database (%s). Waiting until I can.", error)
        self.stalled = True
        await asyncio.sleep(RETRY_SECONDS)

    def _succeed(self, batch: _Batch, results: Sequence[Any]) -> None:
        if self.stalled:
            log.info("The database can be written again.")
        self.stalled = False
        for (_, future), result in zip(batch, results, strict=True):
            if not future.cancelled():
                future.set_result(result)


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


def _connect(path: Path) -> sqlite3.Connection:
    db = connection.connect(path)
    db.execute(f"PRAGMA busy_timeout = {_BUSY_MILLISECONDS}")
    return db


def _transact(works: Sequence[Work[Any]], db: sqlite3.Connection) -> list[Any]:
    results: list[Any] = []
    with connection.transaction(db):
        try:
            for work in works:
                results.append(work(db))
        except Exception as error:
            if _code(error) in _DISK_TROUBLE:
                raise
            raise _Faulty(len(results), error) from None
    return results


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _fail(batch: _Batch, error: Exception) -> None:
    for _, future in batch:
        if not future.cancelled():
            future.set_exception(error)
