"""Stored polls, their changes, the splits that join them, and the places in their quotas."""

import json
import secrets
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from sqlite3 import Connection
from typing import NamedTuple

from bot.errors import Problem, did_you_mean, shorten
from bot.polls.editing.plan import EditPlan, frozen_changes, plan_edit
from bot.polls.parts.texts import Text
from bot.polls.poll import Poll
from bot.survey.state import Outcome, Participation
from locales import english_name


@dataclass(frozen=True, slots=True)
class StoredPoll:
    """A poll with its row's id, and with the state that is no part of its file."""

    id: int
    poll: Poll
    is_open: bool
    split: str | None
    simulated: bool
    consent_version: int
    consent_since: float | None
    is_final: bool = False  # closed to those who had begun, too

    @property
    def link_code(self) -> str:
        return self.split or self.poll.code

    @property
    def is_decided(self) -> bool:
        """Whether it is a vote whose result is final."""
        return self.is_final and self.poll.chosen_rule is not None


class ConsentVersion(NamedTuple):
    """One of the consent texts that a poll has had, and when it came into force."""

    version: int
    text: Text | None
    since: float | None  # None for a text from before versions were kept


class Edit(NamedTuple):
    """A change to a poll's wording or languages, made after someone had begun it."""

    at: float
    before: Poll
    after: Poll


@lru_cache(maxsize=512)
def _parse(definition: str) -> Poll:
    return Poll.model_validate(json.loads(definition))


def _select(db: Connection, clause: str, *values: object) -> list[StoredPoll]:
    rows = db.execute(
        "SELECT id, definition, is_open, split, simulated, version, since, is_final"
        " FROM polls JOIN consents"
        " ON poll_id = id AND version = (SELECT max(version) FROM consents WHERE poll_id = id)"
        f" {clause}",
        values,
    )
    return [
        StoredPoll(
            id, _parse(keys), bool(is_open), split, bool(simulated), version, since, bool(is_final)
        )
        for id, keys, is_open, split, simulated, version, since, is_final in rows
    ]


def get(db: Connection, id: int) -> StoredPoll:
    """The poll with this id, which must exist."""
    return _select(db, "WHERE id = ?", id)[0]


def find(db: Connection, code: str) -> StoredPoll | None:
    """The poll with this code in any letter case, if there is one."""
    return next(iter(_select(db, "WHERE code = ?", code.lower())), None)


def require(db: Connection, code: str) -> StoredPoll:
    """The poll with this code. Raises Problem if there is none."""
    if stored := find(db, code):
        return stored
    if codes := [arm.poll.code for arm in arms(db, code)]:
        raise Problem(f"{code} is a split. Name one of its polls: {', '.join(codes)}.")
    known = [known for (known,) in db.execute("SELECT code FROM polls")]
    guess = did_you_mean(code.lower(), known)
    raise Problem(f'There is no poll "{shorten(code)}". {guess}/polls lists them.')


def arms(db: Connection, split: str) -> list[StoredPoll]:
    """The polls of a split. Empty if there is no such split."""
    return _select(db, "WHERE split = ? ORDER BY id", split.lower())


def resolve_link(db: Connection, code: str) -> list[StoredPoll]:
    """The polls that a link leads to. An arm's own link leads to its whole split."""
    stored = find(db, code)
    if stored is None:
        return arms(db, code)
    return arms(db, stored.split) if stored.split else [stored]


def needs_id(arms: Iterable[StoredPoll]) -> bool:
    """Whether a link to these polls needs a panel id. One poll's rule holds for its split."""
    return any(arm.poll.panel.require_id for arm in arms)


def panel_id_among(arms: Iterable[StoredPoll], parameters: Mapping[str, str]) -> str | None:
    """The panel id that any of these polls finds among a visit's parameters."""
    return next(filter(None, (arm.poll.panel.id_among(parameters) for arm in arms)), None)


def parameters_used(arms: Iterable[StoredPoll]) -> set[str]:
    """The parameters, in lower case, that these polls take an id from or send back to a panel."""
    panels = [arm.poll.panel for arm in arms]
    return {
        name.lower() for panel in panels for name in (*panel.id_names, *panel.needed_parameters)
    }


