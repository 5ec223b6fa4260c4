"""The running bot: from its settings to a clean stop."""

import asyncio
import logging
import sqlite3
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from typing import TypeVar

from bot.chat.app import ChatApp, connected
from bot.chat.client import TokenRejected
from bot.errors import Problem
from bot.handlers.researcher.hosting import access
from bot.runtime.health import Health, lock_database
from bot.settings import Settings
from bot.storage import connection
from bot.storage.copies import backups, strays
from bot.storage.writer import Database
from bot.web import entry, server
from bot.web.server import serving

log = logging.getLogger(__name__)
DRAIN_SECONDS = 6  # Docker kills after ten; what is left stays stored for the next start
_STAY_ON = "People get replies only while this machine stays on, awake and online."
E = TypeVar("E", bound=Exception)


class _Stopped(Exception):
    """Ends a task group, with whatever still runs in it."""


async def serve(
    settings: Settings,
    stop: asyncio.Event,
    take_over: bool = False,
    show_owner_link: Callable[[str], None] = print,
) -> None:
    """Serve until `stop` is set. Raises Problem if that is impossible."""
    settings.require_token()
    problem = None
    try:
        async with AsyncExitStack() as stack:
            stack.enter_context(lock_database(settings.db))
            backups.check_fresh_start(settings.db, settings.ledger)
            strays.remove(settings.db, settings.backup_folder)
            database = await stack.enter_async_context(Database.open(settings.db, settings.ledger))
            await _serve(stack, settings, database, stop, take_over, show_owner_link)
    except* _Stopped:
        log.info("Stopped.")
    except* TokenRejected:
        problem = Problem(
            "Telegram rejected BUDGETPOLL_TOKEN. Get the current one from @BotFather."
        )
    except* sqlite3.Error as errors:
        problem = connection.unusable(settings.db, _first(errors))
    except* Problem as problems:
        problem = _first(problems)
    if problem:
        raise problem


async def _serve(
    stack: AsyncExitStack,
    settings: Settings,
    database: Database,
    stop: asyncio.Event,
    take_over: bool,
    show_owner_link: Callable[[str], None],
) -> None:
    health = Health(settings.db, lambda: database.stalled)
    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(health.keep_heartbeat())
        async with _unless(stop):
            bot = await stack.enter_async_context(connected(settings, health.floods))
            chat = ChatApp(tasks, bot, database, settings, health, _webhook(settings))
            tasks.create_task(_on_loss(stack, settings, database, chat, health))
            owner_link = await database.run(partial(access.owner_link, chat.site))
            await chat.resume()
        async with _web(settings, database, chat, health):
            health.note_contact()
            health.beat()
            receiving = tasks.create_task(chat.receive(take_over))
            mode = "webhook" if settings.webhook else "polling"
            log.info("Serving @%s by %s. %s", chat.site.username, mode, _STAY_ON)
            if owner_link:
                show_owner_link(owner_link)
            await stop.wait()
            receiving.cancel()
        with suppress(TimeoutError):
            async with asyncio.timeout(0 if database.loss.done() else DRAIN_SECONDS):
                await chat.finish()
        raise _Stopped


async def _on_loss(
    stack: AsyncExitStack, settings: Settings, database: Database, chat: ChatApp, health: Health
) -> None:
    """Rescue a lost database, and stay on. A supervisor would restart on an empty one."""
    lost = await asyncio.shield(database.loss)
    with suppress(Problem):  # the lock's file may be gone too, and a restore must find it taken
        stack.enter_context(lock_database(settings.db))
    health.failure = "The database was damaged, deleted or replaced. Restore it: see the log."
    health.beat()
    await chat.rescue(lost)


@asynccontextmanager
async def _unless(stop: asyncio.Event) -> AsyncIterator[None]:
    """Cut a start-up step short, which may otherwise wait for ever."""

    async def watch() -> None:
        await stop.wait()
        raise _Stopped

    async with asyncio.TaskGroup() as tasks:
        watcher = tasks.create_task(watch())
        yield
        watcher.cancel()


@asynccontextmanager
async def _web(
    settings: Settings, database: Database, chat: ChatApp, health: Health
) -> AsyncIterator[None]:
    if settings.port is None:
        yield
        return
    routes = entry.routes(database, chat.site.username)
    if hook := _webhook(settings):
        routes += server.webhook_routes(hook[1], chat.intake.accept)
    async with serving(settings.host, settings.port, routes, health):
        yield


def _webhook(settings: Settings) -> tuple[str, str] | None:
    if not settings.webhook:
        return None
    return f"{settings.public_url}{server.WEBHOOK_PATH}", server.webhook_secret(
        settings.require_token()
    )


def _first(errors: BaseExceptionGroup[E]) -> E:
    first = errors.exceptions[0]
    return _first(first) if isinstance(first, BaseExceptionGroup) else first
