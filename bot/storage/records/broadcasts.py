"""Invitations and reminders: who gets one, and how far the sending has come."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from sqlite3 import Connection
from typing import Any

from bot.envelopes import ScoreFilter
from bot.storage.records.people import COLUMNS as PERSON_COLUMNS
from bot.storage.records.people import Person

_MAY_BE_ASKED = """NOT people.stopped AND NOT EXISTS (
    SELECT 1 FROM blocks WHERE blocks.person_id = people.id OR blocks.panel_id = part.panel_id
)"""


@dataclass(frozen=True, slots=True)
class Broadcast:
    """An invitation to `code` for the people of `source`."""

    id: int
    code: str
    source: ScoreFilter
    chat: int
    message: int | None
    total: int
    sent: int
    waiting: int


def invitable(db: Connection, source_id: int, code: str, poll_ids: Sequence[int]) -> list[Person]:
    """Those who completed the source, agreed, and have neither opened nor been offered `code`."""
    rows = db.execute(
        f"""SELECT {PERSON_COLUMNS} FROM participations AS part
        JOIN people ON people.id = part.person_id
        WHERE poll_id = ? AND outcome = 'completed' AND NOT preview AND NOT erased
            AND may_invite AND {_MAY_BE_ASKED}
            AND NOT EXISTS (SELECT 1 FROM invitations WHERE person_id = people.id AND code = ?)
            AND NOT EXISTS (
                SELECT 1 FROM participations WHERE person_id = people.id AND NOT preview
                AND poll_id IN (SELECT value FROM json_each(?)))""",
        (source_id, code, json.dumps(poll_ids)),
    )
    return [Person(*row) for row in rows]


def begin(
    db: Connection,
    code: str,
    source: ScoreFilter,
    chat: int,
    message: int | None,
    invited: Sequence[Person],
) -> int:
    """Record who is invited, and the researcher's message that shows the progress."""
    rows = [(code, person.id) for person in invited]
    db.executemany("INSERT INTO invitations (code, person_id) VALUES (?, ?)", rows)
    cursor = db.execute(
        "INSERT INTO broadcasts (code, source, chat, message, total) VALUES (?, ?, ?, ?, ?)",
        (code, json.dumps(asdict(source)), chat, message, len(rows)),
    )
    return cursor.lastrowid or 0


def get(db: Connection, id: int) -> Broadcast | None:
    """The broadcast with this id, and how many of its messages still wait."""
    row = db.execute(
        "SELECT id, code, source, chat, message, total, sent,"
        " (SELECT count(*) FROM outbox WHERE broadcast_id = ?1) AS waiting"
        " FROM broadcasts WHERE id = ?1",
        (id,),
    ).fetchone()
    if row is None:
        return None
    values: dict[str, Any] = {**row, "source": ScoreFilter(**json.loads(row["source"]))}
    return Broadcast(**values)


def count_sent(db: Connection, id: int) -> None:
    """Note that Telegram has taken one more of a broadcast's messages."""
    db.execute("UPDATE broadcasts SET sent = sent + 1 WHERE id = ?", (id,))


def claim_stalled(db: Connection, poll_id: int, before: float) -> list[tuple[int, Person]]:
    """Who began or used a ticket, and has not been seen since `before`. Each is returned once."""
    rows = db.execute(
        f"""SELECT part.id, {PERSON_COLUMNS} FROM participations AS part
        JOIN people ON people.id = part.person_id
        WHERE poll_id = ? AND outcome = 'in_progress' AND NOT reminded
            AND NOT preview AND excluded IS NULL AND (started_at OR has_ticket)
            AND active_at < ? AND {_MAY_BE_ASKED}""",
        (poll_id, before),
    ).fetchall()
    db.executemany("UPDATE participations SET reminded = 1 WHERE id = ?", [row[:1] for row in rows])
    return [(row[0], Person(*row[1:])) for row in rows]
