"""The survey machine: (state, event) in, the next state out."""

from collections.abc import Callable
from dataclasses import replace

from bot.survey import answering, budgeting
from bot.survey.events import Action, Context, Event, Notice, Signal, Step, Tapped, Typed, end, move
from bot.survey.state import BUDGET_STAGES, TURNED_BACK, Outcome, Participation, Stage

MAX_COMMENT = 10_000


def step(state: Participation, event: Event, context: Context) -> Step:
    match event:
        case Tapped():
            return _tapped(state, event, context) or Step(state, Notice.OLD_BUTTON)
        case Typed():
            return _typed(state, event, context)
        case Signal.ARRIVED:
            return _arrive(state, context)
        case Signal.LEFT:
            return _leave(state, context)
        case Signal.SENT_NO_TEXT:
            return Step(state, Notice.TEXT_ONLY if state.wants_text else _nudge(state))


def _tapped(state: Participation, tap: Tapped, context: Context) -> Step | None:
    transition = _TAPS.get((state.stage, tap.action))
    if transition is None or (tap.participation, tap.revision) != (state.id, state.revision):
        return None
    return transition(state, tap.index, context)


def _typed(state: Participation, typed: Typed, context: Context) -> Step:
    if state.stage in BUDGET_STAGES:
        return budgeting.read(state, typed.text, context)
    if typed.edited:
        return Step(state, Notice.EDIT_TOO_LATE if state.ideal else _nudge(state))
    if state.at_door or state.stage in (Stage.QUESTION, Stage.ERASED):
        return Step(state, _nudge(state))
    if state.stage is Stage.ENDED and not state.comment:  # a comment often comes in several parts
        return Step(state, Notice.NOT_A_COMMENT)
    comment = "\n\n".join(filter(None, [state.comment, typed.text]))
    if len(comment) > MAX_COMMENT:
        return Step(move(state, Stage.ENDED), Notice.COMMENT_TOO_LONG)
    return Step(move(state, Stage.ENDED, comment=comment), Notice.COMMENT_SAVED)


def _nudge(state: Participation) -> Notice | None:
    no_buttons = state.stage is Stage.ERASED or state.outcome in TURNED_BACK
    return None if no_buttons else Notice.USE_BUTTONS


def _arrive(state: Participation, context: Context) -> Step:
    if state.stage is Stage.QUESTION or state.stage in BUDGET_STAGES:
        return Step(replace(state, shown_at=context.now))
    if state.stage is Stage.COMMENT:
        return Step(move(state, Stage.ENDED))
    if not state.at_door or state.outcome is context.barred:
        return Step(state)
    if context.barred:
        return Step(end(state, context.barred, context.now))
    if state.stage is Stage.CONSENT:
        return Step(state)
    return Step(move(state, Stage.CONSENT, outcome=Outcome.IN_PROGRESS, finished_at=None))


def _leave(state: Participation, context: Context) -> Step:
    if state.outcome is Outcome.IN_PROGRESS and state.stage is not Stage.ERASED:
        return Step(end(state, Outcome.DECLINED, context.now))
    return Step(move(state, Stage.ENDED) if state.stage is Stage.COMMENT else state)


def _start(state: Participation, _: int, context: Context) -> Step:
    if context.barred:
        return Step(end(state, context.barred, context.now))
    stage = Stage.QUESTION if state.questions else Stage.BUDGET
    opened, started = state.opened_at or context.now, state.started_at or context.now
    return Step(move(state, stage, opened_at=opened, started_at=started, shown_at=context.now))


def _decline(state: Participation, _: int, context: Context) -> Step:
    return _leave(state, context)


def _return(state: Participation, _: int, context: Context) -> Step | None:
    return _arrive(state, context) if state.outcome is Outcome.DECLINED else None


def _ask_comment(state: Participation, _: int, context: Context) -> Step | None:
    return None if state.outcome in TURNED_BACK else Step(move(state, Stage.COMMENT))


def _skip_comment(state: Participation, _: int, context: Context) -> Step:
    return Step(move(state, Stage.ENDED))


_TAPS: dict[tuple[Stage, Action], Callable[[Participation, int, Context], Step | None]] = {
    (Stage.CONSENT, Action.START): _start,
    (Stage.CONSENT, Action.DECLINE): _decline,
    **{(stage, Action.ADJUST): budgeting.open_buttons for stage in BUDGET_STAGES},
    (Stage.ADJUST, Action.MORE): budgeting.more,
    (Stage.ADJUST, Action.LESS): budgeting.less,
    (Stage.ADJUST, Action.DONE): budgeting.close_buttons,
    (Stage.READINGS, Action.READING): budgeting.choose_reading,
    (Stage.CONFIRM, Action.CONFIRM): budgeting.confirm,
    (Stage.QUESTION, Action.PICK): answering.pick,
    (Stage.QUESTION, Action.CONFIRM): answering.confirm_ranking,
    (Stage.QUESTION, Action.BACK): answering.back,
    (Stage.ENDED, Action.RETURN): _return,
    (Stage.ENDED, Action.COMMENT): _ask_comment,
    (Stage.COMMENT, Action.BACK): _skip_comment,
}
