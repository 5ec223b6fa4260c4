"""Messages that are owed, so that a crash cannot leave anyone without their screen."""

from collections.abc import Iterable
from sqlite3 import Connection
from typing import Annotated, NamedTuple

from pydantic import ConfigDict, Field, TypeAdapter

from bot.messages import Outgoing

_OUTGOING: TypeAdapter[Outgoing] = TypeAdapter(
    Annotated[Outgoing, Field(discriminator="kind")],
    config=ConfigDict(ser_json_bytes="base64", val_json_bytes="base64"),
)


class Owed(NamedTuple):
    id: int
    message: Outgoing
    broadcast: int | None = None


def add(
    db: Connection, messages: Iterable[Outgoing], paced: bool = False, broadcast: int | None = None
) -> list[Owed]:
    """A paced message is one that nobody is waiting for: an invitation or a reminder."""
    owed = []
    for message in messages:
        cursor = db.execute(
            "INSERT INTO outbox (chat, content, paced, broadcast_id) VALUES (?, ?, ?, ?)",
            (message.chat, _OUTGOING.dump_json(message).decode(), paced, broadcast),
        )
        owed.append(Owed(cursor.lastrowid or 0, message, broadcast))
    return owed


def replies(db: Connection) -> list[Owed]:
    rows = db.execute("SELECT id, content FROM outbox WHERE NOT paced ORDER BY id")
    return [Owed(id, _OUTGOING.validate_json(content)) for id, content in rows]


def next_paced(db: Connection, after: int) -> Owed | None:
    row = db.execute(
        "SELECT id, content, broadcast_id FROM outbox WHERE paced AND id > ? ORDER BY id LIMIT 1",
        (after,),
    ).fetchone()
    return Owed(row[0], _OUTGOING.validate_json(row[1]), row[2]) if row else None


def is_owed(db: Connection, id: int) -> bool:
    query = "SELECT 1 FROM outbox WHERE id = ? AND NOT cancelled"
    return db.execute(query, (id,)).fetchone() is not None


def remove(db: Connection, id: int) -> None:
    db.execute("DELETE FROM outbox WHERE id = ?", (id,))


def cancel_paced(db: Connection, chat: int) -> None:
    """The rows stay until their turn, so that a broadcast's progress still comes to its end."""
    db.execute("UPDATE outbox SET cancelled = 1 WHERE paced AND chat = ?", (chat,))
