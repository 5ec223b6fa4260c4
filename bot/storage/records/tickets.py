"""Single-use links into a poll. Only that a ticket was used is kept: not by whom, nor when."""

import secrets
from collections.abc import Sequence
from sqlite3 import Connection
from typing import NamedTuple
from zlib import crc32

from bot.errors import Problem
from bot.storage.records import polls
from bot.storage.records.polls import StoredPoll

_RANDOM_BYTES = 8


class Ticket(NamedTuple):
    """One single-use link. The researcher knows it by its `number`."""

    number: int
    token: str  # stands in the link where a panel id would
    used: bool = False
    revoked: bool = False


def issue(db: Connection, code: str, count: int) -> list[Ticket]:
    """Make more tickets for the link with this code. From now on it lets in only their holders."""
    if all(arm.is_final for arm in polls.resolve_link(db, code)):
        raise Problem(
            f"{code} was closed as final, so a new ticket would let nobody in. "
            "To ask again, make a new poll from it: /copy CODE NEWCODE"
        )
    query = "SELECT coalesce(max(number), 0) FROM tickets WHERE code = ?"
    [last] = db.execute(query, (code,)).fetchone()
    fresh = [Ticket(last + n, _new_token()) for n in range(1, count + 1)]
    db.executemany(
        "INSERT INTO tickets (code, number, token) VALUES (?, ?, ?)",
        [(code, ticket.number, ticket.token) for ticket in fresh],
    )
    return fresh


def revoke(db: Connection, arms: Sequence[StoredPoll], numbers: Sequence[int]) -> None:
    """Withdraw these tickets. Raises Problem, and withdraws none, unless all are unused."""
    code, issued = _code(arms), {ticket.number: ticket for ticket in _select(db, arms)}
    if all(arm.is_final for arm in arms):
        raise Problem(f"{code} was closed as final, so its tickets let nobody in already.")
    for number in numbers:
        if number not in issued:
            raise Problem(f"{code} has no ticket {number}. None is withdrawn. See /tickets {code}")
        if issued[number].used:
            raise Problem(
                f"Ticket {number} has been opened, so none is withdrawn. Nothing ties a ticket to "
                f"its answers. If you know whose they are, exclude that person: /show {code}"
            )
    query = "UPDATE tickets SET revoked = 1 WHERE code = ? AND number = ?"
    db.executemany(query, [(code, number) for number in numbers])


def of_link(db: Connection, arms: Sequence[StoredPoll], revoked: bool = False) -> list[Ticket]:
    """The tickets of the polls that one link leads to: those that hold, or the revoked ones."""
    return _select(db, arms, "AND revoked = ?", revoked)


def required(db: Connection, arms: Sequence[StoredPoll]) -> bool:
    """Whether only ticket holders get into these polls."""
    query = "SELECT 1 FROM tickets WHERE code = ? LIMIT 1"
    return db.execute(query, (_code(arms),)).fetchone() is not None


def find(db: Connection, arms: Sequence[StoredPoll], token: str | None) -> Ticket | None:
    """The ticket with this token, if these polls have one."""
    return next(iter(_select(db, arms, "AND token = ?", token and token.lower())), None)


def is_token(db: Connection, text: str) -> bool:
    """Whether this is a ticket: of any poll, or one that the database no longer knows."""
    token = text.lower()
    is_known = db.execute("SELECT 1 FROM tickets WHERE token = ?", (token,)).fetchone()
    return bool(is_known) or token == _with_checksum(token[: 2 * _RANDOM_BYTES])


def _new_token() -> str:
    return _with_checksum(secrets.token_hex(_RANDOM_BYTES))


def _with_checksum(random_part: str) -> str:
    return f"{random_part}{crc32(random_part.encode()):08x}"


def use(db: Connection, ticket: Ticket) -> None:
    """Use a ticket up."""
    db.execute("UPDATE tickets SET used = 1 WHERE token = ?", (ticket.token,))


def _select(
    db: Connection, arms: Sequence[StoredPoll], clause: str = "", *values: object
) -> list[Ticket]:
    query = f"SELECT number, token, used, revoked FROM tickets WHERE code = ? {clause} ORDER BY 1"
    rows = db.execute(query, (_code(arms), *values))
    return [Ticket(n, token, bool(used), bool(revoked)) for n, token, used, revoked in rows]


def _code(arms: Sequence[StoredPoll]) -> str | None:
    return arms[0].link_code if arms else None
