"""Visits to the web entry: a panel's parameters, kept under a token that fits a /start link."""

import json
from dataclasses import dataclass, field
from sqlite3 import Connection

KEEP_SECONDS = 30 * 24 * 3600
MAX_ENTRIES = 50_000


@dataclass(frozen=True, slots=True)
class Entry:
    """What one visit brought: the link's code, a panel id and the panel's parameters."""

    code: str
    panel_id: str | None = None
    parameters: dict[str, str] = field(default_factory=dict)


def add(db: Connection, token: str, entry: Entry, now: float) -> None:
    """Store a visit under its token. The oldest makes room, since anyone can add one."""
    cursor = db.execute(
        "INSERT INTO entries (token, code, panel_id, parameters, created_at)"
        " VALUES (?, ?, ?, ?, ?)",
        (token, entry.code, entry.panel_id, json.dumps(entry.parameters), now),
    )
    db.execute("DELETE FROM entries WHERE id <= ? - ?", (cursor.lastrowid, MAX_ENTRIES))


def claim(db: Connection, token: str, person_id: int) -> tuple[Entry, int] | None:
    """The entry, and the person it belongs to: the first who brought its token."""
    rows = db.execute(
        "UPDATE entries SET person_id = coalesce(person_id, ?) WHERE token = ?"
        " RETURNING code, panel_id, parameters, person_id",
        (person_id, token),
    ).fetchall()
    for code, panel_id, parameters, owner in rows:
        return Entry(code, panel_id, json.loads(parameters)), owner
    return None


def prune(db: Connection, now: float) -> None:
    """Delete visits older than 30 days, a thousand at most."""
    db.execute(
        "DELETE FROM entries WHERE created_at < ?"
        " AND id IN (SELECT id FROM entries ORDER BY id LIMIT 1000)",
        (now - KEEP_SECONDS,),
    )
