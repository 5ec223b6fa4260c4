"""Who is kept out of polls, by account and by panel id."""

from sqlite3 import Connection
from typing import NamedTuple

from bot.errors import Problem, shorten
from bot.storage.records import people

_LISTING = """
    SELECT people.code, panel_id, iif(poll_deleted, 'a deleted poll', polls.code) FROM blocks
    LEFT JOIN people ON people.id = person_id LEFT JOIN polls ON polls.id = poll_id
    WHERE instr(people.code, ?1) OR instr(panel_id, ?1)
"""


class BlockEntry(NamedTuple):
    """A line of the block list: a participant's code, a panel id, and the poll that caused it."""

    participant: str | None
    panel_id: str | None
    failed_in: str | None


def add(db: Connection, person_id: int | None, panel_id: str | None, poll_id: int | None) -> None:
    """Block an account, a panel id or both. `poll_id` is the poll whose check they failed."""
    db.execute(
        "INSERT OR IGNORE INTO blocks (person_id, panel_id, poll_id) VALUES (?, ?, ?)",
        (person_id, panel_id, poll_id),
    )


def extend(db: Connection, person_id: int, panel_id: str | None) -> None:
    """Block a panel id that a blocked account has brought. For others, do nothing."""
    db.execute(
        "INSERT OR IGNORE INTO blocks (person_id, panel_id, poll_id)"
        " SELECT person_id, ?, poll_id FROM blocks WHERE person_id = ? LIMIT 1",
        (panel_id, person_id),
    )


def add_named(db: Connection, name: str) -> bool:
    """Block a participant's code or a panel id, and what it is known with. False: never seen."""
    person = people.by_code(db, name)
    pairs = db.execute(
        "SELECT DISTINCT person_id, panel_id FROM participations"
        " WHERE (person_id = ? OR panel_id = ?) AND NOT preview",
        (person and person.id, name),
    ).fetchall()
    if not (pairs or person):
        _check_new_id(db, name)
    for person_id, panel_id in pairs or [(person.id, None) if person else (None, name)]:
        add(db, person_id, panel_id, None)
    return bool(pairs or person)


def _check_new_id(db: Connection, name: str) -> None:
    """Raise Problem if a name that nobody has brought is no panel id, and so would stop nobody."""
    # Some panels' ids are numbers, so a number is taken for a ticket's only if no panel is in use.
    ticket = db.execute(
        """SELECT code, number FROM tickets WHERE instr(lower(?1), token) OR number = ?1
            AND NOT EXISTS (SELECT 1 FROM participations WHERE panel_id IS NOT NULL)""",
        (name,),
    ).fetchone()
    if ticket:
        raise Problem(
            f"Nobody is blocked: {shorten(name)} is a ticket, and nothing ties it to a person. "
            f"To withdraw it while it is unused: /tickets {ticket[0]} revoke {ticket[1]}"
        )
    if name.startswith("@") or "t.me/" in name.lower():
        raise Problem(
            f"Nobody is blocked: {shorten(name)} is a Telegram name or link, and I keep no names. "
            "Give their panel id, or their participant code from /show"
        )


def remove_named(db: Connection, name: str) -> bool:
    """Unblock a code or a panel id, and what was blocked with it. False: it was not."""
    person = people.by_code(db, name)
    cursor = db.execute(
        """WITH named AS MATERIALIZED (SELECT * FROM blocks WHERE person_id = ? OR panel_id = ?)
        DELETE FROM blocks WHERE person_id IN (SELECT person_id FROM named)
            OR panel_id IN (SELECT panel_id FROM named) RETURNING id""",
        (person and person.id, name),
    )
    return bool(cursor.fetchall())


def holds(db: Connection, person_id: int | None, panel_id: str | None) -> bool:
    """Whether the account or the panel id is blocked."""
    query = "SELECT 1 FROM blocks WHERE person_id = ? OR panel_id = ?"
    return db.execute(query, (person_id, panel_id)).fetchone() is not None


def matching(db: Connection, part: str, offset: int, limit: int) -> tuple[list[BlockEntry], int]:
    """A page of the blocks whose code or panel id holds `part`, newest first, and their total."""
    [total] = db.execute(f"SELECT count(*) FROM ({_LISTING})", (part,)).fetchone()
    rows = db.execute(
        f"{_LISTING} ORDER BY blocks.id DESC LIMIT ?2 OFFSET ?3", (part, limit, offset)
    )
    return [BlockEntry(*row) for row in rows], total
