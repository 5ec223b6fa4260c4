"""Run one event through the machine, store what changed, and show the screen."""

from dataclasses import replace

from bot.messages import Show
from bot.participants import endings
from bot.polls.panels import Visitor
from bot.storage import blocks, erasure, participations, polls
from bot.storage.polls import StoredPoll
from bot.survey import machine
from bot.survey.events import Context, Event, Notice, Signal, Step
from bot.survey.screens import View, general, notices, render
from bot.survey.state import Outcome, Participation, Stage
from bot.turn import Turn
from locales import Translator


def own(turn: Turn, id: int | None) -> Participation | None:
    return participations.get(turn.db, id, turn.person.id) if id else None


def current(turn: Turn) -> Participation | None:
    return own(turn, turn.person.current)


def words_in(turn: Turn, stored: StoredPoll) -> Translator:
    return stored.poll.words_for(turn.person.wishes)


def apply(
    turn: Turn, before: Participation, event: Event | None, notice: Notice | None = None
) -> None:
    """With no event, the screen is only shown again."""
    stored = polls.get(turn.db, before.poll_id)
    step = Step(replace(before, language=words_in(turn, stored).language))
    if event is not None:
        context = Context(stored.poll, turn.update.at, turn.slow, _barred(turn, before, stored))
        step = machine.step(step.state, event, context)
    after, remark = step.state, notice or step.notice
    if _is_new(before) and after.outcome is Outcome.IN_PROGRESS and not stored.is_open:
        show_closed(turn, stored, after.panel_id, after.parameters)
        return
    # Typing is about to go to another poll, so its prompt must be the chat's last message.
    afresh = after.id != turn.person.current and turn.person.current and after.wants_text
    _store(turn, before, after, active=event is Signal.ARRIVED or after.revision != before.revision)
    view = _view(turn, stored, after)
    turn.toast = notices.toast(remark, view.words)
    if afresh:
        turn.outgoing.append(Show(turn.update.chat, render(view, remark)))
    else:
        turn.reply(render(view, remark))
    if after.outcome is not before.outcome:
        endings.follow_up(turn, stored, after)


def _is_new(state: Participation) -> bool:
    """Closing and the quota stop only these: whoever has begun may finish, even after /stop."""
    return state.at_door and not state.started_at and not state.preview


def show_closed(
    turn: Turn, stored: StoredPoll, panel_id: str | None, parameters: dict[str, str]
) -> None:
    visitor = Visitor(turn.person.code, panel_id, parameters)
    turn.reply(general.closed(words_in(turn, stored), stored.poll, visitor))


def _barred(turn: Turn, state: Participation, stored: StoredPoll) -> Outcome | None:
    if state.preview or not state.at_door:
        return None
    if blocks.holds(turn.db, state.person_id, state.panel_id):
        return Outcome.BLOCKED
    return Outcome.QUOTA_FULL if _is_new(state) and polls.is_full(turn.db, stored) else None


def _store(turn: Turn, before: Participation, after: Participation, active: bool) -> None:
    if after.stage is Stage.ERASED:
        return
    if active and before.at_door:
        erasure.revive(turn.db, after.id)
    participations.save(turn.db, before, after)
    stopped = turn.person.stopped and not active
    turn.remember(replace(turn.person, current=after.id, stopped=stopped))


def _view(turn: Turn, stored: StoredPoll, state: Participation) -> View:
    person = turn.person
    answering = state.stage is Stage.QUESTION  # nearly every tap, so spare it the query
    unfinished = None if answering else participations.unfinished(turn.db, person.id, state.id)
    return View(stored.poll, state, person.code, person.may_invite, unfinished)
