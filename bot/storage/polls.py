"""Stored polls, the splits that join them, and how far people have come in them."""

import json
import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from sqlite3 import Connection
from statistics import median
from typing import NamedTuple

from bot.errors import Problem, shorten
from bot.polls.poll import Poll
from bot.polls.texts import Text
from bot.survey.state import Outcome, Stage


@dataclass(frozen=True, slots=True)
class StoredPoll:
    id: int
    poll: Poll
    is_open: bool
    split: str | None
    simulated: bool
    consent_version: int
    consent_since: float | None

    @property
    def link_code(self) -> str:
        return self.split or self.poll.code


class ConsentVersion(NamedTuple):
    version: int
    text: Text | None
    since: float | None  # None for a text from before versions were kept


@lru_cache(maxsize=512)
def _parse(definition: str) -> Poll:
    return Poll.model_validate(json.loads(definition))


def _select(db: Connection, clause: str, *values: object) -> list[StoredPoll]:
    rows = db.execute(
        "SELECT id, definition, is_open, split, simulated, version, since FROM polls JOIN consents"
        " ON poll_id = id AND version = (SELECT max(version) FROM consents WHERE poll_id = id)"
        f" {clause}",
        values,
    )
    return [
        StoredPoll(id, _parse(definition), bool(is_open), split, bool(simulated), version, since)
        for id, definition, is_open, split, simulated, version, since in rows
    ]


def get(db: Connection, id: int) -> StoredPoll:
    return _select(db, "WHERE id = ?", id)[0]


def find(db: Connection, code: str) -> StoredPoll | None:
    return next(iter(_select(db, "WHERE code = ?", code.lower())), None)


def require(db: Connection, code: str) -> StoredPoll:
    if stored := find(db, code):
        return stored
    if codes := [arm.poll.code for arm in arms(db, code)]:
        raise Problem(f"{code} is a split. Name one of its polls: {', '.join(codes)}.")
    known = [known for (known,) in db.execute("SELECT code FROM polls")]
    close = get_close_matches(code.lower(), known, n=1, cutoff=0.75)
    guess = f"Did you mean {close[0]}? " if close else ""
    raise Problem(f'There is no poll "{shorten(code)}". {guess}/polls lists them.')


def arms(db: Connection, split: str) -> list[StoredPoll]:
    return _select(db, "WHERE split = ? ORDER BY id", split.lower())


def resolve_link(db: Connection, code: str) -> list[StoredPoll]:
    """The polls that a link leads to. An arm's own link leads to its whole split."""
    stored = find(db, code)
    if stored is None:
        return arms(db, code)
    return arms(db, stored.split) if stored.split else [stored]


def panel_id_among(arms: Iterable[StoredPoll], parameters: Mapping[str, str]) -> str | None:
    return next(filter(None, (arm.poll.panel.id_among(parameters) for arm in arms)), None)


def every(db: Connection) -> list[StoredPoll]:
    return _select(db, "ORDER BY id")


def matching(db: Connection, part: str, offset: int, limit: int) -> tuple[list[StoredPoll], int]:
    """A page of the polls whose code holds `part`, newest first, and how many there are."""
    clause = "WHERE instr(code, ?1) OR instr(split, ?1)"
    [total] = db.execute(f"SELECT count(*) FROM polls {clause}", (part,)).fetchone()
    return _select(db, f"{clause} ORDER BY id DESC LIMIT ?2 OFFSET ?3", part, limit, offset), total


def beginning_with(db: Connection, prefix: str) -> list[StoredPoll]:
    return _select(db, "WHERE instr(code, ?) = 1 ORDER BY id", prefix.lower())


def listed(db: Connection) -> list[StoredPoll]:
    return _select(
        db,
        "WHERE is_open AND split IS NULL AND json_extract(definition, '$.listed') ORDER BY id DESC",
    )


def with_reminders(db: Connection) -> list[StoredPoll]:
    return _select(db, "WHERE is_open AND json_extract(definition, '$.remind_after_hours')")


def add(db: Connection, poll: Poll, now: float, simulated: bool = False) -> StoredPoll:
    check_free(db, poll.code)
    cursor = db.execute(
        "INSERT INTO polls (code, definition, is_open, simulated, created_at)"
        " VALUES (?, ?, ?, ?, ?)",
        (poll.code, json.dumps(poll.as_table()), not simulated, simulated, now),
    )
    id = cursor.lastrowid or 0
    _add_consent(db, id, 1, poll, now)
    return get(db, id)


def check_free(db: Connection, code: str) -> None:
    if resolve_link(db, code):
        raise Problem(f"The code {code} is taken. Choose another.")


def check_changeable(db: Connection, stored: StoredPoll, poll: Poll) -> None:
    started = "SELECT 1 FROM participations WHERE poll_id = ? AND started_at AND NOT preview"
    if (keys := stored.poll.frozen_changes(poll)) and db.execute(started, (stored.id,)).fetchone():
        raise Problem(
            f"People have taken part in {poll.code}, so these cannot change: "
            f"{', '.join(keys)}. Give the new version a code of its own, "
            f"in its file or with /copy {poll.code} NEWCODE key=value"
        )


