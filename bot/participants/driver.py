"""Run one event through the machine, store what changed, and show the screen."""

from dataclasses import replace

from bot.participants import endings
from bot.storage import blocks, erasure, participations, polls
from bot.storage.polls import StoredPoll
from bot.survey import machine
from bot.survey.events import Context, Event, Notice, Signal, Step
from bot.survey.screens import View, general, notices, render
from bot.survey.state import Outcome, Participation, Stage
from bot.turn import Turn
from locales import Translator, choose_language, translator


def own(turn: Turn, id: int | None) -> Participation | None:
    return participations.get(turn.db, id, turn.person.id) if id else None


def current(turn: Turn) -> Participation | None:
    return own(turn, turn.person.current)


def words_in(turn: Turn, stored: StoredPoll) -> Translator:
    poll = stored.poll
    return translator(choose_language(turn.person.wishes, poll.offered, poll.default_language))


def apply(turn: Turn, before: Participation, event: Event | Notice | None) -> None:
    """With a notice or nothing for an event, the screen is only shown again."""
    stored = polls.get(turn.db, before.poll_id)
    step = Step(replace(before, language=words_in(turn, stored).language))
    if event is None or isinstance(event, Notice):
        step = replace(step, notice=event)
    else:
        context = Context(stored.poll, turn.update.at, turn.slow, _barred(turn, before, stored))
        step = machine.step(step.state, event, context)
    after = step.state
    if (
        before.at_door
        and after.outcome is Outcome.IN_PROGRESS
        and not (stored.is_open or after.preview)
    ):
        show_closed(turn, stored, after.panel_id, after.parameters)
        return
    _store(turn, before, after, active=event is Signal.ARRIVED or after.revision != before.revision)
    view = _view(turn, stored, after)
    turn.toast = notices.toast(step.notice, view.words)
    turn.reply(render(view, step.notice))
    if after.outcome is not before.outcome:
        endings.follow_up(turn, stored, after)


def show_closed(
    turn: Turn, stored: StoredPoll, panel_id: str | None, parameters: dict[str, str]
) -> None:
    values = parameters | {"panel_id": panel_id or "", "participant": turn.person.code}
    turn.reply(general.closed(words_in(turn, stored), stored.poll, values))


def _barred(turn: Turn, state: Participation, stored: StoredPoll) -> Outcome | None:
    if state.preview or not state.at_door:
        return None
    if blocks.holds(turn.db, state.person_id, state.panel_id):
        return Outcome.BLOCKED
    return Outcome.QUOTA_FULL if polls.is_full(turn.db, stored) else None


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
    between_polls = state.stage in (Stage.CONSENT, Stage.ENDED, Stage.ERASED)
    unfinished = participations.unfinished(turn.db, person.id, state.id) if between_polls else None
    return View(stored.poll, state, person.code, person.may_invite, unfinished)