def every(db: Connection) -> list[StoredPoll]:
    """All polls, oldest first."""
    return _select(db, "ORDER BY id")


def beginning_with(db: Connection, prefix: str) -> list[StoredPoll]:
    """The polls whose code begins so, oldest first."""
    return _select(db, "WHERE instr(code, ?) = 1 ORDER BY id", prefix.lower())


def listed(db: Connection) -> list[StoredPoll]:
    """The open polls that a bare /start may offer, newest first."""
    return _select(
        db,
        "WHERE is_open AND split IS NULL AND json_extract(definition, '$.listed') ORDER BY id DESC",
    )


def with_reminders(db: Connection) -> list[StoredPoll]:
    """The open polls that remind people who have stalled."""
    return _select(db, "WHERE is_open AND json_extract(definition, '$.remind_after_hours')")


def add(db: Connection, poll: Poll, now: float, simulated: bool = False) -> StoredPoll:
    """Store a new poll. Raises Problem if its code is taken."""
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
    """Raise Problem if a poll or a split has this code."""
    if resolve_link(db, code):
        raise Problem(f"The code {code} is taken. Choose another.")


def is_live(db: Connection, poll_id: int) -> bool:
    """Whether anyone has tapped Start, other than in a preview, or a vote has its final result."""
    query = """SELECT 1 FROM participations WHERE poll_id = ?1 AND started_at AND NOT preview
        UNION ALL SELECT 1 FROM polls WHERE id = ?1 AND final_result IS NOT NULL"""
    return db.execute(query, (poll_id,)).fetchone() is not None


def plan_change(db: Connection, stored: StoredPoll, poll: Poll) -> EditPlan:
    """Plan a change. Raises Problem if it alters what answers mean, or takes a language away."""
    plan = plan_edit(stored.poll, poll, is_live(db, stored.id))
    if plan.frozen:
        raise Problem(
            f"People have taken part in {poll.code}, so these cannot change: "
            f"{shorten('; '.join(plan.frozen), 1000)}.\nWording can be mended, and translations "
            "added. For more, give the new version a code of its own, in its file or with "
            f"/copy {poll.code} NEWCODE key=value"
        )
    for one in plan.rewordings:
        if stored.is_decided and one.doubt and one.key.startswith("story.issues."):
            raise Problem(
                f"The result of {poll.code} is final, so only an item's spelling can be mended. "
                f"{one.label} {one.doubt}."
            )
    under_way = db.execute(
        "SELECT DISTINCT language FROM participations WHERE poll_id = ? AND NOT preview"
        " AND outcome IN ('in_progress', 'declined') AND started_at IS NOT NULL",
        (stored.id,),
    )
    for (language,) in under_way.fetchall():
        if stored.poll.can_go_on_in(language) and not poll.can_go_on_in(language):
            raise Problem(
                f"People are taking {poll.code} in {english_name(language)}. "
                "Give every text in that language too."
            )
    return plan


def change(db: Connection, stored: StoredPoll, poll: Poll, now: float) -> StoredPoll:
    """Replace a poll's keys, and keep a record of what participants see differently."""
    plan = plan_change(db, stored, poll)
    before, definition = stored.poll, json.dumps(poll.as_table())
    if frozen_changes(before, poll):
        db.execute("DELETE FROM participations WHERE poll_id = ? AND preview", (stored.id,))
    elif plan.rewordings or (before.offered != poll.offered and is_live(db, stored.id)):
        db.execute(
            "INSERT INTO edits (poll_id, at, before, after) VALUES (?, ?, ?, ?)",
            (stored.id, now, json.dumps(before.as_table()), definition),
        )
    if poll.consent != before.consent:
        _add_consent(db, stored.id, stored.consent_version + 1, poll, now)
    db.execute("UPDATE polls SET definition = ? WHERE id = ?", (definition, stored.id))
    return get(db, stored.id)


