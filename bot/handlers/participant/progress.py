"""Moves a participation on: one event through the machine, stored, shown and followed up."""

from dataclasses import replace
from sqlite3 import Connection

from bot.envelopes import Show
from bot.errors import shorten
from bot.handlers.turn import Turn
from bot.markup import Bold, Button, Line, compose
from bot.pages.person import as_facts, outcome_in_words, written
from bot.polls.parts.panels import Visitor
from bot.runtime.worker import in_worker
from bot.storage.lasting import erasure
from bot.storage.records import blocks, broadcasts, participations, polls, queues, tickets
from bot.storage.records.polls import StoredPoll
from bot.survey import clocks, machine, standing
from bot.survey.button_words import named_button
from bot.survey.parsing import Refused
from bot.survey.screens import View, general, notices, own_question, render, render_before
from bot.survey.standing import Door, Refusal
from bot.survey.state import (
    TIMED_STAGES,
    TURNED_BACK,
    Action,
    Context,
    Event,
    Notice,
    Outcome,
    Participation,
    Reassigned,
    Signal,
    Stage,
    Tapped,
    Typed,
)
from locales import Translator, get_translator

MAX_SCORES_SHOWN = 20


def find_own(turn: Turn, id: int | None) -> Participation | None:
    """The participation with this id, if it is this person's."""
    return participations.get(turn.db, id, turn.person.id) if id else None


def current(turn: Turn) -> Participation | None:
    """The participation that the person's typing goes to, if any."""
    return find_own(turn, turn.person.current)


def translator_in(turn: Turn, stored: StoredPoll, state: Participation | None = None) -> Translator:
    """The person's language in a poll. Whoever has begun keeps one that is no longer offered."""
    poll = stored.poll
    if state and state.started_at and state.language not in poll.offered:
        has_chosen_another = turn.person.chosen_language in poll.offered
        if poll.can_go_on_in(state.language) and not has_chosen_another:
            return get_translator(state.language)
    return poll.translator_for(turn.person.preferred_languages)


def apply(
    turn: Turn, before: Participation, event: Event | None, notice: Notice | None = None
) -> None:
    """Put an event through the machine, store the new state and show its screen.

    With no event, the screen is only shown again. `notice` is said unless the machine has its own.
    """
    stored = polls.get(turn.db, before.poll_id)
    turn.guards_taps = stored.poll.alertness.min_seconds > 0
    bar = gate(turn, before, stored)
    if bar and (arm := _arm_with_room(turn, before, stored, event)):
        stored, event, bar = arm, Reassigned(arm.id), None
    language = translator_in(turn, stored, before).language
    state = before if language == before.language else replace(before, language=language)
    step = machine.step(state, event, _context(turn, stored, bar))
    after = step.state
    if isinstance(bar, Refusal) and after.outcome is not Outcome.DECLINED:  # anyone may leave
        refuse(turn, stored, before, bar)
        return

    is_timed, now = clocks.starts_clock(before, event, after), turn.update.at
    has_lapsed = bar and after.outcome is Outcome.DECLINED  # and must not hold its place again
    after = replace(
        after,
        active_at=after.active_at if has_lapsed else now,
        queued_at=now if is_timed else after.queued_at,
    )
    is_fresh = clocks.is_fresh(before, event, after)
    # Another poll's screen comes anew: typing is about to go to it, and an edit could cover an
    # ending whose code the person still needs.
    as_new = turn.person.current not in (None, after.id) and (
        event is Signal.ARRIVED or after.wants_text(stored.poll)
    )
    _store(turn, stored, before, after, is_fresh)

    view = _view(turn, stored, after)
    if before.stage is Stage.CONSENT and after.stage not in (Stage.CONSENT, Stage.ENDED):
        turn.leave_in_chat(render(replace(view, state=state)))  # what they have agreed to
    if is_fresh or state.language != before.language:
        for screen in render_before(view):
            turn.reply(screen, as_new=as_new)
    _show(turn, view, step.notice or notice, is_timed, as_new)
    if after.outcome is not before.outcome:
        _follow_up(turn, stored, after)
    if step.fault:
        code, ideal = stored.poll.code, " ".join(map(str, after.grid_ideal))
        turn.tell_researchers(
            compose(
                f"⚠ In {code}, no questions could be drawn for someone whose ideal is {ideal}, so "
                f"their poll has ended as screened out. To spare others: /close {code}",
                shorten(step.fault, 500),
            )
        )


