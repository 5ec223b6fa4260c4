"""What the bot does unasked: housekeeping, daily backups, and telling researchers of trouble."""

import asyncio
import math
import time
from functools import partial
from sqlite3 import Connection

from bot.chat.faults import Faults
from bot.errors import Problem
from bot.handlers.participant import progress
from bot.runtime.floods import LONG_SECONDS, FloodWaits, duration
from bot.runtime.presence import Presence
from bot.settings import Settings
from bot.storage.copies import backups
from bot.storage.records import queues, upkeep, web_entries
from bot.storage.records.upkeep import BackupState
from bot.storage.writer import Database

HOUSEKEEPING_SECONDS = 5
ROUNDS_PER_SCRUB = 12
FLOOD_WATCH_SECONDS = 1
BACKUP_LOOK_SECONDS = 60
BACKUP_RETRY_SECONDS = 3600
TOLD_ABSENCE_SECONDS = 30
_LONG_WAIT = (
    f"Telegram's flood limit has kept people waiting for over {LONG_SECONDS} seconds. "
    "No saved answer is lost, and their screens follow when it ends. /status shows the wait."
)
_LISTS_FOR_NOW = (
    "Telegram's flood limit holds up pictures, so questions go out as lists until it ends. "
    "/status shows for how long, and the export's display column marks those answers."
)


async def keep_house(database: Database, presence: Presence, faults: Faults) -> None:
    """Queue reminders, prune old rows and scrub the file, until cancelled."""
    while True:
        await database.scrub()
        for _ in range(ROUNDS_PER_SCRUB):
            presence.mark()  # or those who could not answer meanwhile would be reminded
            if not presence.is_cut_off:
                work = partial(_housekeeping, time.time())
                await faults.guard("Housekeeping", database.run(work))
            await asyncio.sleep(HOUSEKEEPING_SECONDS)


def _housekeeping(now: float, db: Connection) -> None:
    upkeep.note_seen(db, now)
    queues.prune_updates(db, now)
    web_entries.prune(db, now)
    progress.queue_reminders(db, now)


def make_up_for_absence(database: Database, faults: Faults, seconds: float) -> None:
    """Mend the running times before any further update is handled, and tell of a long absence."""
    database.run(partial(upkeep.make_up_for_absence, seconds=seconds, now=time.time()))
    if seconds >= TOLD_ABSENCE_SECONDS:
        faults.warn(
            f"The bot was away for {duration(seconds)}: stopped, asleep or without a connection. "
            "No saved answer is lost, but people got no reply, and some may have to tap again. "
            "Held places are extended, and response times that span the gap are left empty."
        )
    elif seconds <= -TOLD_ABSENCE_SECONDS:
        faults.warn(
            f"The clock of the bot's machine was set back by {duration(-seconds)}. "
            "Response times that span the change are left empty. Times of day are as it gave them."
        )


async def watch_floods(floods: FloodWaits, faults: Faults) -> None:
    """Tell the researchers of long flood waits, until cancelled."""
    held_cards = False
    while True:
        if floods.is_long:
            faults.warn(_LONG_WAIT)
        if floods.holds_cards and not held_cards:
            faults.warn(_LISTS_FOR_NOW)
        held_cards = floods.holds_cards
        await asyncio.sleep(FLOOD_WATCH_SECONDS)


async def back_up_daily(database: Database, settings: Settings, faults: Faults) -> None:
    """Keep the daily backups made, until cancelled. The researchers hear of failure once a day."""
    told_at, pause = -math.inf, BACKUP_LOOK_SECONDS
    while True:
        await asyncio.sleep(pause)
        before = await database.run(upkeep.backup_state)
        make = partial(backups.make_daily, settings.db, settings.backup_folder, time.time())
        try:
            made_at = await asyncio.to_thread(make)
            if made_at:
                await database.require_ledger()
            state, pause = BackupState(made_at, None), BACKUP_LOOK_SECONDS
        except Problem as problem:
            state, pause = BackupState(before.made_at, str(problem)), BACKUP_RETRY_SECONDS
        if state != before:
            await database.run(partial(upkeep.note_backup, state=state))
        if state.failure and time.monotonic() - told_at >= backups.DAY_SECONDS:
            told_at = time.monotonic()
            faults.warn(f"The daily backup failed. {state.failure} I try again every hour.")
