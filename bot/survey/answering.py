"""Transitions from the first question to the outcome. None means: no such button here."""

from dataclasses import replace

from bot.survey.events import Context, Notice, Step, end, move
from bot.survey.state import Given, Outcome, Participation, Stage
from strategies import Answer, fails_check


def pick(state: Participation, option: int, context: Context) -> Step | None:
    if option not in state.unpicked or len(state.unpicked) < 2:
        return None
    picked = replace(state, picks=(*state.picks, option))
    if len(state.question.options) == 2:
        return _record(state, picked.picks + picked.unpicked, context)
    return Step(move(picked, Stage.QUESTION))


def confirm_ranking(state: Participation, _: int, context: Context) -> Step | None:
    if len(state.unpicked) != 1:
        return None
    return _record(state, state.picks + state.unpicked, context)


def back(state: Participation, _: int, context: Context) -> Step | None:
    if state.picks:
        return Step(move(state, Stage.QUESTION, picks=state.picks[:-1]))
    if state.position == 0:
        return None
    return Step(move(state, Stage.QUESTION, position=state.position - 1, shown_at=context.now))


def _record(state: Participation, order: Answer, context: Context) -> Step:
    position, now = state.position, context.now
    seconds = max(0.0, now - (state.shown_at or now))
    given = Given(order, round(seconds, 3), now, redone=position < len(state.answers))
    answers = (*state.answers[:position], given, *state.answers[position + 1 :])
    reason = context.poll.method.screens_out(state.question, order)
    answered = replace(state, answers=answers, position=position + 1, picks=(), shown_at=now)
    return Step(_onward(answered, reason, context), Notice.ANSWER_SAVED)


def _onward(state: Participation, reason: str | None, context: Context) -> Participation:
    rules = context.poll.alertness
    failed = sum(map(fails_check, state.questions, state.orders)) > rules.max_failures
    last = state.position == len(state.questions)
    if failed and (last or reason or rules.on_fail == "end"):
        return end(state, Outcome.FAILED_ALERTNESS, context.now)
    if reason:
        return end(state, Outcome.SCREENED_OUT, context.now, reason=reason)
    return end(state, Outcome.COMPLETED, context.now) if last else move(state, Stage.QUESTION)
