"""Putting a backup in the database's place.

The chats have moved on since the backup, and know nothing of the restore. So the backup is first
made safe to serve: no old button may answer a question that it was not under, nobody is sent what
they were sent long ago, and all that the ledger knows is made true of it. Rights and /stop come
from the replaced database, where that can still tell.
"""

import shutil
import sqlite3
import zlib
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from sqlite3 import Connection
from zipfile import BadZipFile, ZipFile

from bot.errors import Problem
from bot.runtime.health import lock_database
from bot.storage import connection
from bot.storage.copies import backups, replay, strays
from bot.storage.lasting import facts, ledger
from bot.storage.lasting.facts import Fact
from bot.storage.records import finals, polls, upkeep

_NUMBERED_IN_BUTTONS = ("participations", "people", "confirmations", "broadcasts")
_FRESH_START = (
    # These were handled, delivered or answered after the backup.
    "DELETE FROM inbox WHERE content IS NOT NULL",
    "DELETE FROM outbox",
    "DELETE FROM confirmations",
    "DELETE FROM setups",
    "DELETE FROM owner_link",
    # Anyone unfinished may have finished since, and must not be told otherwise.
    "UPDATE participations SET reminded = 1 WHERE outcome = 'in_progress'",
    "UPDATE participations SET queued_at = NULL, shown_at = NULL",
    # Their chat may show a later question. A text then brings this one, and does not answer it.
    """UPDATE people SET current = NULL
        WHERE current IN (SELECT id FROM participations WHERE stage = 'own_question')""",
    "UPDATE upkeep SET seen_at = NULL, backed_up_at = NULL, backup_failure = NULL",
)


@dataclass(frozen=True)
class Restored:
    """What a restore did."""

    kept: Path | None  # the replaced database, if there was one
    as_of: float | None  # when the backup was made, if that is known
    has_rights: bool  # the replaced database could tell who runs the bot
    has_history: bool  # the ledger knew the backup's study
    erased: int  # people, who are now erased again
    news: list[Fact]  # what has become of the polls since the backup
    open_polls: list[str]


def restore(source: Path, database: Path, ledger_file: Path, now: float) -> Restored:
    """Make a backup, zipped or not, the database. Raises Problem before anything is replaced."""
    if not source.is_file():
        raise Problem(f"There is no file {source}. Name a backup.")
    if database.exists() and source.samefile(database):
        raise Problem(f"{source} is the database itself. Name a backup.")
    database = database.resolve()
    folder = strays.restoring_folder(database)
    with lock_database(database):
        try:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(0o700)
            staged = _stage(source, folder)
            with closing(connection.connect(staged)) as db:
                as_of = upkeep.last_seen(db)
                with connection.transaction(db):
                    has_rights = _read_replaced(db, database, folder, ledger_file)
                    known = ledger.read(ledger_file)
                    has_history = replay.is_about(db, known)
                    news, erased = replay.restore_polls(db, known), replay.erase_again(db, known)
                    _start_afresh(db, now)
                db.execute("VACUUM")  # which leaves no trace of what was erased
                open_polls = [stored.poll.code for stored in polls.every(db) if stored.is_open]
            kept = _set_aside(database, now)
            staged.replace(database)
            if kept and has_rights:  # it is whole, so folding its log in can do no harm
                _make_one_file(kept)
        except OSError as error:
            raise Problem(
                f"Cannot restore {source}: {error}. Check this user's rights to that file, "
                "that the disk has room, and that no other program has the database open."
            ) from None
        except sqlite3.Error as error:
            raise connection.unusable(database, error) from None
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    return Restored(kept, as_of, has_rights, has_history, erased, news, open_polls)


