"""The inbox and the outbox, which carry updates and replies across a crash.

An update is stored before Telegram is told that it arrived. A reply is stored with the change that
causes it, and deleted once Telegram has taken it.
"""

from collections.abc import Iterable
from sqlite3 import Connection
from typing import Annotated, NamedTuple

from pydantic import ConfigDict, Field, TypeAdapter

from bot.envelopes import Incoming, Outgoing

# Telegram repeats an update for at most a day.
KEEP_SECONDS = 2 * 24 * 3600
_INCOMING = TypeAdapter(Incoming)
_OUTGOING: TypeAdapter[Outgoing] = TypeAdapter(
    Annotated[Outgoing, Field(discriminator="kind")],
    config=ConfigDict(ser_json_bytes="base64", val_json_bytes="base64"),
)


class Arrival(NamedTuple):
    """An update as Telegram numbered it, before it is stored."""

    update_id: int
    fingerprint: int  # tells apart two updates that got one id because the ids began again
    update: Incoming


class Received(NamedTuple):
    """An update with its row's id in the inbox."""

    id: int
    update: Incoming
    left_over: bool = False  # by an earlier run


def store_updates(db: Connection, arrivals: Iterable[Arrival]) -> list[Received]:
    """Put updates in the inbox. Returns those that were not there already."""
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


def finish_update(db: Connection, id: int) -> None:
    """Drop a handled update's content. Its row stays, to recognise a repeat."""
    db.execute("UPDATE inbox SET content = NULL WHERE id = ?", (id,))


def unfinished_updates(db: Connection) -> list[Received]:
    """The updates that an earlier run stored and did not handle."""
    rows = db.execute("SELECT id, content FROM inbox WHERE content IS NOT NULL ORDER BY id")
    return [Received(id, _INCOMING.validate_json(content), True) for id, content in rows]


def replays(db: Connection, id: int) -> int:
    """How many starts have tried this left-over update."""
    return int(db.execute("SELECT replays FROM inbox WHERE id = ?", (id,)).fetchone()[0])


def count_replay(db: Connection, id: int) -> None:
    """Note one more try at a left-over update."""
    db.execute("UPDATE inbox SET replays = replays + 1 WHERE id = ?", (id,))


def prune_updates(db: Connection, now: float) -> None:
    """Delete old handled updates. Only the oldest rows are read, never a busy day's table."""
    db.execute(
        "DELETE FROM inbox WHERE content IS NULL AND received_at < ?"
        " AND id IN (SELECT id FROM inbox ORDER BY id LIMIT 5000)",
        (now - KEEP_SECONDS,),
    )


class OutboxRow(NamedTuple):
    """A message that waits to be sent, with its row's id and its broadcast's."""

    id: int
    message: Outgoing
    broadcast: int | None = None


def add_messages(
    db: Connection, messages: Iterable[Outgoing], paced: bool = False, broadcast: int | None = None
) -> list[OutboxRow]:
    """Put messages in the outbox. A paced one is an invitation or a reminder: nobody waits."""
    rows = []
    for message in messages:
        cursor = db.execute(
            "INSERT INTO outbox (chat, content, paced, broadcast_id) VALUES (?, ?, ?, ?)",
            (message.chat, _OUTGOING.dump_json(message).decode(), paced, broadcast),
        )
        rows.append(OutboxRow(cursor.lastrowid or 0, message, broadcast))
    return rows


def add_reminder(db: Connection, message: Outgoing, participation_id: int) -> None:
    """Queue a reminder, which goes with its participation if that is deleted."""
    [row] = add_messages(db, [message], paced=True)
    db.execute("UPDATE outbox SET reminds = ? WHERE id = ?", (participation_id, row.id))


def unsent_replies(db: Connection) -> list[OutboxRow]:
    """The replies that an earlier run left, in order."""
    rows = db.execute("SELECT id, content FROM outbox WHERE NOT paced ORDER BY id")
    return [OutboxRow(id, _OUTGOING.validate_json(content)) for id, content in rows]


def next_paced(db: Connection, after: int) -> OutboxRow | None:
    """The first invitation or reminder with a higher id, if any."""
    row = db.execute(
        "SELECT id, content, broadcast_id FROM outbox WHERE paced AND id > ? ORDER BY id LIMIT 1",
        (after,),
    ).fetchone()
    return OutboxRow(row[0], _OUTGOING.validate_json(row[1]), row[2]) if row else None


def is_wanted(db: Connection, id: int) -> bool:
    """Whether a row is still in the outbox, not cancelled, and no reminder of someone excluded."""
    query = """SELECT 1 FROM outbox LEFT JOIN participations ON participations.id = reminds
        WHERE outbox.id = ? AND NOT cancelled AND excluded IS NULL"""
    return db.execute(query, (id,)).fetchone() is not None


def remove_message(db: Connection, id: int) -> None:
    """Take a row out of the outbox."""
    db.execute("DELETE FROM outbox WHERE id = ?", (id,))


def outdate_exports(db: Connection, person_id: int) -> None:
    """Have the reports and backups under way made anew, as this person is about to be erased."""
    db.execute(
        """UPDATE outbox SET cancelled = 1
        WHERE json_extract(content, '$.kind') IN ('report', 'backup') AND EXISTS (
            SELECT 1 FROM participations WHERE person_id = ? AND NOT erased AND NOT preview)""",
        (person_id,),
    )


def renew_export(db: Connection, id: int) -> None:
    """Note that a report or backup is being made from the database as it is now."""
    db.execute("UPDATE outbox SET cancelled = 0 WHERE id = ? AND cancelled", (id,))


def cancel_paced(db: Connection, chat: int) -> None:
    """Cancel a chat's invitations and reminders. The rows stay, so that progress counts them."""
    db.execute("UPDATE outbox SET cancelled = 1 WHERE paced AND chat = ?", (chat,))


def cancel_reminders(db: Connection, chat: int) -> None:
    """Cancel a chat's queued reminders, but not its invitations."""
    db.execute("UPDATE outbox SET cancelled = 1 WHERE reminds IS NOT NULL AND chat = ?", (chat,))


def cancel_reminders_in(db: Connection, poll_id: int) -> None:
    """Cancel the queued reminders of a poll that wants no more people."""
    db.execute(
        "UPDATE outbox SET cancelled = 1"
        " WHERE reminds IN (SELECT id FROM participations WHERE poll_id = ?)",
        (poll_id,),
    )
