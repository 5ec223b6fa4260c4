"""Sends what takes a worker some time: reports, plans, and an owner's backup.

A report comes in parts. A progress message becomes its summary, and the chart follows while the
worker still writes the files. If those take long, a second progress message precedes the archive.

An order is watched for as long as it is under way. If it is withdrawn, as when its researcher is
removed, the work is cut off. If someone erases their answers, it is cut off and begun anew.
"""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Coroutine
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from sqlite3 import Connection
from typing import Any, TypeVar

from bot.chat.faults import Faults
from bot.chat.sending import Sender, Wanted
from bot.envelopes import ReportRequest, SendBackup, SendFile, SendPlan, SendReport, Show, SlowOrder
from bot.errors import Problem
from bot.handlers.turn import Site
from bot.markup import Screen, compose
from bot.planning.jobs import build_plan
from bot.reports.export.zip import MAX_BYTES
from bot.reports.jobs import JobNews, Opening, build_archives
from bot.reports.scratch import ReportFolders
from bot.runtime.worker import in_worker
from bot.storage.copies import backups
from bot.storage.records import queues
from bot.storage.writer import Database

T = TypeVar("T")

PROGRESS_SECONDS = 3
CHART_SECONDS = 30  # a flood wait on pictures must not hold up the archive
_LOOK_SECONDS = 0.25  # between two looks at the worker's news, or at the order
_BUILDING = "⏳ Building the report…"
_PLANNING = "⏳ Making the plan…"
_WRITING, _WRITTEN = "⏳ Making the files…", "The files are ready."
_ANEW = "Someone has just erased their answers, so I begin again without them."
_CHART_FIX = "Its figures are in the file that follows."
_ARCHIVE_FIX = "Ask again, or run budgetpoll report on the bot's machine."
_PLAN_FIX = "Ask again, or run budgetpoll plan on the bot's machine."
_PLAN_CAPTION = compose("A draft of your preregistration, with the table of findings by size.")
_BACKUP_FIX = "Run budgetpoll backup FILE on the bot's machine."
_BACKUP_CAPTION = "It holds personal data. To put it back: budgetpoll restore FILE"


class _Recipient:
    """The researcher's chat. Each try at sending asks `wanted` first."""

    def __init__(self, order: SlowOrder, wanted: Wanted, sender: Sender, faults: Faults) -> None:
        self.chat, self._topic, self._wanted = order.chat, order.topic, wanted
        self._sender, self._faults = sender, faults
        self._progress_message: int | None = None
        self._caption = ""  # for the archive

    async def show_progress(self, screen: Screen) -> None:
        """Send the progress message, or edit it if there is one."""
        self._progress_message = await self._send(Show(self.chat, screen, self._progress_message))

    async def conclude(self, what: str, screen: Screen) -> None:
        """Turn the progress message into this screen for good."""
        await self._faults.guard(what, self.show_progress(screen))
        self._progress_message = None

    async def send_opening(self, opening: Opening) -> None:
        """Send the summary and the chart. Whichever Telegram refuses, the rest still follows."""
        await self.conclude("A report's summary", opening.summary)
        self._caption = opening.caption
        if opening.chart:
            with suppress(TimeoutError):
                async with asyncio.timeout(CHART_SECONDS):
                    await self.send_file(opening.chart, compose(), _CHART_FIX)

    async def send_archives(self, archives: tuple[Path, ...]) -> None:
        """Send a report's archive, or each of its parts."""
        if self._progress_message:
            await self.conclude("A message", compose(_WRITTEN))
        parts = f"The archive comes in {len(archives)} parts. Unpack them into one folder."
        caption = compose(self._caption, parts if len(archives) > 1 else None)
        for path in archives:
            await self.send_file(path, caption, _ARCHIVE_FIX)

    async def send_file(self, path: Path, caption: Screen, fix: str) -> None:
        """Send a file, or else say that it failed and what to do."""
        file = SendFile(self.chat, path.name, await asyncio.to_thread(path.read_bytes), caption)
        if not await self._faults.guard("A report's file", self._send(file)):
            await self.conclude("A message", compose(f"⚠ {path.name} could not be sent. {fix}"))

    async def _send(self, message: Show | SendFile) -> int | None:
        sent = await self._sender.send(replace(message, topic=self._topic), self._wanted)
        return sent.id if sent else None