def edits(db: Connection, poll_id: int) -> list[Edit]:
    """A poll's edits, oldest first."""
    query = "SELECT at, before, after FROM edits WHERE poll_id = ? ORDER BY id"
    return [Edit(at, _parse(old), _parse(new)) for at, old, new in db.execute(query, (poll_id,))]


def _add_consent(db: Connection, poll_id: int, version: int, poll: Poll, now: float) -> None:
    db.execute(
        "INSERT INTO consents (poll_id, version, text, since) VALUES (?, ?, ?, ?)",
        (poll_id, version, json.dumps(poll.consent), now),
    )


def consents(db: Connection, poll_id: int) -> list[ConsentVersion]:
    """Every consent text that a poll has had, oldest first."""
    query = "SELECT version, text, since FROM consents WHERE poll_id = ? ORDER BY version"
    return [
        ConsentVersion(n, json.loads(text), since)
        for n, text, since in db.execute(query, (poll_id,))
    ]


def set_open(db: Connection, id: int, is_open: bool) -> None:
    """Open or close a poll to newcomers. One that is final stays closed."""
    db.execute("UPDATE polls SET is_open = ? WHERE id = ? AND NOT is_final", (is_open, id))


def join_in_split(db: Connection, split: str, ids: Iterable[int]) -> None:
    """Make these polls the arms of a split."""
    db.executemany("UPDATE polls SET split = ? WHERE id = ?", [(split, id) for id in ids])


def tally(db: Connection, *chosen: StoredPoll) -> Counter[str]:
    """These polls' participations by outcome, without previews. Erased ones count as "erased"."""
    query = """SELECT outcome, sum(count) FROM tallies
        WHERE poll_id IN (SELECT value FROM json_each(?)) GROUP BY outcome"""
    return Counter(dict(db.execute(query, (json.dumps([x.id for x in chosen]),))))


def begun(db: Connection, *chosen: StoredPoll) -> Counter[str]:
    """The people who have tapped Start in these polls, by outcome."""
    query = """SELECT outcome, count(*) FROM participations WHERE started_at AND NOT preview
        AND poll_id IN (SELECT value FROM json_each(?)) GROUP BY outcome"""
    return Counter(dict(db.execute(query, (json.dumps([x.id for x in chosen]),))))


def places_held(db: Connection, stored: StoredPoll, now: float) -> int:
    """People who began and were seen lately. /stop keeps the place, since they may come back."""
    [count] = db.execute(
        "SELECT count(*) FROM participations WHERE poll_id = ? AND active_at > ? AND NOT preview"
        " AND outcome IN ('in_progress', 'declined') AND started_at IS NOT NULL",
        (stored.id, now - 60 * stored.poll.reserve_minutes),
    ).fetchone()
    return int(count) if stored.poll.reserve_minutes else 0


def is_full(db: Connection, stored: StoredPoll, now: float) -> bool:
    """Whether the completed participations and the places held reach the quota."""
    if stored.poll.quota is None:
        return False
    return tally(db, stored)["completed"] + places_held(db, stored, now) >= stored.poll.quota


def has_room(db: Connection, stored: StoredPoll, now: float) -> bool:
    """Whether a newcomer could start the poll now."""
    return stored.is_open and not is_full(db, stored, now)


def has_place(db: Connection, stored: StoredPoll, state: Participation, now: float) -> bool:
    """Whether this person's place is among those held, or else one is free."""
    may_hold = state.started_at and state.outcome in (Outcome.IN_PROGRESS, Outcome.DECLINED)
    is_held = may_hold and now - (state.active_at or 0) < 60 * stored.poll.reserve_minutes
    return bool(is_held) or not is_full(db, stored, now)


def choose_arm(db: Connection, arms: Sequence[StoredPoll], now: float) -> StoredPoll:
    """The emptiest arm that takes people, drawn at random among equals."""

    def load(arm: StoredPoll) -> tuple[bool, bool, int, int]:
        counts = tally(db, arm)
        assigned = counts.total() - counts[Outcome.BLOCKED] - counts[Outcome.QUOTA_FULL]
        return not arm.is_open, is_full(db, arm, now), assigned, secrets.randbits(32)

    return arms[0] if len(arms) == 1 else min(arms, key=load)
