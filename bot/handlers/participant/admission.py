"""From a link to a participation: one for each person and panel id, in a poll or its split."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

from bot.errors import Problem, shorten
from bot.handlers.participant import progress
from bot.handlers.turn import Turn
from bot.markup import Code, compose
from bot.polls.parts.links import (
    code_of_token,
    code_of_visit,
    is_placeholder,
    read_payload,
    read_visit,
)
from bot.storage.lasting import facts
from bot.storage.records import blocks, participations, polls, refusals, tickets, web_entries
from bot.storage.records.polls import StoredPoll
from bot.storage.records.refusals import LinkRefusal
from bot.storage.records.web_entries import Entry
from bot.survey.screens import general
from bot.survey.standing import Refusal
from bot.survey.state import Notice, Outcome, Participation, Signal, Stage

_REFUSALS = {
    LinkRefusal.NO_ID: general.NEEDS_PANEL_ID,
    LinkRefusal.ID_TAKEN: general.LINK_TAKEN,
    LinkRefusal.NO_TICKET: general.NEEDS_TICKET,
    LinkRefusal.TICKET_USED: general.TICKET_USED,
    LinkRefusal.TICKET_REVOKED: general.TICKET_REVOKED,
    LinkRefusal.EXPIRED_LINK: general.EXPIRED_LINK,
    LinkRefusal.FAULTY_LINK: general.NEEDS_PANEL_ID,
    LinkRefusal.UNKNOWN_POLL: general.UNKNOWN_POLL,
}


def follow_link(turn: Turn, text: str) -> None:
    """Take a person to the poll that a /start payload leads to, or say why not."""
    payload = read_payload(text)
    if payload is None:
        arms = polls.resolve_link(turn.db, text.partition("-")[0])
        return _refuse_faulty(turn, arms)
    if payload.code or not payload.rest:
        return _enter(turn, Entry(payload.code, payload.rest))
    return _follow_token(turn, payload.rest)


def _follow_token(turn: Turn, token: str) -> None:
    claimed = web_entries.claim(turn.db, token, turn.person.id)
    if claimed is None:
        return _refuse(
            turn, polls.resolve_link(turn.db, code_of_token(token)), LinkRefusal.EXPIRED_LINK
        )
    entry, owner = claimed
    if entry.panel_id and is_placeholder(entry.panel_id):  # a visit that 0.1.0 stored
        entry = replace(entry, panel_id=None)
    if owner == turn.person.id:
        return _enter(turn, entry)
    arms = polls.resolve_link(turn.db, entry.code)
    _refuse(turn, arms, LinkRefusal.ID_TAKEN)
    return _tell_of_shared_id(turn, arms, entry)


def follow_address(turn: Turn, link: str) -> None:
    """Follow a link that was pasted into the chat instead of opened."""
    address = urlsplit(link)
    if not link.lower().startswith(f"{turn.site.web_url}/".lower()):
        start = dict(parse_qsl(address.query)).get("start", "")
        return follow_link(turn, start)
    path_code = address.path.partition("/p/")[2]
    arms = polls.resolve_link(turn.db, code_of_visit(path_code, address.query))
    try:
        code, parameters = read_visit(path_code, address.query, polls.parameters_used(arms))
    except Problem:
        return _refuse_faulty(turn, arms)
    return _enter(turn, Entry(code, polls.panel_id_among(arms, parameters), parameters))


def preview(turn: Turn, stored: StoredPoll) -> None:
    """Start a participation that is never counted."""
    state = replace(_newcomer(turn, stored), preview=True)
    progress.apply(turn, participations.add(turn.db, state), Signal.ARRIVED)


def _enter(turn: Turn, entry: Entry) -> None:
    arms = polls.resolve_link(turn.db, entry.code)
    if not arms:
        return _refuse(turn, arms, LinkRefusal.UNKNOWN_POLL)
    if tickets.required(turn.db, arms):
        return _enter_by_ticket(turn, arms, entry.panel_id)
    if entry.panel_id and tickets.is_token(turn.db, entry.panel_id):
        return _refuse(turn, arms, LinkRefusal.TICKET_REVOKED)
    is_taken = _is_taken(turn, arms, entry.panel_id)
    if state := participations.of_person(turn.db, turn.person.id, [arm.id for arm in arms]):
        state, notice = _enter_again(turn, state, entry, is_taken, in_split=len(arms) > 1)
        progress.apply(turn, state, Signal.ARRIVED, notice)
        if notice is Notice.LINK_TAKEN:
            refusals.count(turn.db, arms, LinkRefusal.ID_TAKEN)
            _tell_of_shared_id(turn, arms, entry)
        return None
    if is_taken:
        _refuse(turn, arms, LinkRefusal.ID_TAKEN)
        return _tell_of_shared_id(turn, arms, entry)
    state = _newcomer(turn, polls.choose_arm(turn.db, arms, turn.update.at))
    state = replace(state, panel_id=entry.panel_id, parameters=entry.parameters)
    if _refuse_if_closed(turn, arms, state):
        return None
    # Any arm's rule holds for all, or trying again and again would be a way to choose one.
    if not entry.panel_id and polls.needs_id(arms):
        return _refuse(turn, arms, LinkRefusal.NO_ID)
    return progress.apply(turn, participations.add(turn.db, state), Signal.ARRIVED)


def _is_taken(turn: Turn, arms: Sequence[StoredPoll], panel_id: str | None) -> bool:
    """Whether someone has this panel id in these polls, or another had it before a restore."""
    return panel_id is not None and (
        participations.panel_id_owner(turn.db, panel_id, [arm.id for arm in arms]) is not None
        or facts.is_anothers(turn.db, arms, panel_id, turn.update.user)
    )


def _enter_by_ticket(turn: Turn, arms: Sequence[StoredPoll], token: str | None) -> None:
    """Let in the holder of an unused ticket. Its token is never stored with their answers."""
    state = participations.of_person(turn.db, turn.person.id, [arm.id for arm in arms])
    ticket = tickets.find(turn.db, arms, token)
    if ticket and ticket.revoked:
        return _refuse(turn, arms, LinkRefusal.TICKET_REVOKED)
    if state and (state.has_ticket or not state.awaits_admission or state.started_at):
        if ticket and not ticket.used:
            return _keep_second_ticket(turn, state)
        return progress.apply(turn, state, Signal.ARRIVED)
    newcomer = _newcomer(turn, polls.choose_arm(turn.db, arms, turn.update.at))
    if _refuse_if_closed(turn, arms, newcomer):
        return None
    if not facts.was_admitted(turn.db, arms, turn.update.user):  # before a restore
        if ticket is None or ticket.used:
            return _refuse(turn, arms, LinkRefusal.TICKET_USED if ticket else LinkRefusal.NO_TICKET)
        tickets.use(turn.db, ticket)
    before = state or participations.add(turn.db, newcomer)
    admitted = replace(before, has_ticket=True)
    participations.save(turn.db, before, admitted)
    return progress.apply(turn, admitted, Signal.ARRIVED)


def _keep_second_ticket(turn: Turn, state: Participation) -> None:
    """Two members may share a phone, and the second must not take the first's vote for theirs."""
    stored = polls.get(turn.db, state.poll_id)
    has_voted = stored.poll.is_decision and state.outcome is Outcome.COMPLETED
    text = general.HAS_VOTED if has_voted else general.HAS_JOINED
    turn.reply(general.plain(text, progress.translator_in(turn, stored, state)))


