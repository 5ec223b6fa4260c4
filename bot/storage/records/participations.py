"""Participations with their questions and answers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from sqlite3 import Connection, Row
from typing import Any

from pydantic_core import from_json, to_json

from bot.errors import Problem
from bot.storage.records import polls
from bot.survey.state import Draft, Outcome, OwnMessage, Participation, Stage, StoredAnswer
from strategies import Option, Question

_PLAIN = (
    *("poll_id", "person_id", "seed", "language", "preview", "panel_id", "stage", "outcome"),
    *("revision", "typed", "position", "reason", "comment"),
    *("spent", "own_position", "consent_version", "excluded", "shown_in", "wrote_at"),
    *("has_ticket", "moved"),
    *("opened_at", "started_at", "queued_at", "shown_at", "active_at", "finished_at"),
)
_JSON = (
    *("parameters", "drafts", "known", "known_before", "ideal", "picks"),
    *("own_answers", "own_draft", "own_messages"),
)
_SELECT = """
    SELECT participations.*, shown, (
        SELECT json_group_array(json_array(position, json(choice), seconds, at, redone, display))
        FROM answers WHERE answers.participation_id = participations.id
    ) AS answers
    FROM participations LEFT JOIN questions ON participation_id = id
"""


def get(db: Connection, id: int, person_id: int) -> Participation | None:
    """A person's participation by its id. None if it is another's: anyone can make up a button."""
    return next(_select(db, "id = ? AND person_id = ?", id, person_id), None)


def of_person(db: Connection, person_id: int, poll_ids: Sequence[int]) -> Participation | None:
    """A person's participation in any of these polls, previews aside."""
    clause = "person_id = ? AND NOT preview AND poll_id IN (SELECT value FROM json_each(?))"
    return next(_select(db, clause, person_id, _json(poll_ids)), None)


def of_poll(db: Connection, poll_id: int) -> Iterator[Participation]:
    """A poll's participations in order of arrival, without previews and erased ones."""
    return _select(db, "poll_id = ? AND NOT preview AND NOT erased ORDER BY id", poll_id)


def completed(db: Connection, poll_id: int) -> Iterator[Participation]:
    """A poll's completed participations, without previews and erased ones."""
    clause = "poll_id = ? AND outcome = 'completed' AND NOT preview AND NOT erased"
    return _select(db, clause, poll_id)


def _select(db: Connection, clause: str, *values: object) -> Iterator[Participation]:
    return map(_from_row, db.execute(f"{_SELECT} WHERE {clause}", values))


def panel_id_owner(db: Connection, panel_id: str, poll_ids: Sequence[int]) -> int | None:
    """The person who used this panel id in any of these polls."""
    row = db.execute(
        "SELECT person_id FROM participations"
        " WHERE panel_id = ? AND poll_id IN (SELECT value FROM json_each(?))",
        (panel_id, _json(poll_ids)),
    ).fetchone()
    return row[0] if row else None


def unfinished(db: Connection, person_id: int, besides: int | None = None) -> int | None:
    """The id of the newest participation that a person began and may still finish."""
    [id] = db.execute(
        "SELECT max(id) FROM participations WHERE person_id = ? AND id IS NOT ?"
        " AND outcome = 'in_progress' AND started_at AND NOT erased AND NOT preview"
        " AND NOT (SELECT is_final FROM polls WHERE polls.id = poll_id)",
        (person_id, besides),
    ).fetchone()
    return int(id) if id else None


def latest(db: Connection, person_id: int) -> int | None:
    """The id of a person's newest participation, previews and erased ones aside."""
    [id] = db.execute(
        "SELECT max(id) FROM participations WHERE person_id = ? AND NOT erased AND NOT preview",
        (person_id,),
    ).fetchone()
    return int(id) if id else None


def add(db: Connection, state: Participation) -> Participation:
    """Store a participation and give it its id. A preview replaces their last of that poll."""
    if state.preview:
        db.execute(
            "DELETE FROM participations WHERE person_id = ? AND poll_id = ? AND preview",
            (state.person_id, state.poll_id),
        )
    columns = _PLAIN + _JSON
    cursor = db.execute(
        f"INSERT INTO participations ({', '.join(columns)})"
        f" VALUES ({', '.join('?' * len(columns))})",
        _values(state, columns),
    )
    return replace(state, id=cursor.lastrowid or 0)


