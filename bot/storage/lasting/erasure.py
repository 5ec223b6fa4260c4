"""Taking data away for good.

/forget leaves only what prevents a second participation. /delete takes polls, with all that was
gathered in them and all that still points to them. `scrub` then clears the file of their traces.
"""

import json
from collections.abc import Sequence
from sqlite3 import Connection
from typing import NamedTuple

from bot.polls.parts.panels import Visitor
from bot.storage import connection
from bot.storage.lasting import facts
from bot.storage.records import finals, queues
from bot.storage.records.people import COLUMNS as PERSON_COLUMNS
from bot.storage.records.people import Person
from bot.storage.records.polls import StoredPoll

# A person's row stays only while a participation or a block needs it.
_IS_UNNEEDED = """NOT EXISTS (SELECT 1 FROM participations WHERE person_id = people.id)
    AND NOT EXISTS (SELECT 1 FROM blocks WHERE person_id = people.id)"""
_PERSON = (
    # A reply to /show that is still on its way to a researcher. It names the person's code.
    """DELETE FROM outbox WHERE EXISTS (SELECT 1 FROM people
        WHERE id = ?1 AND chat != telegram_id AND instr(outbox.content, code))""",
    "DELETE FROM participations WHERE person_id = ?1 AND preview",
    "DELETE FROM questions WHERE participation_id IN"
    " (SELECT id FROM participations WHERE person_id = ?1)",
    # Whoever never tapped Start keeps their stage, and so may still take the poll.
    """UPDATE participations SET
        erased = 1, revision = revision + 1, seed = random() & 0xFFFFFFFFFFFF, language = '',
        stage = iif(started_at IS NULL, stage, 'erased'),
        parameters = '{}', typed = NULL, drafts = '[]', ideal = NULL, position = 0, picks = '[]',
        known = '[]', known_before = NULL, spent = 0, own_answers = '{}', own_position = 0,
        own_messages = '{}', reason = NULL,
        comment = NULL, consent_version = NULL, excluded = NULL,
        opened_at = NULL, started_at = NULL, shown_at = NULL, active_at = NULL, queued_at = NULL,
        finished_at = NULL, moved = 0, shown_in = NULL, wrote_at = NULL, own_draft = NULL
    WHERE person_id = ?1""",
    "DELETE FROM entries WHERE person_id = ?1",
    "DELETE FROM invitations WHERE person_id = ?1",
    """UPDATE people SET telegram_language = NULL, chosen_language = NULL, current = NULL,
        may_invite = 0, prefers_text = 0, last_text = NULL WHERE id = ?1""",
    f"DELETE FROM people WHERE id = ?1 AND {_IS_UNNEEDED}",
)
_RESEARCHER = (
    """DELETE FROM participations WHERE preview
        AND person_id = (SELECT id FROM people WHERE telegram_id = :researcher)""",
    "DELETE FROM outbox WHERE chat = :researcher AND NOT paced",
    "DELETE FROM setups WHERE telegram_id = :researcher",
    "DELETE FROM confirmations WHERE telegram_id = :researcher",
    "DELETE FROM broadcasts WHERE chat = :researcher AND total IS NULL",
    "UPDATE broadcasts SET chat = :owner, message = NULL WHERE chat = :researcher",
    f"DELETE FROM people WHERE telegram_id = :researcher AND {_IS_UNNEEDED}",
)
QUIET_SECONDS = 60
_IDS = "(SELECT value FROM json_each(:ids))"
_CODES = "(SELECT value FROM json_each(:codes))"
_PARTICIPATIONS = (
    f"DELETE FROM participations WHERE poll_id IN {_IDS}",
    f"DELETE FROM people WHERE id IN (SELECT value FROM json_each(:people)) AND {_IS_UNNEEDED}",
)
_POLLS = (
    # A change that waits for its confirmation holds the poll's texts.
    f"""DELETE FROM confirmations
        WHERE EXISTS (SELECT 1 FROM json_tree(content) WHERE atom IN {_IDS}
            AND (path = '$.polls' OR fullkey LIKE '$.replace%'))""",  # "replace" until 0.3.0
    f"UPDATE blocks SET poll_id = NULL, poll_deleted = 1 WHERE poll_id IN {_IDS}",
    f"DELETE FROM tallies WHERE poll_id IN {_IDS}",
    f"DELETE FROM consents WHERE poll_id IN {_IDS}",
    f"""INSERT OR IGNORE INTO facts SELECT 'deleted', code, created_at, '', coalesce(split, '')
        FROM polls WHERE id IN {_IDS}""",
    f"DELETE FROM polls WHERE id IN {_IDS}",
)
# These go by code, and a later poll that takes the code must inherit none of them.
_LINKS = (
    f"DELETE FROM outbox WHERE broadcast_id IN (SELECT id FROM broadcasts WHERE code IN {_CODES})",
    f"""DELETE FROM broadcasts WHERE code IN {_CODES}
        OR total IS NULL AND json_extract(source, '$.poll') IN {_CODES}""",
    f"DELETE FROM invitations WHERE code IN {_CODES}",
    f"DELETE FROM entries WHERE code IN {_CODES}",
    f"DELETE FROM refusals WHERE code IN {_CODES}",
    f"DELETE FROM tickets WHERE code IN {_CODES}",
    f"DELETE FROM facts WHERE kind IN ('admitted', 'finished') AND code IN {_CODES}",
)
_REPORTS = f"""
    DELETE FROM outbox WHERE json_extract(content, '$.kind') = 'report' AND (
        json_array_length(content, '$.request.codes') = 0 -- of every poll
        OR json_extract(content, '$.request.among.poll') IN {_CODES}
        OR EXISTS (SELECT 1 FROM json_each(content, '$.request.codes') WHERE value IN {_CODES})
    ) RETURNING chat
"""