def may_start(turn: Turn, stored: StoredPoll) -> bool:
    """Whether a person could start this poll now, without a personal link."""
    is_new = participations.of_person(turn.db, turn.person.id, [stored.id]) is None
    is_barred = progress.gate(turn, _newcomer(turn, stored), stored)
    return is_new and not is_barred and not polls.needs_id([stored])


def _newcomer(turn: Turn, stored: StoredPoll) -> Participation:
    language = progress.translator_in(turn, stored).language
    seed = secrets.randbits(48)  # small enough for a spreadsheet to keep every digit
    return Participation(0, stored.id, turn.person.id, seed, language, opened_at=turn.update.at)


def _refuse(turn: Turn, arms: Sequence[StoredPoll], cause: LinkRefusal) -> None:
    refusals.count(turn.db, arms, cause)
    turn.reply(general.plain(_REFUSALS[cause], turn.translator))


def _refuse_if_closed(turn: Turn, arms: Sequence[StoredPoll], newcomer: Participation) -> bool:
    """Ask the gate before a participation is stored or a ticket is used up."""
    stored = polls.get(turn.db, newcomer.poll_id)
    if is_closed := progress.gate(turn, newcomer, stored) is Refusal.CLOSED:
        refusals.count(turn.db, arms, LinkRefusal.CLOSED)
        progress.refuse(turn, stored, newcomer, Refusal.CLOSED)
    return is_closed


