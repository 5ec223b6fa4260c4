"""From a link to a participation: one for each person and panel id, in a poll or its split."""

import secrets
from collections.abc import Sequence
from dataclasses import replace

from bot.participants import driver
from bot.participants.panel_ids import take_entry
from bot.polls.links import read_payload
from bot.storage import entries, participations, polls
from bot.storage.entries import Entry
from bot.storage.polls import StoredPoll
from bot.survey.events import Signal
from bot.survey.screens import general
from bot.survey.state import Outcome, Participation
from bot.turn import Turn

_NEVER_ASSIGNED = (Outcome.BLOCKED, Outcome.QUOTA_FULL)


def follow_link(turn: Turn, text: str) -> None:
    payload = read_payload(text)
    if payload is None:
        return _refuse(turn, general.UNKNOWN_POLL)
    if payload.code or not payload.rest:
        return _enter(turn, Entry(payload.code, payload.rest))
    claimed = entries.claim(turn.db, payload.rest, turn.person.id)
    if claimed is None:
        return _refuse(turn, general.EXPIRED_LINK)
    entry, owner = claimed
    return _enter(turn, entry) if owner == turn.person.id else _refuse(turn, general.LINK_TAKEN)


def preview(turn: Turn, stored: StoredPoll) -> None:
    state = replace(_newcomer(turn, stored), preview=True)
    driver.apply(turn, participations.add(turn.db, state), Signal.ARRIVED)


def _enter(turn: Turn, entry: Entry) -> None:
    arms = polls.behind(turn.db, entry.code)
    if not arms:
        return _refuse(turn, general.UNKNOWN_POLL)
    ids = [arm.id for arm in arms]
    holder = participations.holder(turn.db, entry.panel_id, ids) if entry.panel_id else None
    if state := participations.of_person(turn.db, turn.person.id, ids):
        state, notice = take_entry(turn, state, entry, holder, in_split=len(arms) > 1)
        return driver.apply(turn, state, Signal.ARRIVED, notice)
    if holder is not None:
        return _refuse(turn, general.LINK_TAKEN)
    stored = _assign(turn, arms)
    if not stored.is_open:
        return driver.show_closed(turn, stored, entry.panel_id, entry.parameters)
    # Any arm's rule holds for all, or trying again and again would be a way to choose one.
    if not entry.panel_id and any(arm.poll.panel.require_id for arm in arms):
        return _refuse(turn, general.NEEDS_PANEL_ID)
    state = replace(_newcomer(turn, stored), panel_id=entry.panel_id, parameters=entry.parameters)
    return driver.apply(turn, participations.add(turn.db, state), Signal.ARRIVED)


def _assign(turn: Turn, arms: Sequence[StoredPoll]) -> StoredPoll:
    """The emptiest arm that takes people, drawn at random among equals."""

    def load(arm: StoredPoll) -> tuple[bool, bool, int, int]:
        tally = polls.tally(turn.db, arm.id)
        assigned = sum(count for outcome, count in tally.items() if outcome not in _NEVER_ASSIGNED)
        return not arm.is_open, polls.is_full(turn.db, arm), assigned, secrets.randbits(32)

    return min(arms, key=load)


def _newcomer(turn: Turn, stored: StoredPoll) -> Participation:
    language = driver.words_in(turn, stored).language
    seed = secrets.randbits(48)  # small enough for a spreadsheet to keep every digit
    return Participation(0, stored.id, turn.person.id, seed, language, opened_at=turn.update.at)


def _refuse(turn: Turn, text: str) -> None:
    turn.reply(general.plain(text, turn.words))
