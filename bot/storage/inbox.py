"""Updates, stored before Telegram is told that they arrived."""

from collections.abc import Iterable
from sqlite3 import Connection
from typing import NamedTuple

from pydantic import TypeAdapter

from bot.messages import Incoming

# Telegram repeats an update for at most a day.
KEEP_SECONDS = 2 * 24 * 3600
_INCOMING = TypeAdapter(Incoming)


class Arrival(NamedTuple):
    update_id: int
    fingerprint: int  # tells apart two updates that got one id because the ids began again
    update: Incoming


class Received(NamedTuple):
    id: int
    update: Incoming
    left_over: bool = False  # by an earlier run


def store(db: Connection, arrivals: Iterable[Arrival]) -> list[Received]:
    """Returns those that were not there already."""
    fresh = []
    for update_id, fingerprint, update in arrivals:
        cursor = db.execute(
            "INSERT INTO inbox (update_id, fingerprint, received_at, content) VALUES (?, ?, ?, ?)"
            " ON CONFLICT DO NOTHING",
            (update_id, fingerprint, update.at, _INCOMING.dump_json(update).decode()),
        )
        if cursor.rowcount and cursor.lastrowid:
            fresh.append(Received(cursor.lastrowid, update))
    return fresh


def finish(db: Connection, id: int) -> None:
    db.execute("UPDATE inbox SET content = NULL WHERE id = ?", (id,))


def unfinished(db: Connection) -> list[Received]:
    rows = db.execute("SELECT id, content FROM inbox WHERE content IS NOT NULL ORDER BY id")
    return [Received(id, _INCOMING.validate_json(content), True) for id, content in rows]


def replays(db: Connection, id: int) -> int:
    return int(db.execute("SELECT replays FROM inbox WHERE id = ?", (id,)).fetchone()[0])


def count_replay(db: Connection, id: int) -> None:
    db.execute("UPDATE inbox SET replays = replays + 1 WHERE id = ?", (id,))


def prune(db: Connection, now: float) -> None:
    """Looks at the oldest rows only, so that a busy day's table is never scanned."""
    db.execute(
        "DELETE FROM inbox WHERE content IS NULL AND received_at < ?"
        " AND id IN (SELECT id FROM inbox ORDER BY id LIMIT 5000)",
        (now - KEEP_SECONDS,),
    )
