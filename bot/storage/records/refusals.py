"""Arrivals that did not become a participation, counted by cause. Nothing says who they were."""

import json
from collections.abc import Sequence
from enum import StrEnum
from sqlite3 import Connection

from bot.storage.records.polls import StoredPoll

QUIET_SECONDS = 24 * 3600


class LinkRefusal(StrEnum):
    """Why someone who opened a link was turned away."""

    CLOSED = "closed"
    NO_ID = "no_id"
    ID_TAKEN = "id_taken"
    NO_TICKET = "no_ticket"
    TICKET_USED = "ticket_used"
    TICKET_REVOKED = "ticket_revoked"
    EXPIRED_LINK = "expired_link"
    FAULTY_LINK = "faulty_link"
    UNKNOWN_POLL = "unknown_poll"


def count(db: Connection, arms: Sequence[StoredPoll], cause: LinkRefusal) -> None:
    """Count one refusal at a link. `arms` are the polls that it leads to, perhaps none."""
    db.execute(
        "INSERT INTO refusals (code, cause, count) VALUES (?, ?, 1)"
        " ON CONFLICT DO UPDATE SET count = count + 1",
        (arms[0].link_code if arms else "", cause),
    )


def claim_telling(db: Connection, code: str, cause: LinkRefusal, now: float) -> bool:
    """Whether the researchers are to hear of this refusal: of each kind, only one in a while."""
    cursor = db.execute(
        "UPDATE refusals SET told_at = ? WHERE code = ? AND cause = ? AND coalesce(told_at, 0) < ?",
        (now, code, cause, now - QUIET_SECONDS),
    )
    return cursor.rowcount > 0


def counts(db: Connection, codes: Sequence[str]) -> dict[LinkRefusal, int]:
    """These links' refusals by cause. The empty code stands for links that led to no poll."""
    query = """SELECT cause, sum(count) FROM refusals
        WHERE code IN (SELECT value FROM json_each(?)) GROUP BY cause"""
    found = dict(db.execute(query, (json.dumps(codes),)))
    return {cause: found[cause] for cause in LinkRefusal if cause in found}