def _stage(source: Path, folder: Path) -> Path:
    """A checked copy to work on, so that the backup itself stays as it is."""
    staged = folder / "staged.db"
    with source.open("rb") as file:
        is_zipped = file.read(2) == b"PK"
    unpacked = _unzipped(source, folder) if is_zipped else source
    try:
        with connection.reading(unpacked) as db:
            connection.copy(db, staged)
    except connection.Unfit as unfit:
        raise Problem(f"{source} {unfit.cause}. Name another backup. Nothing is changed.") from None
    return staged


def _unzipped(source: Path, folder: Path) -> Path:
    target = folder / "unzipped.db"
    try:
        with ZipFile(source) as archive:
            names = [name for name in archive.namelist() if name.endswith(".db")]
            if len(names) != 1:
                raise Problem(f"{source} is not an archive from /backup. Name a backup.")
            with archive.open(names[0]) as packed, target.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
    except (BadZipFile, zlib.error, EOFError, RuntimeError):  # the last: it has a password
        raise Problem(f"{source} cannot be unpacked. Download it again, or unpack it.") from None
    return target


def _start_afresh(db: Connection, now: float) -> None:
    """Drop what was under way, and move ids and revisions past all that an old button may hold.

    The time in milliseconds is above any that was counted up to, also after an earlier restore.
    """
    for statement in _FRESH_START:
        db.execute(statement)
    unused = int(now * 1000)
    db.execute("UPDATE participations SET revision = max(revision + 1, ?)", (unused,))
    counters = dict(db.execute("SELECT name, seq FROM sqlite_sequence").fetchall())
    for table in _NUMBERED_IN_BUTTONS:
        db.execute("DELETE FROM sqlite_sequence WHERE name = ?", (table,))
        last = max(counters.get(table, 0), unused)
        db.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", (table, last))


def _read_replaced(db: Connection, replaced: Path, folder: Path, ledger_file: Path) -> bool:
    """Take the rights from the database being replaced. False if it cannot tell them.

    Its facts go to the ledger, which lacks them if its bot was killed or of an earlier release.
    """
    copy = folder / "replaced.db"  # to be migrated
    with suppress(Problem):
        with connection.reading(replaced) as later:
            connection.copy(later, copy)
        with closing(connection.connect(copy)) as later:
            finals.keep_results(later)
            ledger.add(ledger_file, facts.of_database(later))
            if _is_same_study(db, later):
                _carry_rights(db, later)
                return True
    return False


def _is_same_study(db: Connection, later: Connection) -> bool:
    """Whether two databases share a past, as they do if they share a random person's code."""
    query = "SELECT code FROM people"
    ours = {code for (code,) in db.execute(query)}
    return not ours or any(code in ours for (code,) in later.execute(query))


def _carry_rights(db: Connection, later: Connection) -> None:
    """Copy from the later database who runs the bot, and who wants no more messages."""
    for table in ("owners", "researchers"):
        db.execute(f"DELETE FROM {table}")
        ids = later.execute(f"SELECT telegram_id FROM {table}")
        db.executemany(f"INSERT INTO {table} (telegram_id) VALUES (?)", ids)
    wishes = later.execute("SELECT stopped, may_invite, code FROM people")
    db.executemany("UPDATE people SET stopped = ?, may_invite = ? WHERE code = ?", wishes)


def _set_aside(database: Path, now: float) -> Path | None:
    """Rename the database with its log, which would corrupt the file that takes its name."""
    kept = Path(f"{database}.replaced-{backups.stamp(now)}")
    while kept.exists() or Path(f"{kept}-wal").exists():
        kept = Path(f"{kept}x")
    for suffix in ("", "-wal"):
        with suppress(FileNotFoundError):
            Path(f"{database}{suffix}").rename(f"{kept}{suffix}")
    Path(f"{database}-shm").unlink(missing_ok=True)
    return kept if kept.exists() else None


def _make_one_file(kept: Path) -> None:
    """Fold the log into the kept file, so that a copy of it alone has the newest answers."""
    with suppress(sqlite3.Error), closing(sqlite3.connect(kept)) as db:
        db.execute("PRAGMA journal_mode = DELETE")
