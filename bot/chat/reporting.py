"""Sends a report: a progress message, which becomes the summary, then the chart and archives.

Fits that take long follow in the same way, while other reports go ahead.
"""

import asyncio
from collections.abc import Awaitable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.chat.faults import Faults
from bot.chat.sending import Sender
from bot.messages import SendFile, SendReport, Show
from bot.problem import Problem
from bot.reports.bundle import Bundle, build_bundle, build_fits
from bot.reports.progress import ProgressFile
from bot.screen import Line, Screen, compose
from bot.worker import in_worker

PROGRESS_SECONDS = 3

# Each chat's latest fits. They wait for the ones before, so a researcher has one worker at most.
_latest: dict[tuple[Sender, int], asyncio.Task[None]] = {}


async def send_report(order: SendReport, sender: Sender, database: Path, faults: Faults) -> None:
    await _Reporter(order.chat, sender, faults).send(order, database)


class _Reporter:
    def __init__(self, chat: int, sender: Sender, faults: Faults) -> None:
        self._chat, self._sender, self._faults = chat, sender, faults
        self._message: int | None = None  # the progress message in hand

    async def send(self, order: SendReport, database: Path) -> None:
        await self._guard(self._report(order, database), "That report could not be made.")

    async def _report(self, order: SendReport, database: Path) -> None:
        await self._show(compose("⏳ Building the report…"))
        with ExitStack() as stack:
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="budgetpoll-")))
            try:
                bundle = await in_worker(build_bundle, database, order.request, folder)
            except Problem as problem:
                await self._show(compose(f"⚠ {problem}"))
                return
            await self._deliver(bundle)
            if bundle.snapshot:
                await self._show(_fitting([]))
                self._follow_up(bundle.snapshot, stack.pop_all())

    def _follow_up(self, snapshot: Path, folder: ExitStack) -> None:
        key = self._sender, self._chat
        task = _latest[key] = asyncio.create_task(self._fits_after(_latest.get(key), snapshot))
        task.add_done_callback(lambda _: folder.close())
        task.add_done_callback(partial(_forget, key))

    async def _fits_after(self, earlier: asyncio.Task[None] | None, snapshot: Path) -> None:
        if earlier:
            await asyncio.wait([earlier])
        await self._guard(self._fits(snapshot), "The fits could not be made. The report stands.")

    async def _fits(self, snapshot: Path) -> None:
        work = asyncio.create_task(in_worker(build_fits, snapshot))
        progress, shown = ProgressFile(snapshot.parent), list[str]()
        try:
            while not (await asyncio.wait([work], timeout=PROGRESS_SECONDS))[0]:
                if (lines := progress.read()) != shown:
                    await self._show(_fitting(shown := lines))
        finally:
            work.cancel()
            await asyncio.wait([work])
        await self._deliver(work.result())

    async def _deliver(self, bundle: Bundle) -> None:
        await self._show(bundle.summary)
        self._message = None
        for path in filter(None, (bundle.chart, *bundle.archives)):
            content = await asyncio.to_thread(path.read_bytes)
            await self._sender.send(SendFile(self._chat, path.name, content, compose()))

    async def _show(self, screen: Screen) -> None:
        self._message = await self._sender.send(Show(self._chat, screen, self._message))

    async def _guard(self, work: Awaitable[None], apology: str) -> None:
        if not await self._faults.guard("A report", work):
            screen = compose(f"⚠ {apology} No data is lost.")
            await self._faults.guard("A message", self._show(screen))


def _fitting(progress: list[str]) -> Screen:
    lines: list[Line] = ["⏳ Fitting utility models…", *progress]
    return compose(lines, "If the bot restarts before they come, ask for the report again.")


def _forget(key: tuple[Sender, int], task: asyncio.Task[None]) -> None:
    if _latest.get(key) is task:
        del _latest[key]