def button_named(turn: Turn, state: Participation, typed: Typed) -> str | None:
    """The data of the button whose words were typed, on the screen that the text answers."""
    stored = polls.get(turn.db, state.poll_id)
    answered = machine.answered_by(state, typed, stored.poll)
    view = _view(turn, stored, answered)
    screen = render(view)
    if answered.stage is Stage.OWN_QUESTION and answered.own_question(stored.poll).may_skip:
        screen = replace(screen, buttons=(*screen.buttons, (own_question.skip_button(view),)))
    button = named_button(typed.text, screen, answered.stage)
    return button.data if button else None


def gate(turn: Turn, state: Participation, stored: StoredPoll) -> Outcome | Refusal | None:
    """What keeps this person from going on in this poll now, if anything does."""
    db, now = turn.db, turn.update.at
    door = Door(
        stored.is_open,
        stored.is_final,
        is_blocked=lambda: blocks.holds(db, state.person_id, state.panel_id),
        needs_ticket=lambda: tickets.required(db, [stored]),
        has_place=lambda: polls.has_place(db, stored, state, now),
    )
    return standing.gate(state, door)


def refuse(turn: Turn, stored: StoredPoll, state: Participation, refusal: Refusal) -> None:
    """Say why the gate refuses. A closed poll also shows the way back to the panel."""
    translator = translator_in(turn, stored, state)
    if refusal is Refusal.NO_TICKET:
        return turn.reply(general.plain(general.NEEDS_TICKET, translator))
    visitor = Visitor(turn.person.code, state.panel_id, state.parameters)
    return turn.reply(general.closed(translator, stored.poll, visitor, refusal is Refusal.CUT_OFF))


def _show(
    turn: Turn, view: View, notice: Notice | Refused | None, is_timed: bool, as_new: bool
) -> None:
    """Reply with the screen. A tap that was not taken gets a toast, unless it would hide a card."""
    screen = render(view, notice)
    if (
        turn.update.kind == "tap"
        and screen.card is None
        and (toast := notices.toast(notice, view.translator))
    ):
        turn.toast = toast
        if notice is not Notice.OLD_BUTTON:  # the screen stands as it is
            return
        screen = render(view)
    clock = (view.state.id, view.state.revision) if is_timed else None
    turn.reply(screen, clock, as_new=as_new)


def _context(turn: Turn, stored: StoredPoll, bar: Outcome | Refusal | None) -> Context:
    return Context(
        stored.poll,
        turn.update.at,
        turn.slow,
        barred=bar if isinstance(bar, Outcome) else None,
        display=_tapped_display(turn, stored),
        consent_version=stored.consent_version,
        consent_since=stored.consent_since,
    )


def _tapped_display(turn: Turn, stored: StoredPoll) -> str | None:
    """The tapped message itself tells whether its question came as a card, if Telegram has it."""
    if turn.update.on_photo:
        return "card"
    return "list" if turn.update.message or stored.poll.display == "list" else None


def _arm_with_room(
    turn: Turn, state: Participation, stored: StoredPoll, event: Event | None
) -> StoredPoll | None:
    """Another poll of the split, for a newcomer who finds their own full or closed."""
    tap = event.button if isinstance(event, Typed) else event
    asks = event is Signal.ARRIVED or (
        isinstance(tap, Tapped) and tap.action in (Action.START, Action.RETURN)
    )
    if not (asks and stored.split) or state.started_at:
        return None
    arm = polls.choose_arm(turn.db, polls.arms(turn.db, stored.split), turn.update.at)
    return None if gate(turn, state, arm) else arm