def change(db: Connection, stored: StoredPoll, poll: Poll, now: float) -> StoredPoll:
    check_changeable(db, stored, poll)
    if stored.poll.frozen_changes(poll):
        db.execute("DELETE FROM participations WHERE poll_id = ? AND preview", (stored.id,))
    if poll.consent != stored.poll.consent:
        _add_consent(db, stored.id, stored.consent_version + 1, poll, now)
    definition = json.dumps(poll.as_table())
    db.execute("UPDATE polls SET definition = ? WHERE id = ?", (definition, stored.id))
    return get(db, stored.id)


def _add_consent(db: Connection, poll_id: int, version: int, poll: Poll, now: float) -> None:
    db.execute(
        "INSERT INTO consents (poll_id, version, text, since) VALUES (?, ?, ?, ?)",
        (poll_id, version, json.dumps(poll.consent), now),
    )


def consents(db: Connection, poll_id: int) -> list[ConsentVersion]:
    query = "SELECT version, text, since FROM consents WHERE poll_id = ? ORDER BY version"
    return [
        ConsentVersion(n, json.loads(text), since)
        for n, text, since in db.execute(query, (poll_id,))
    ]


def set_open(db: Connection, id: int, is_open: bool) -> None:
    db.execute("UPDATE polls SET is_open = ? WHERE id = ?", (is_open, id))


def join_in_split(db: Connection, split: str, ids: Iterable[int]) -> None:
    db.executemany("UPDATE polls SET split = ? WHERE id = ?", [(split, id) for id in ids])


def tally(db: Connection, id: int) -> dict[str, int]:
    """Participations by outcome, without previews. Erased ones count under "erased" alone."""
    return dict(db.execute("SELECT outcome, count FROM tallies WHERE poll_id = ?", (id,)))


def places_held(db: Connection, stored: StoredPoll, now: float) -> int:
    """People who began and were seen lately. /stop keeps the place, since they may come back."""
    [count] = db.execute(
        "SELECT count(*) FROM participations WHERE poll_id = ? AND active_at > ? AND NOT preview"
        " AND outcome IN ('in_progress', 'declined') AND started_at IS NOT NULL",
        (stored.id, now - 60 * stored.poll.reserve_minutes),
    ).fetchone()
    return int(count) if stored.poll.reserve_minutes else 0


def is_full(db: Connection, stored: StoredPoll, now: float) -> bool:
    if stored.poll.quota is None:
        return False
    completed = tally(db, stored.id).get("completed", 0)
    return completed + places_held(db, stored, now) >= stored.poll.quota


def has_room(db: Connection, stored: StoredPoll, now: float) -> bool:
    return stored.is_open and not is_full(db, stored, now)


def choose_arm(db: Connection, arms: Sequence[StoredPoll], now: float) -> StoredPoll:
    """The emptiest arm that takes people, drawn at random among equals."""

    def load(arm: StoredPoll) -> tuple[bool, bool, int, int]:
        counts = tally(db, arm.id)
        turned_away = counts.get(Outcome.BLOCKED, 0) + counts.get(Outcome.QUOTA_FULL, 0)
        assigned = sum(counts.values()) - turned_away
        return not arm.is_open, is_full(db, arm, now), assigned, secrets.randbits(32)

    return arms[0] if len(arms) == 1 else min(arms, key=load)


class Funnel(NamedTuple):
    started: int
    without_id: int  # of those who started
    unfinished: list[tuple[Stage, int, int]]  # stage, position, people; also those who sent /stop
    median_seconds: float | None  # from Start to the last answer, of those who completed


def funnel(db: Connection, poll_id: int) -> Funnel:
    """A scan of the whole poll, which is too slow for the writer's connection."""
    real = "FROM participations WHERE poll_id = ? AND NOT preview AND NOT erased"
    started, with_id = db.execute(
        f"SELECT count(*), count(panel_id) {real} AND started_at IS NOT NULL", (poll_id,)
    ).fetchone()
    places = db.execute(
        f"""SELECT CASE
                WHEN outcome = 'in_progress' THEN stage
                WHEN ideal IS NULL THEN 'budget'
                WHEN position < (SELECT json_array_length(shown) FROM questions
                    WHERE participation_id = id) THEN 'question'
                ELSE 'own_question'
            END AS place, position, count(*) {real}
            AND (outcome = 'in_progress' OR outcome = 'declined' AND started_at)
            GROUP BY place, iif(place = 'question', position, 0)""",
        (poll_id,),
    )
    unfinished = [(Stage(stage), position, count) for stage, position, count in places]
    times = db.execute(
        f"SELECT finished_at - started_at {real} AND outcome = 'completed'", (poll_id,)
    )
    seconds = [row[0] for row in times]
    return Funnel(started, started - with_id, unfinished, median(seconds) if seconds else None)