class Reports:
    """Carries out the outbox's orders for reports, plans and backups."""

    def __init__(self, sender: Sender, database: Database, site: Site, faults: Faults) -> None:
        self._sender, self._database, self._site, self._faults = sender, database, site, faults
        self._folders = ReportFolders(site.database)
        self._building = asyncio.Lock()  # only one report is in memory at a time
        self._planning = asyncio.Lock()  # and one plan, which no report has to wait for
        self._in_order: dict[int, asyncio.Lock] = defaultdict(asyncio.Lock)  # by chat

    async def send(self, row: int, order: SlowOrder) -> None:
        """Carry out the order in this row of the outbox."""
        wanted = partial(self._database.run, partial(self._is_wanted, row, order))
        renew = partial(self._database.run, partial(self._renew, row, order))
        recipient = _Recipient(order, wanted, self._sender, self._faults)
        if not await renew():
            return
        while True:
            await _run_while(wanted, self._carry_out(order, recipient))
            if await wanted() or not await renew():
                return
            await recipient.conclude("A message", compose(_ANEW))

    def _is_wanted(self, row: int, order: SlowOrder, db: Connection) -> bool:
        """Whether the order stands, and its chat still has the right to it."""
        entitled = self._site.owners if isinstance(order, SendBackup) else self._site.researchers
        return queues.is_wanted(db, row) and order.chat in entitled(db)

    def _renew(self, row: int, order: SlowOrder, db: Connection) -> bool:
        queues.renew_export(db, row)
        return self._is_wanted(row, order, db)

    async def _carry_out(self, order: SlowOrder, recipient: _Recipient) -> None:
        what = order.kind
        if not await self._faults.guard(f"A {what}", self._make_and_send(order, recipient)):
            apology = compose(f"⚠ That {what} could not be finished. No data is lost.")
            await recipient.conclude("A message", apology)

    async def _make_and_send(self, order: SlowOrder, recipient: _Recipient) -> None:
        try:
            with self._folders.new() as folder:
                if isinstance(order, SendReport):
                    await self._send_report(order.request, folder, recipient)
                elif isinstance(order, SendPlan):
                    await self._send_plan(order, folder, recipient)
                else:
                    await self._send_backup(folder, recipient)
        except Problem as problem:
            await recipient.conclude("A message", compose(f"⚠ {problem}"))

    async def _send_report(self, request: ReportRequest, folder: Path, to: _Recipient) -> None:
        async with self._in_order[to.chat]:
            job = partial(self._build, self._building, build_archives, request, folder)
            await to.send_archives(await _follow(job, folder, _BUILDING, to))

    async def _send_plan(self, order: SendPlan, folder: Path, to: _Recipient) -> None:
        job = partial(self._build, self._planning, build_plan, order, folder)
        await to.send_file(await _follow(job, folder, _PLANNING, to), _PLAN_CAPTION, _PLAN_FIX)

    async def _build(self, turn: asyncio.Lock, job: Callable[..., T], *arguments: object) -> T:
        async with turn:
            return await in_worker(job, self._site.database, *arguments)

    async def _send_backup(self, folder: Path, to: _Recipient) -> None:
        archive = await in_worker(backups.make_zipped, self._site.database, folder, time.time())
        if archive.stat().st_size > MAX_BYTES:
            raise Problem(f"The copy is larger than the 50 MB that a bot may send. {_BACKUP_FIX}")
        await to.send_file(archive, compose(_BACKUP_CAPTION), _BACKUP_FIX)


async def _run_while(wanted: Wanted, work: Coroutine[Any, Any, None]) -> None:
    """Run `work`, but cut it off, even in the middle of an upload, once it is not wanted."""
    task = asyncio.create_task(work)
    try:
        while not task.done() and await wanted():
            await asyncio.wait([task], timeout=_LOOK_SECONDS)
        if task.done():
            task.result()
    finally:
        task.cancel()
        await asyncio.wait([task])


async def _follow(
    job: Callable[[], Coroutine[Any, Any, T]], folder: Path, heading: str, to: _Recipient
) -> T:
    """Run a worker's job, and send its progress and its opening as they come."""
    await to.show_progress(compose(heading))
    news, work = JobNews(folder), asyncio.create_task(job())
    try:
        await _show_progress(work, news, heading, to, until=news.read_opening)
        if opening := news.read_opening():
            await to.send_opening(opening)
        await _show_progress(work, news, _WRITING, to, until=work.done)
        return await work
    finally:
        work.cancel()
        await asyncio.wait([work])


async def _show_progress(
    work: asyncio.Task[Any],
    news: JobNews,
    heading: str,
    to: _Recipient,
    until: Callable[[], object],
) -> None:
    """Show how far the worker has come, every few seconds."""
    shown, shown_at = list[str](), time.monotonic()
    while not (work.done() or until()):
        lines = news.read_progress()
        if lines and lines != shown and time.monotonic() - shown_at >= PROGRESS_SECONDS:
            shown, shown_at = lines, time.monotonic()
            await to.show_progress(compose([heading, *lines]))
        await asyncio.wait([work], timeout=_LOOK_SECONDS)