def _store(
    turn: Turn, stored: StoredPoll, before: Participation, after: Participation, is_fresh: bool
) -> None:
    if after.stage is Stage.ERASED:
        return
    if is_fresh and before.awaits_admission:
        erasure.revive(turn.db, after.id)
    if before.outcome is not Outcome.IN_PROGRESS and before.outcome not in TURNED_BACK:
        after = replace(after, language=before.language)  # the one that they answered in
    participations.save(turn.db, before, after)
    if stored.poll.remind_after_hours:  # one may be queued, behind a broadcast or an outage
        queues.cancel_reminders(turn.db, turn.update.chat)
    stopped = turn.person.stopped and not is_fresh
    turn.remember(replace(turn.person, current=after.id, stopped=stopped))


def _view(turn: Turn, stored: StoredPoll, state: Participation) -> View:
    person = turn.person
    is_under_way = state.stage in TIMED_STAGES  # no such screen leads to another poll
    unfinished = None if is_under_way else participations.unfinished(turn.db, person.id, state.id)
    may_free_up = state.outcome is Outcome.QUOTA_FULL and any(
        arm.is_open and not _is_filled(turn.db, arm)
        for arm in polls.resolve_link(turn.db, stored.link_code)
    )
    return View(
        stored.poll,
        state,
        person.code,
        person.may_invite,
        unfinished,
        person.prefers_text,
        may_free_up,
    )


def _is_filled(db: Connection, stored: StoredPoll) -> bool:
    """Whether the quota is reached by those who completed, and not only by places held."""
    quota = stored.poll.quota
    return quota is not None and polls.tally(db, stored)["completed"] >= quota


def _follow_up(turn: Turn, stored: StoredPoll, state: Participation) -> None:
    poll = stored.poll
    to_console = [[Button(f"Go to {poll.code}", f"/poll {poll.code}")]]
    if state.preview:
        has_ended = state.outcome not in (Outcome.IN_PROGRESS, Outcome.DECLINED)
        if has_ended:
            result = None if poll.is_decision else _result(turn, stored, state)
            turn.reply(compose(Bold("Your preview is over"), result, buttons=to_console))
    elif state.outcome is Outcome.FAILED_ALERTNESS and poll.alertness.block:
        blocks.add(turn.db, state.person_id, state.panel_id, stored.id)
    elif (
        state.outcome is Outcome.COMPLETED
        and polls.tally(turn.db, stored)["completed"] == poll.quota
    ):
        news = compose(
            f"🎉 {poll.code} has filled its quota of {poll.quota}. Whoever has begun may finish.",
            buttons=to_console,
        )
        turn.tell_researchers(news)
        queues.cancel_reminders_in(turn.db, stored.id)


def _result(turn: Turn, stored: StoredPoll, state: Participation) -> list[Line]:
    why = standing.why_left_out(state)
    counts = f"no. {standing.REASONS[why].label}" if why else "yes"
    facts = {"Outcome": outcome_in_words(state), "A participant would count": counts}
    if state.questions and len(state.answers) == stored.poll.question_count:
        arguments = (stored.poll.strategy.score, state.grid_ideal, state.questions, state.orders)
        facts |= as_facts(turn.awaited(in_worker, *arguments))
    facts.update(written(stored.poll, state))
    lines = [f"{name}: {text}" for name, text in facts.items()]
    return [shorten(line, 180) for line in lines[:MAX_SCORES_SHOWN]]


def queue_reminders(db: Connection, now: float) -> None:
    """Queue one reminder for each person who has stalled, unless the poll has no room for them."""
    for stored in polls.with_reminders(db):
        if polls.is_full(db, stored, now):
            continue
        poll = stored.poll
        stalled_since = now - (poll.remind_after_hours or 0) * 3600
        for participation, person in broadcasts.claim_stalled(db, stored.id, stalled_since):
            screen = general.reminder(
                poll.translator_for(person.preferred_languages), poll, participation
            )
            queues.add_reminder(db, Show(person.telegram_id, screen), participation)