def save(db: Connection, before: Participation, after: Participation) -> None:
    """Store a participation's change. Only what differs is written, so a tap touches no index."""
    if columns := [
        name for name in _PLAIN + _JSON if getattr(before, name) != getattr(after, name)
    ]:
        settings = ", ".join(f"{name} = ?" for name in columns)
        db.execute(
            f"UPDATE participations SET {settings} WHERE id = ?",
            [*_values(after, columns), after.id],
        )
    if after.questions != before.questions:
        db.execute(
            "INSERT INTO questions (participation_id, shown) VALUES (?, ?)"
            " ON CONFLICT DO UPDATE SET shown = excluded.shown",
            (after.id, _json(after.questions)),
        )
    if len(after.answers) < len(before.answers):
        query = "DELETE FROM answers WHERE participation_id = ? AND position >= ?"
        db.execute(query, (after.id, len(after.answers)))
    for position, new in enumerate(after.answers):
        if before.answers[position : position + 1] != (new,):
            answer = (_json(new.order), new.seconds, new.at, new.redone, new.display)
            db.execute(
                "INSERT OR REPLACE INTO answers"
                " (participation_id, position, choice, seconds, at, redone, display)"
                " VALUES (?, ?, ?, ?, ?, ?, ?)",
                (after.id, position, *answer),
            )


def set_excluded(db: Connection, state: Participation, reason: str | None) -> None:
    """Leave someone out of the results, or with None count them again. Raises Problem."""
    stored = polls.get(db, state.poll_id)
    if stored.is_decided:
        raise Problem(
            f"The result of {stored.poll.code} is final, so who counts in it cannot change. "
            f"To vote again, make a new poll from it: /copy {stored.poll.code} NEWCODE"
        )
    save(db, state, replace(state, excluded=reason))


def set_clock(
    id: int, revision: int, delivered_at: float | None, db: Connection, message: int | None = None
) -> None:
    """Note that this revision's screen was delivered in `message`: then, or at a time unknown."""
    db.execute(
        "UPDATE participations SET shown_at = ?, shown_in = ?, queued_at = NULL"
        " WHERE id = ? AND revision = ?",
        (delivered_at, message, id, revision),
    )


def clear_clocks(db: Connection) -> None:
    """Forget when screens were delivered: a time that spans the bot's absence is no thinking."""
    db.execute(
        "UPDATE participations SET shown_at = NULL"
        " WHERE outcome = 'in_progress' AND shown_at IS NOT NULL"
    )


def _json(value: Any) -> str:
    return to_json(value).decode()


def _values(state: Participation, columns: Sequence[str]) -> list[Any]:
    values = [(name, getattr(state, name)) for name in columns]
    return [_json(v) if name in _JSON and v is not None else v for name, v in values]


def _from_row(row: Row) -> Participation:
    stored = {name: row[name] for name in _PLAIN}
    stored |= {name: bool(row[name]) for name in ("preview", "has_ticket", "moved")}
    stored.update(stage=Stage(row["stage"]), outcome=Outcome(row["outcome"]))
    return Participation(
        id=row["id"],
        parameters=from_json(row["parameters"]),
        drafts=tuple(map(_draft, from_json(row["drafts"]))),
        known=tuple(from_json(row["known"])),
        known_before=row["known_before"] and tuple(from_json(row["known_before"])),
        own_answers=from_json(row["own_answers"]),
        own_messages={
            name: OwnMessage(**sent) for name, sent in from_json(row["own_messages"]).items()
        },
        own_draft=row["own_draft"] and from_json(row["own_draft"]),
        ideal=row["ideal"] and tuple(from_json(row["ideal"])),
        picks=tuple(from_json(row["picks"])),
        questions=_questions(row["shown"] or "[]"),
        answers=tuple(
            StoredAnswer(tuple(order), seconds, at, bool(redone), display)
            for _, order, seconds, at, redone, display in sorted(from_json(row["answers"]))
        ),
        **stored,
    )


def _draft(stored: dict[str, Any]) -> Draft:
    lists: dict[str, Any] = {key: tuple(stored.get(key, ())) for key in ("shares", "amounts")}
    return Draft(**stored | lists)


@lru_cache(maxsize=1024)  # each of a person's taps reads the same questions
def _questions(shown: str) -> tuple[Question, ...]:
    return tuple(
        Question(
            question["kind"],
            tuple(Option(o["role"], o["years"]) for o in question["options"]),
            question["tags"],
        )
        for question in from_json(shown)
    )