def erase(db: Connection, person_id: int) -> None:
    """Remove all that a person gave, but for what prevents a second participation."""
    [telegram_id] = db.execute(
        "SELECT telegram_id FROM people WHERE id = ?", (person_id,)
    ).fetchone()
    facts.note_erasure(db, telegram_id)
    blank(db, person_id)


def blank(db: Connection, person_id: int) -> None:
    """Carry out an erasure that the ledger already has."""
    finals.keep_results(db)
    queues.outdate_exports(db, person_id)
    for statement in _PERSON:
        db.execute(statement, (person_id,))
    _ask_for_scrub(db)


def remove_researcher(db: Connection, telegram_id: int, by: int) -> bool:
    """Take away someone's rights and all that they had under way. False if they had none.

    Their invitations go on, in the name of the owner `by`. Their id stays only if they took a poll.
    """
    ids = {"researcher": telegram_id, "owner": by}
    as_owner = db.execute("DELETE FROM owners WHERE telegram_id = :researcher", ids)
    as_researcher = db.execute("DELETE FROM researchers WHERE telegram_id = :researcher", ids)
    if not as_owner.rowcount + as_researcher.rowcount:
        return False
    for statement in _RESEARCHER:
        db.execute(statement, ids)
    _ask_for_scrub(db)
    return True


def _ask_for_scrub(db: Connection) -> None:
    db.execute("INSERT INTO unscrubbed VALUES (1) ON CONFLICT DO NOTHING")


def revive(db: Connection, participation_id: int) -> None:
    """Make a participation count again, for someone who erased it before beginning."""
    db.execute("UPDATE participations SET erased = 0 WHERE id = ? AND erased", (participation_id,))


def progress_mark(db: Connection, person_id: int) -> int:
    """A number that grows with all that a person does, to tell an old "erase" button by."""
    return int(
        db.execute(
            "SELECT total(revision + 1) FROM participations WHERE person_id = ?", (person_id,)
        ).fetchone()[0]
    )


def scrub(db: Connection, now: float) -> None:
    """Clear the log, and in a lull the file, of what was erased. Call it outside a transaction.

    It never waits for a report's reader, as all writing would wait too.
    """
    patience = db.execute("PRAGMA busy_timeout").fetchone()[0]
    db.execute("PRAGMA busy_timeout = 0")
    try:
        with connection.sole_writer(db):
            if _empty_log(db) and _rewrite_is_due(db, now):
                db.execute("DELETE FROM facts WHERE kind = 'deleted'")  # the ledger has them by now
                # secure_delete misses the stale copy that a row may leave when it changes pages.
                db.execute("VACUUM")
                db.execute("DELETE FROM unscrubbed")
                _empty_log(db)
    finally:
        db.execute(f"PRAGMA busy_timeout = {patience}")


def _empty_log(db: Connection) -> bool:
    is_busy, _, _ = db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not is_busy


def _rewrite_is_due(db: Connection, now: float) -> bool:
    """Whether something was erased and there is a lull. A rewrite holds up all writing."""
    erased, last_update = db.execute(
        "SELECT (SELECT count(*) FROM unscrubbed),"
        " (SELECT received_at FROM inbox ORDER BY id DESC LIMIT 1)"
    ).fetchone()
    return bool(erased) and now - (last_update or 0) >= QUIET_SECONDS


class Interrupted(NamedTuple):
    """Someone whose poll ends under them, with what a link back to their panel needs."""

    person: Person
    visitor: Visitor


def in_the_middle(db: Connection, poll_id: int, seen_since: float) -> list[Interrupted]:
    """Who has started a poll, has not finished, and was active after `seen_since`."""
    rows = db.execute(
        f"""SELECT panel_id, parameters, {PERSON_COLUMNS} FROM participations
        JOIN people ON people.id = person_id
        WHERE poll_id = ? AND outcome = 'in_progress' AND started_at IS NOT NULL
            AND active_at > ? AND NOT preview AND NOT stopped""",
        (poll_id, seen_since),
    )
    return [
        Interrupted(person := Person(*rest), Visitor(person.code, panel_id, json.loads(parameters)))
        for panel_id, parameters, *rest in rows
    ]


def delete_polls(db: Connection, chosen: Sequence[StoredPoll]) -> set[int]:
    """Delete polls with all their data, but keep the blocks that they caused.

    Returns the chats whose report, queued or under way, was cancelled.
    """
    values = {"ids": json.dumps([stored.id for stored in chosen])}
    [values["people"]] = db.execute(
        f"SELECT json_group_array(person_id) FROM participations WHERE poll_id IN {_IDS}", values
    ).fetchone()
    for statement in (*_PARTICIPATIONS, *_POLLS):
        db.execute(statement, values)
    splits_left = {split for (split,) in db.execute("SELECT split FROM polls")}
    codes = {code for stored in chosen for code in (stored.poll.code, stored.link_code)}
    values["codes"] = json.dumps(sorted(codes - splits_left))
    for statement in _LINKS:
        db.execute(statement, values)
    _ask_for_scrub(db)
    return {chat for (chat,) in db.execute(_REPORTS, values).fetchall()}
