"""Sends a report: a progress message, which becomes the summary, then the chart and archives."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.chat.faults import Faults
from bot.chat.sending import Sender
from bot.messages import SendFile, SendReport, Show
from bot.problem import Problem
from bot.reports.bundle import build_bundle
from bot.screen import compose
from bot.worker import in_worker


async def send_report(order: SendReport, sender: Sender, database: Path, faults: Faults) -> None:
    if not await faults.guard("A report", _build_and_send(order, sender, database)):
        apology = compose("⚠ That report could not be made. No data is lost.")
        await faults.guard("A message", sender.send(Show(order.chat, apology)))


async def _build_and_send(order: SendReport, sender: Sender, database: Path) -> None:
    progress = await sender.send(Show(order.chat, compose("⏳ Building the report…")))
    with TemporaryDirectory(prefix="budgetpoll-") as folder:
        try:
            bundle = await in_worker(build_bundle, database, order.request, Path(folder))
        except Problem as problem:
            await sender.send(Show(order.chat, compose(f"⚠ {problem}"), progress))
            return
        await sender.send(Show(order.chat, bundle.summary, progress))
        for path in filter(None, (bundle.chart, *bundle.archives)):
            content = await asyncio.to_thread(path.read_bytes)
            await sender.send(SendFile(order.chat, path.name, content, compose()))
