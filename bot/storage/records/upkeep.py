"""What the running bot notes about itself: when it was there, and how its backups went."""

from sqlite3 import Connection
from typing import NamedTuple

from bot.storage.records import participations


class BackupState(NamedTuple):
    """When the newest daily backup was made, and why a later try failed."""

    made_at: float | None
    failure: str | None


def last_seen(db: Connection) -> float | None:
    """When a bot last served this database, if that is known."""
    seen_at: float | None = db.execute("SELECT seen_at FROM upkeep").fetchone()[0]
    return seen_at


def note_seen(db: Connection, now: float) -> None:
    """Record that the bot is serving, so that its next start can tell how long it was away."""
    db.execute("UPDATE upkeep SET seen_at = ?", (now,))


def make_up_for_absence(db: Connection, seconds: float, now: float) -> None:
    """Take a stretch of time out of everything that is being timed.

    Running response times become unknown. Held places and reminders count from a person's last
    action, which moves by `seconds`: backwards, if the clock was set back.
    """
    participations.clear_clocks(db)
    # At the consent screen, that time also tells which text they saw, so it must not move on.
    db.execute(
        """UPDATE participations SET active_at = min(active_at + ?1, ?2)
        WHERE outcome IN ('in_progress', 'declined') AND started_at IS NOT NULL
            AND (stage != 'consent' OR ?1 < 0)""",
        (seconds, now),
    )
    note_seen(db, now)


def backup_state(db: Connection) -> BackupState:
    """How the daily backups stood when the bot last looked."""
    return BackupState(*db.execute("SELECT backed_up_at, backup_failure FROM upkeep").fetchone())


def note_backup(db: Connection, state: BackupState) -> None:
    """Record how the daily backups stand, for /status."""
    db.execute("UPDATE upkeep SET backed_up_at = ?, backup_failure = ?", state)
