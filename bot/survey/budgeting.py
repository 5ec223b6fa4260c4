"""Transitions from the first number to the confirmed ideal. None means: no such button here."""

import operator
from dataclasses import replace

from bot.survey.events import Context, Notice, Slow, Step, end, move
from bot.survey.parsing import Ambiguous, Refused, read_budget
from bot.survey.state import Draft, Outcome, Participation, Stage
from strategies import Unsuitable, draw, rescale

STEP = 5
_QUICK_CHARACTERS = 30  # read in less time than handing them to a thread takes


def read(state: Participation, text: str, context: Context) -> Step:
    call: Slow = context.slow if len(text) > _QUICK_CHARACTERS else operator.call
    result = call(read_budget, text, context.poll.issue_spellings, state.language)
    if isinstance(result, Refused):
        return Step(state, result)
    readings = result.readings if isinstance(result, Ambiguous) else (result,)
    drafts = tuple(Draft(reading.budget, reading.rescaled) for reading in readings)
    stage = Stage.READINGS if len(drafts) > 1 else Stage.CONFIRM
    return Step(move(state, stage, typed=text, drafts=drafts))


def choose_reading(state: Participation, index: int, context: Context) -> Step | None:
    if index >= len(state.drafts):
        return None
    return Step(move(state, Stage.CONFIRM, drafts=(state.drafts[index],)))


def open_buttons(state: Participation, _: int, context: Context) -> Step:
    if state.stage is Stage.ADJUST:
        return Step(state)
    # Zeros, since an even split would suggest an answer.
    shares = state.drafts[0].shares if len(state.drafts) == 1 else (0,) * context.poll.size
    return Step(move(state, Stage.ADJUST, drafts=(Draft(shares),)))


def more(state: Participation, issue: int, context: Context) -> Step | None:
    return _shift(state, issue, STEP)


def less(state: Participation, issue: int, context: Context) -> Step | None:
    return _shift(state, issue, -STEP)


def _shift(state: Participation, issue: int, amount: int) -> Step | None:
    """The revision stays, so that each of several quick taps counts."""
    shares = list(state.drafts[0].shares)
    if issue >= len(shares):
        return None
    shares[issue] = min(100, max(0, shares[issue] + amount))
    return Step(replace(state, typed=None, drafts=(Draft(tuple(shares)),)))


def close_buttons(state: Participation, _: int, context: Context) -> Step:
    shares = state.drafts[0].shares
    if not any(shares):
        return Step(state, Notice.NOTHING_FUNDED)
    budget = rescale(shares)
    return Step(move(state, Stage.CONFIRM, drafts=(Draft(budget, budget != shares),)))


def confirm(state: Participation, _: int, context: Context) -> Step:
    ideal = state.drafts[0].shares
    try:
        questions = context.slow(draw, context.poll.method, ideal, state.seed)
    except Unsuitable as refusal:
        return Step(
            end(state, Outcome.SCREENED_OUT, context.now, ideal=ideal, reason=refusal.reason)
        )
    drawn = replace(state, ideal=ideal, questions=questions, drafts=(), shown_at=context.now)
    return Step(move(drawn, Stage.QUESTION))
