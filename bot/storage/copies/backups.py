"""Copies of the database: the daily ones, one for an owner's chat, and one when it is lost."""

import logging
import re
import sqlite3
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from bot.errors import Problem
from bot.storage import connection
from bot.storage.copies import strays

log = logging.getLogger(__name__)
KEPT = 7
DAY_SECONDS = 24 * 3600
_STAMP = "%Y-%m-%d-%H%M%S"
_STAMP_PATTERN = "[0-9]{4}-[0-9]{2}-[0-9]{2}-[0-9]{6}"


def stamp(at: float) -> str:
    """A time in UTC, as it stands in a file's name."""
    return datetime.fromtimestamp(at, UTC).strftime(_STAMP)


def daily_ones(database: Path, folder: Path) -> dict[float, Path]:
    """The daily backups by their time. No other file in the folder is ever touched."""
    name = re.compile(rf"{re.escape(database.stem)}-daily-({_STAMP_PATTERN})\.db")
    found = {}
    for path in folder.glob("*.db"):
        if match := name.fullmatch(path.name):
            with suppress(ValueError):  # no such day
                found[datetime.strptime(match[1], _STAMP).replace(tzinfo=UTC).timestamp()] = path
    return found


def check_fresh_start(database: Path, ledger: Path) -> None:
    """Before an empty database is begun: refuse or warn if there was one before."""
    if database.exists() and database.stat().st_size:
        return
    if strays.restoring_folder(database).exists():
        raise Problem(f"A restore of {database} was cut short. Run budgetpoll restore FILE again.")
    found = daily_ones(database, ledger.parent)
    if not (found or ledger.exists()):
        return
    fix = f"budgetpoll restore {found[max(found)] if found else 'FILE'}"
    if database.exists():
        raise Problem(f"{database} has 0 bytes. Delete it to begin anew, or else run: {fix}")
    warning = "There is no database at %s, so an empty one is begun. If it was lost, run: %s"
    log.warning(warning, database, fix)


def make_daily(database: Path, folder: Path, now: float) -> float | None:
    """Make a backup unless the last day has one, and delete the oldest beyond seven.

    Returns the newest one's time, or None while there is no poll. Neither an empty database nor a
    damaged one pushes out good backups. Raises Problem if none can be made.
    """
    try:
        earlier = daily_ones(database, folder)
        if recent := [at for at in earlier if 0 <= now - at < DAY_SECONDS]:
            return max(recent)
        with connection.reading(database) as db:
            if not db.execute("SELECT 1 FROM polls").fetchone():
                return None
            folder.mkdir(0o700, parents=True, exist_ok=True)
            connection.copy(db, folder / f"{database.stem}-daily-{stamp(now)}.db")
        for at in sorted(earlier, reverse=True)[KEPT - 1 :]:
            earlier[at].unlink()
    except OSError as error:
        raise Problem(
            f"Cannot use the folder {folder}: {error.strerror}. Check BUDGETPOLL_BACKUPS."
        ) from None
    except sqlite3.Error as error:
        raise connection.unusable(database, error) from None
    return int(now)


def make_zipped(database: Path, folder: Path, now: float) -> Path:
    """Copy the database into a zip archive in `folder`, and return the archive's path."""
    copy = folder / f"{database.stem}-{stamp(now)}.db"
    with connection.reading(database) as db:
        connection.copy(db, copy)
    with ZipFile(copy.with_suffix(".zip"), "w", ZIP_DEFLATED) as archive:
        archive.write(copy, copy.name)
    return copy.with_suffix(".zip")


def rescue(database: Path, folder: Path, now: float, db: sqlite3.Connection) -> Path | None:
    """Save what a connection still holds of files that are gone or damaged. None if that fails."""
    with suppress(sqlite3.Error), connection.sole_writer(db):
        # Left in the log, the newest writes would corrupt a file that has taken the old one's name.
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    target = folder / f"{database.stem}-rescued-{stamp(now)}.db"
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
        connection.copy(db, target)
    except (Problem, OSError, sqlite3.Error):
        return None
    return target
