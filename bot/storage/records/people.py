"""Telegram accounts: participants, owners, and researchers with what they have under way."""

import json
import secrets
from dataclasses import dataclass, fields, replace
from sqlite3 import Connection
from typing import Any

# No vowels or look-alikes, and a letter first, so that no spreadsheet reads a number or a date.
_CODE_LETTERS = "bcdfghjkmnpqrstvwxz23456789"
CONFIRMATION_SECONDS = 24 * 3600


@dataclass(frozen=True, slots=True)
class Person:
    """A Telegram account that has met the bot. Reports know it only by `code`."""

    id: int
    telegram_id: int
    code: str
    telegram_language: str | None
    chosen_language: str | None
    current: int | None  # the participation that typed text goes to
    stopped: bool
    may_invite: bool
    prefers_text: bool  # questions come as lists, also where the poll has cards
    last_text: str | None  # a mark of their latest text message, by which a real edit is known

    @property
    def preferred_languages(self) -> tuple[str | None, str | None]:
        """The language that they chose, then that of their Telegram app."""
        return self.chosen_language, self.telegram_language


COLUMNS = ", ".join(f"people.{field.name}" for field in fields(Person))


def meet(db: Connection, telegram_id: int, language: str | None) -> Person:
    """Find or make an account's person, and note their app's language if Telegram gave it."""
    row = db.execute(
        f"SELECT {COLUMNS} FROM people WHERE telegram_id = ?", (telegram_id,)
    ).fetchone()
    if row is None:
        code = "p" + "".join(secrets.choice(_CODE_LETTERS) for _ in range(11))
        [row] = db.execute(
            "INSERT INTO people (telegram_id, code, telegram_language)"
            " VALUES (?, ?, ?) RETURNING " + COLUMNS,
            (telegram_id, code, language),
        )
    person = Person(*row)
    if language and language != person.telegram_language:
        return save(db, replace(person, telegram_language=language))
    return person


def by_code(db: Connection, code: str) -> Person | None:
    """The person with this participant's code, in any letter case."""
    row = db.execute(f"SELECT {COLUMNS} FROM people WHERE code = ?", (code.lower(),)).fetchone()
    return Person(*row) if row else None


def save(db: Connection, person: Person) -> Person:
    """Store a person's changeable fields, and return the person."""
    db.execute(
        """UPDATE people SET telegram_language = :telegram_language, current = :current,
            chosen_language = :chosen_language, stopped = :stopped, may_invite = :may_invite,
            prefers_text = :prefers_text, last_text = :last_text WHERE id = :id""",
        {field.name: getattr(person, field.name) for field in fields(person)},
    )
    return person


def owners(db: Connection) -> list[int]:
    """The Telegram ids of the stored owners, without those of BUDGETPOLL_ADMINS."""
    return [id for (id,) in db.execute("SELECT telegram_id FROM owners")]


def owner_secret(db: Connection) -> str:
    """The secret of the owner's link. It outlasts a restart, until it is used or dropped."""
    db.execute(
        "INSERT INTO owner_link SELECT ? WHERE NOT EXISTS (SELECT 1 FROM owner_link)",
        (secrets.token_hex(16),),
    )
    return str(db.execute("SELECT secret FROM owner_link").fetchone()[0])


def drop_owner_secret(db: Connection) -> None:
    """Make the owner's link stop working."""
    db.execute("DELETE FROM owner_link")


def claim_ownership(db: Connection, telegram_id: int, secret: str) -> None:
    """Make this account an owner if the secret is right, and use the secret up."""
    row = db.execute("SELECT secret FROM owner_link").fetchone()
    if row and secrets.compare_digest(row[0].encode(), secret.encode()):
        drop_owner_secret(db)
        db.execute("INSERT INTO owners VALUES (?) ON CONFLICT DO NOTHING", (telegram_id,))


def researchers(db: Connection) -> list[int]:
    """The Telegram ids of the researchers whom an owner added."""
    return [id for (id,) in db.execute("SELECT telegram_id FROM researchers ORDER BY 1")]


def add_researcher(db: Connection, telegram_id: int) -> None:
    """Give an account a researcher's rights, unless it has them."""
    db.execute("INSERT INTO researchers VALUES (?) ON CONFLICT DO NOTHING", (telegram_id,))


def participant_codes(db: Connection, poll_id: int) -> dict[int, str]:
    """The public code of everyone in a poll, by person id."""
    rows = db.execute(
        "SELECT people.id, code FROM people JOIN participations ON person_id = people.id"
        " WHERE poll_id = ?",
        (poll_id,),
    )
    return dict(rows)


def get_setup(db: Connection, telegram_id: int) -> str | None:
    """The stored state of a researcher's guided /newpoll, if one is under way."""
    row = db.execute("SELECT state FROM setups WHERE telegram_id = ?", (telegram_id,)).fetchone()
    return row[0] if row else None


def save_setup(db: Connection, telegram_id: int, state: str) -> None:
    """Store how far a researcher's guided /newpoll has come."""
    db.execute("INSERT OR REPLACE INTO setups VALUES (?, ?)", (telegram_id, state))


def drop_setup(db: Connection, telegram_id: int) -> None:
    """End a researcher's guided /newpoll."""
    db.execute("DELETE FROM setups WHERE telegram_id = ?", (telegram_id,))


def add_confirmation(db: Connection, telegram_id: int, content: Any, now: float) -> int:
    """Store a question that waits for a researcher's tap or text, and return its id."""
    db.execute("DELETE FROM confirmations WHERE asked_at < ?", (now - CONFIRMATION_SECONDS,))
    cursor = db.execute(
        "INSERT INTO confirmations (telegram_id, content, asked_at) VALUES (?, ?, ?)",
        (telegram_id, json.dumps(content), now),
    )
    return cursor.lastrowid or 0


def take_confirmation(db: Connection, id: str, telegram_id: int, now: float) -> Any:
    """Take out a waiting change. None if it is used, expired or someone else's."""
    rows = db.execute(
        "DELETE FROM confirmations WHERE id = ? AND telegram_id = ? AND asked_at >= ?"
        " RETURNING content",
        (id, telegram_id, now - CONFIRMATION_SECONDS),
    ).fetchall()
    return json.loads(rows[0][0]) if rows else None


def take_prompt(db: Connection, telegram_id: int, now: float) -> Any:
    """Take out the question that waits for this researcher to type. None if there is none."""
    row = db.execute(
        "SELECT id FROM confirmations"
        " WHERE telegram_id = ? AND json_extract(content, '$.verbatim') IS NOT NULL",
        (telegram_id,),
    ).fetchone()
    return row and take_confirmation(db, row[0], telegram_id, now)
