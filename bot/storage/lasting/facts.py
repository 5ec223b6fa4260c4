"""What must outlive a database, as facts for the ledger.

A fact never stops being true, so their order does not matter. Most are read off the tables where
they stand anyway. The table `facts` holds the rest: erasures, deletions, and what a restore knows
of answers that were lost.
"""

import json
import secrets
from collections.abc import Collection, Iterator, Sequence
from hashlib import sha256
from sqlite3 import Connection
from typing import Literal, NamedTuple

from bot.storage.records.polls import StoredPoll

Kind = Literal[
    "poll",
    "deleted",  # with its split
    "final",  # with the stored result
    "ticket",  # this and the next two: with the ticket's number and token, and never an account
    "used",
    "revoked",
    "admitted",  # an account came in by a ticket. Nothing says by which.
    "finished",  # an account came to an ending, with its panel id if it had one
    "erased",  # an account sent /forget
    "erased_by_0.3.0",  # has a person's code, and their participation's revision and id
]
_OF_POLLS = """
    WITH links AS (SELECT coalesce(split, code) AS code, min(created_at) AS stamp
        FROM polls GROUP BY 1),
    kinds (kind) AS (VALUES ('ticket'), ('used'), ('revoked'))
    SELECT * FROM facts
    UNION ALL SELECT 'poll', code, created_at, '', '' FROM polls
    UNION ALL SELECT 'final', code, created_at, '', coalesce(final_result, '')
        FROM polls WHERE is_final
    UNION ALL SELECT kind, code, stamp, '', number || ' ' || token
        FROM tickets JOIN links USING (code), kinds
        WHERE CASE kind WHEN 'used' THEN used WHEN 'revoked' THEN revoked ELSE 1 END
"""
_OF_PEOPLE = """
    SELECT polls.code, created_at, telegram_id, coalesce(panel_id, ''), has_ticket,
        outcome IN ('completed', 'failed_alertness', 'screened_out')
    FROM participations JOIN people ON people.id = person_id JOIN polls ON polls.id = poll_id
    WHERE NOT preview
"""
# The changes that can make a new fact, each with the person whom it is about.
SOURCES = {
    "UPDATE OF outcome, has_ticket, panel_id ON participations": "new.person_id",
    "INSERT ON facts": "NULL",
    "INSERT ON polls": "NULL",
    "UPDATE ON polls": "NULL",
    "INSERT ON tickets": "NULL",
    "UPDATE ON tickets": "NULL",
}


class Fact(NamedTuple):
    """One line of the ledger."""

    kind: Kind
    code: str  # of a poll or a split
    stamp: float  # when that was made, since a code can be used again. For an erasure, random.
    account: str = ""
    detail: str = ""


def disguise(telegram_id: int, stamp: float) -> str:
    """An account as a fact names it: by a hash, which differs with the fact's stamp."""
    return sha256(f"{float(stamp)} {telegram_id}".encode()).hexdigest()[:24]


def of_database(db: Connection, people: Collection[int | None] | None = None) -> Iterator[Fact]:
    """The database's facts. With `people`, it leaves out the participations of all others."""
    yield from (Fact(*row) for row in db.execute(_OF_POLLS))
    query = _OF_PEOPLE
    if people is not None:
        query += f"AND person_id IN (SELECT value FROM json_each('{json.dumps([*people])}'))"
    for code, stamp, telegram_id, panel_id, has_ticket, has_finished in db.execute(query):
        if has_ticket:
            yield Fact("admitted", code, stamp, disguise(telegram_id, stamp))
        if has_finished:
            yield Fact("finished", code, stamp, disguise(telegram_id, stamp), panel_id)


def keep(db: Connection, fact: Fact) -> None:
    """Store a fact that no other table holds."""
    db.execute("INSERT OR IGNORE INTO facts VALUES (?, ?, ?, ?, ?)", fact)


def note_erasure(db: Connection, telegram_id: int) -> None:
    """Have every database that lacks this fact erase the account when it is restored."""
    stamp = float(secrets.randbits(48))
    keep(db, Fact("erased", "", stamp, disguise(telegram_id, stamp)))


def is_anothers(
    db: Connection, arms: Sequence[StoredPoll], panel_id: str, telegram_id: int
) -> bool:
    """Whether another account finished with this panel id, in the time that a restore lost."""
    owners = _lost(db, arms, "finished", panel_id)
    return any(account != disguise(telegram_id, stamp) for stamp, account in owners)


def was_admitted(db: Connection, arms: Sequence[StoredPoll], telegram_id: int) -> bool:
    """Whether this account used a ticket, in the time that a restore lost."""
    holders = _lost(db, arms, "admitted", "")
    return any(account == disguise(telegram_id, stamp) for stamp, account in holders)


def _lost(
    db: Connection, arms: Sequence[StoredPoll], kind: Kind, detail: str
) -> list[tuple[float, str]]:
    query = "SELECT stamp, account FROM facts WHERE kind = ? AND code = ? AND detail = ?"
    return [row for arm in arms for row in db.execute(query, (kind, arm.poll.code, detail))]
