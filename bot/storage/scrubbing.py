"""Removes from the files what has been deleted from the tables."""

from sqlite3 import Connection

QUIET_SECONDS = 60


def scrub(db: Connection, now: float) -> None:
    """Outside any transaction. Never waits for a report's reader, as all writing would wait too."""
    patience = db.execute("PRAGMA busy_timeout").fetchone()[0]
    db.execute("PRAGMA busy_timeout = 0")
    try:
        if _empty_log(db) and _rewrite_is_due(db, now):
            # secure_delete misses the stale copy that a row may leave when it moves between pages.
            db.execute("VACUUM")
            db.execute("DELETE FROM unscrubbed")
            _empty_log(db)
    finally:
        db.execute(f"PRAGMA busy_timeout = {patience}")


def _empty_log(db: Connection) -> bool:
    is_busy, _, _ = db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not is_busy


def _rewrite_is_due(db: Connection, now: float) -> bool:
    """Only in a lull, since it holds up all other writing."""
    erased, last_update = db.execute(
        "SELECT (SELECT count(*) FROM unscrubbed),"
        " (SELECT received_at FROM inbox ORDER BY id DESC LIMIT 1)"
    ).fetchone()
    return bool(erased) and now - (last_update or 0) >= QUIET_SECONDS