def _refuse_faulty(turn: Turn, arms: Sequence[StoredPoll]) -> None:
    if tickets.required(turn.db, arms):
        return _refuse(turn, arms, LinkRefusal.NO_TICKET)
    return _refuse(turn, arms, LinkRefusal.FAULTY_LINK if arms else LinkRefusal.UNKNOWN_POLL)


def _tell_of_shared_id(turn: Turn, arms: Sequence[StoredPoll], entry: Entry) -> None:
    if not arms:
        return
    code = arms[0].link_code
    if refusals.claim_telling(turn.db, code, LinkRefusal.ID_TAKEN, turn.update.at):
        what = ("panel id: ", Code(shorten(entry.panel_id, 64))) if entry.panel_id else ("link.",)
        news = compose(
            (f"⚠ Several accounts came to {code} with the same ", *what),
            "Only the first can use it. If everyone's link is alike, people are being locked out: "
            f"compare the link that you handed out with /link {code}",
            f"I tell you of this once a day at most. The count is in /status {code}",
        )
        turn.tell_researchers(news)


def _enter_again(
    turn: Turn, state: Participation, entry: Entry, is_taken: bool, in_split: bool
) -> tuple[Participation, Notice | None]:
    """A second link into a poll: store its panel id and parameters, or say why not."""
    if state.stage is Stage.ERASED:
        return state, None
    if entry.panel_id not in (None, state.panel_id):
        if refusal := _refusal(turn, state, entry, is_taken, in_split):
            return state, refusal
        blocks.extend(turn.db, state.person_id, entry.panel_id)
    known = replace(
        state, panel_id=entry.panel_id or state.panel_id, parameters=_merged(state, entry)
    )
    participations.save(turn.db, state, known)
    return known, None


def _refusal(
    turn: Turn, state: Participation, entry: Entry, is_taken: bool, in_split: bool
) -> Notice | None:
    if is_taken:
        return Notice.LINK_TAKEN
    # In a split, an id set free could be assigned again, to another arm.
    if state.panel_id and (state.started_at or in_split):
        return Notice.OTHER_LINK
    if state.started_at and blocks.holds(turn.db, None, entry.panel_id):
        return Notice.LINK_UNUSABLE
    return None


def _merged(state: Participation, entry: Entry) -> dict[str, str]:
    """The latest visit's parameters count, unless an ending has already used the stored ones."""
    if state.panel_id and entry.panel_id not in (None, state.panel_id):
        return entry.parameters
    if state.panel_id and entry.panel_id is None:
        return state.parameters
    settled = state.outcome is not Outcome.IN_PROGRESS and not state.awaits_admission
    if settled and state.panel_id and state.parameters:
        return state.parameters
    return entry.parameters or state.parameters
