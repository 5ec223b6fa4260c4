"""The survey machine: a state and an event in, the next state out. Every transition is here.

The rules:

1. Nothing here does I/O or reads a clock. What is needed from outside comes in the Context.
2. A person goes from consent through the researcher's opening questions, the ideal budget, the
   introduction with its practice question, the strategy's questions and the researcher's closing
   ones to an ending. `_onward` has this order.
3. Each new screen has a new revision, and its buttons carry it. A tap counts only with the current
   revision and only if `_TAPS` has its stage and action, so it can answer nothing but what it was
   under. A transition returns None for a button that its screen does not have.
4. An answer that comes sooner than `min_seconds` after its question was delivered is not taken, nor
   is a text that was written before it. `clocks` measures that. Double taps do not come this far:
   bot/chat/taps.py ignores them, whatever the button.
5. Every budget is shown before it counts, and so is a number that was typed among words. After a
   text that may have meant a change, Confirm is not offered until the person keeps the budget.
   A confirmed ideal never changes, and its questions follow from the stored seed and the answers.
6. An answer stands until a new answer to the same question replaces it. Where each question is
   chosen from the answers so far, a changed answer also drops all that followed from it.
7. Completed, failed alertness and screened out are final. From the other endings a person may come
   back, to the place where they left. `standing.gate` says who is barred: whoever has begun then
   ends at once, whatever the event, and anyone else on asking to come in.
8. Start counts only under the consent text that holds now. If the text has changed since it was
   shown, the screen comes anew.
9. Whatever does not apply leaves the state as it was, with a notice that says why.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from bot.polls.parts.own_kinds import AnswerForm
from bot.polls.parts.own_questions import OwnAnswer, why_key
from bot.polls.poll import Poll
from bot.survey import budget_input, clocks
from bot.survey.budget_input import KEYS, Input, SoFar
from bot.survey.clocks import TYPED_STAGES
from bot.survey.issue_order import IssueOrder
from bot.survey.parsing import is_plain_number, read_number
from bot.survey.scale import Scale
from bot.survey.state import (
    BUDGET_STAGES,
    CHOOSING_STAGES,
    CONFIRMING_STAGES,
    TIMED_STAGES,
    TURNED_BACK,
    Action,
    Context,
    Event,
    Notice,
    Outcome,
    OwnMessage,
    Participation,
    Reassigned,
    Signal,
    Stage,
    Step,
    StoredAnswer,
    Tapped,
    Typed,
    end,
    move,
)
from strategies import Answer, Unsuitable, draw, fails_check, next_question
from strategies.plugins import blamed_on
from strategies.questions import EXTRAS

T = TypeVar("T")

DRAWING_FAULT = "drawing_fault"  # a reason for being screened out
MAX_COMMENT, MAX_TYPED = 10_000, 5_000
MAX_OWN_NUMBER = 10**15  # a spreadsheet keeps no more digits


def step(state: Participation, event: Event | None, context: Context) -> Step:
    """Take one event, and return the next state. With no event, the screen is only shown again."""
    if context.barred and state.started_at and state.outcome is Outcome.IN_PROGRESS:
        return Step(end(state, context.barred, context.now))
    if is_outdated := _has_outdated_consent(state, context):
        state = move(state, Stage.CONSENT)
    result = _transition(state, event, context)
    after = result.state
    if after.stage is not Stage.CONSENT:
        return result
    if not after.started_at:  # whoever comes back keeps their version until they tap Start again
        after = replace(after, consent_version=context.consent_version)
    is_changed = is_outdated and not isinstance(event, Reassigned)
    return Step(after, Notice.CONSENT_CHANGED if is_changed else result.notice)


def _transition(state: Participation, event: Event | None, context: Context) -> Step:
    match event:
        case None:
            return Step(state)
        case Reassigned(poll_id):
            has_read_story = state.consent_version is not None
            moved = replace(state, poll_id=poll_id, moved=state.moved or has_read_story)
            return Step(_let_in(moved), Notice.OTHER_POLL)
        case Tapped():
            return _tapped(state, event, context) or Step(state, Notice.OLD_BUTTON)
        case Typed():
            return _typed(state, event, context)
        case Signal.ARRIVED:
            return _arrive(state, context)
        case Signal.LEFT:
            return _leave(state, context)
        case Signal.SENT_NO_TEXT:
            return Step(
                state, Notice.TEXT_ONLY if state.wants_text(context.poll) else _nudge(state)
            )


def _tapped(state: Participation, tap: Tapped, context: Context) -> Step | None:
    transition = _TAPS.get((state.stage, tap.action))
    if transition is None or (tap.participation, tap.revision) != (state.id, state.revision):
        return None
    if tap.action not in (Action.BACK, Action.EXPLAIN) and clocks.is_too_soon(state, context):
        return Step(state, Notice.TOO_SOON)
    return transition(state, tap.index, context)


def _typed(state: Participation, typed: Typed, context: Context) -> Step:
    answered = answered_by(state, typed, context.poll)
    if answered is not state:
        return _edit_own_answer(state, answered, typed, context)
    if not typed.edited:
        could_answer = state.stage in TYPED_STAGES or typed.button is not None
        is_early = could_answer and clocks.is_early(state, typed, context)
        is_next_part = clocks.follows_words(state, context) and typed.button is None
        if is_next_part and (is_early or state.stage is Stage.ENDED):
            return _continue_text(state, typed, context)
        if is_early:
            return Step(state, Notice.BEFORE_ITS_QUESTION)
        if state.stage is Stage.OWN_QUESTION:
            return _type_own(state, typed, context)
        if typed.button:
            return _tapped(state, typed.button, context) or Step(state, _nudge(state))
    if state.stage in BUDGET_STAGES:
        return _type_budget(state, typed, context)
    if typed.edited:
        return Step(state, Notice.EDIT_TOO_LATE if state.started_at else _nudge(state))
    if state.awaits_admission or state.stage not in (Stage.ENDED, Stage.COMMENT):
        return Step(state, _nudge(state))
    if state.stage is Stage.ENDED and not state.comment:  # a comment often comes in several parts
        return Step(state, Notice.NOT_A_COMMENT)
    comment = "\n\n".join(filter(None, [state.comment, typed.text]))
    if len(comment) > MAX_COMMENT:
        return Step(move(state, Stage.ENDED), Notice.COMMENT_TOO_LONG)
    return Step(move(state, Stage.ENDED, comment=comment), Notice.COMMENT_SAVED)


def _nudge(state: Participation) -> Notice | None:
    """What to tell someone who sent a message where a tap is needed."""
    if state.stage in CHOOSING_STAGES:
        return Notice.TASK
    no_buttons = state.stage is Stage.ERASED or state.outcome in TURNED_BACK
    return None if no_buttons else Notice.USE_BUTTONS


def _onward(state: Participation, context: Context) -> Participation:
    """To the first thing that is still to be answered, or to the ending."""
    own = context.poll.own_questions[state.own_position :]
    if own and own[0].when == "before":
        return move(state, Stage.OWN_QUESTION)
    if state.ideal is None:
        return move(state, Stage.BUDGET)
    if context.poll.introduction and state.questions and not state.answers:
        return move(state, Stage.INTRODUCTION)
    if state.position < len(state.questions):
        return move(state, Stage.QUESTION, spent=0.0)
    return move(state, Stage.OWN_QUESTION) if own else end(state, Outcome.COMPLETED, context.now)


# Coming and going


def _arrive(state: Participation, context: Context) -> Step:
    if state.stage in TIMED_STAGES:
        return Step(replace(state, shown_at=None))  # its clock starts again on delivery
    if state.stage is Stage.COMMENT:
        return Step(move(state, Stage.ENDED))
    is_still_barred = state.outcome is context.barred
    if is_still_barred or not state.awaits_admission:
        return Step(state)
    if context.barred:
        return Step(end(state, context.barred, context.now))
    return Step(state if state.stage is Stage.CONSENT else _let_in(state))


def _let_in(state: Participation) -> Participation:
    return move(state, Stage.CONSENT, outcome=Outcome.IN_PROGRESS, finished_at=None)


def _has_outdated_consent(state: Participation, context: Context) -> bool:
    if state.stage is not Stage.CONSENT or state.consent_version == context.consent_version:
        return False
    if state.started_at:  # back after leaving: the version is that of their earlier Start
        return (state.active_at or 0) < (context.consent_since or 0)
    return state.consent_version is not None


def _leave(state: Participation, context: Context) -> Step:
    if state.outcome is Outcome.IN_PROGRESS and state.stage is not Stage.ERASED:
        return Step(end(state, Outcome.DECLINED, context.now))
    return Step(move(state, Stage.ENDED) if state.stage is Stage.COMMENT else state)


def _start(state: Participation, _: int, context: Context) -> Step:
    if context.barred:
        return Step(end(state, context.barred, context.now))
    if state.started_at:
        return Step(_onward(replace(state, consent_version=context.consent_version), context))
    opened = state.opened_at or context.now
    return Step(_onward(replace(state, opened_at=opened, started_at=context.now), context))


def _decline(state: Participation, _: int, context: Context) -> Step:
    return _leave(state, context)


def _return(state: Participation, _: int, context: Context) -> Step | None:
    if state.outcome is Outcome.QUOTA_FULL and context.barred is Outcome.QUOTA_FULL:
        return Step(state, Notice.STILL_FULL)
    may_return = state.outcome in (Outcome.DECLINED, Outcome.QUOTA_FULL)
    return _arrive(state, context) if may_return else None


def _ask_comment(state: Participation, _: int, context: Context) -> Step | None:
    return None if state.outcome in TURNED_BACK else Step(move(state, Stage.COMMENT))


def _skip_comment(state: Participation, _: int, context: Context) -> Step:
    return Step(move(state, Stage.ENDED))


# The ideal budget


def _type_budget(state: Participation, typed: Typed, context: Context) -> Step:
    known = state.known or (None,) * context.poll.size
    latest = budget_input.latest_issue(known, state.known_before)
    to_confirm = state.drafts[0] if state.stage in CONFIRMING_STAGES else None
    if typed.edited and state.known_before is not None:  # it replaces what its message gave
        known, latest = state.known_before, None
        to_confirm = None if any(share is not None for share in known) else to_confirm
    scale = Scale.of(context.poll, state.seed)
    spellings = IssueOrder.of(context.poll, state.seed).shown(context.poll.issue_spellings)
    so_far = SoFar(spellings, state.language, scale, known, latest, to_confirm)
    given = context.slow(budget_input.from_text, typed.text, so_far)

    is_whole = bool(given.drafts) and not given.in_parts
    if typed.edited and state.known_before is None and not is_whole:
        return Step(state, Notice.EDIT_TOO_LATE)  # a tap has come between
    if state.stage in (Stage.READINGS, Stage.SHARES_OR_RANKS) and not is_whole:
        return Step(state, Notice.USE_BUTTONS)  # "2" may mean the second reading
    text = state.typed
    if is_whole:
        text = typed.text
    elif given.in_parts:
        text = "\n".join(filter(None, [text, typed.text]))[-MAX_TYPED:]
    return _take(replace(state, typed=text, known_before=known), given)


def _take(state: Participation, given: Input) -> Step:
    """Go to the screen that the budget so far calls for."""
    if given.in_doubt:
        return Step(move(state, Stage.KEEP_OR_CHANGE))
    if given.known:  # a budget that was up for confirmation stays, for Back
        drafts = state.drafts if state.stage in {*CONFIRMING_STAGES, Stage.KEYPAD} else ()
        return Step(move(state, Stage.KEYPAD, known=given.known, drafts=drafts), given.notice)
    if not given.drafts:
        return Step(state, given.notice)
    stage = Stage.READINGS if len(given.drafts) > 1 else Stage.CONFIRM
    stage = Stage.SHARES_OR_RANKS if given.maybe_ranks else stage
    return Step(move(state, stage, drafts=given.drafts, known=()), given.notice)


def _open_keypad(state: Participation, _: int, context: Context) -> Step:
    drafts = state.drafts if state.stage in CONFIRMING_STAGES else ()
    notice = Notice.SHARES_NEEDED if state.stage is Stage.SHARES_OR_RANKS else None
    unknown = (None,) * context.poll.size
    return Step(move(state, Stage.KEYPAD, known=unknown, known_before=None, drafts=drafts), notice)


def _press_key(state: Participation, share: int, context: Context) -> Step | None:
    scale = Scale.of(context.poll, state.seed)
    return _give_share(state, scale.of_percent(share), scale) if share in KEYS else None


def _press_offered(state: Participation, _: int, context: Context) -> Step | None:
    scale = Scale.of(context.poll, state.seed)
    share = budget_input.offered_share(state.known, state.drafts, scale)
    return None if share is None else _give_share(state, share, scale)


def _give_share(state: Participation, share: float, scale: Scale) -> Step:
    is_first = set(state.known) == {None}
    known = budget_input.with_shares(state.known, {state.known.index(None): share})
    tapped = replace(state, typed=None if is_first else state.typed, known_before=None)
    return _take(tapped, budget_input.from_shares(known, scale))


def _keypad_back(state: Participation, _: int, context: Context) -> Step:
    if set(state.known) != {None}:
        known = budget_input.without_last(state.known)
        return Step(move(state, Stage.KEYPAD, known=known, known_before=None))
    if state.drafts:
        return Step(move(state, Stage.CONFIRM, known=(), known_before=None))
    return _retype(state, 0, context)


def _retype(state: Participation, _: int, context: Context) -> Step:
    return Step(move(state, Stage.BUDGET, drafts=(), known=(), known_before=None, typed=None))


def _choose_reading(state: Participation, index: int, context: Context) -> Step | None:
    if index >= len(state.drafts):
        return None
    return Step(move(state, Stage.CONFIRM, drafts=(state.drafts[index],)))


def _confirm_ideal(state: Participation, _: int, context: Context) -> Step:
    poll = context.poll
    shares = IssueOrder.of(poll, state.seed).in_poll_order(state.drafts[0].shares)
    confirmed = replace(state, ideal=shares, drafts=(), known_before=None)
    if poll.is_exact:
        return Step(_onward(confirmed, context))
    try:
        questions = context.slow(_drawn, draw, poll, confirmed.grid_ideal, state.seed)
    except Unsuitable as refusal:
        return _screen_out(confirmed, refusal, context)
    return Step(_onward(replace(confirmed, questions=questions), context))


def _drawn(draw_some: Callable[..., T], poll: Poll, *so_far: object) -> T:
    """Any fault becomes Unsuitable. It would recur at every tap, and leave the person stuck."""
    try:
        with blamed_on("The strategy failed", unless=Unsuitable):
            return draw_some(poll.strategy, *so_far, **poll.drawing_keys)
    except ValueError as error:
        raise Unsuitable(DRAWING_FAULT, str(error)) from error


def _screen_out(state: Participation, refusal: Unsuitable, context: Context) -> Step:
    ended = end(state, Outcome.SCREENED_OUT, context.now, reason=refusal.reason)
    return Step(ended, fault=refusal.fault)


# The strategy's questions


def _begin(state: Participation, _: int, context: Context) -> Step:
    return Step(move(state, Stage.PRACTICE))


def _explain(state: Participation, _: int, context: Context) -> Step:
    return Step(state, Notice.TASK)


def _pick(state: Participation, option: int, context: Context) -> Step | None:
    if option in state.picks or state.unpicked == (option,):
        return Step(state, Notice.HAS_A_PLACE)
    if option not in state.unpicked:
        return None
    if len(state.question.options) == 2:
        return _record(state, (option, 1 - option), context)
    spent = clocks.seconds_spent(state, context)
    return Step(move(state, state.stage, picks=(*state.picks, option), spent=spent))


def _confirm_ranking(state: Participation, _: int, context: Context) -> Step | None:
    if len(state.unpicked) != 1:
        return None
    return _record(state, state.picks + state.unpicked, context)


def _back(state: Participation, _: int, context: Context) -> Step | None:
    if state.picks:
        spent = clocks.seconds_spent(state, context)
        return Step(move(state, state.stage, picks=state.picks[:-1], spent=spent))
    if state.position == 0:
        return None
    return Step(_onward(replace(state, position=state.position - 1), context))


def _record(state: Participation, order: Answer, context: Context) -> Step:
    if state.stage is Stage.PRACTICE:
        return Step(move(state, Stage.QUESTION, picks=(), spent=0.0))
    position, now, rules = state.position, context.now, context.poll.alertness
    redone = position < len(state.answers)
    answer = StoredAnswer(order, clocks.seconds_spent(state, context), now, redone, context.display)
    strategy, after = context.poll.strategy, position + 1
    reason = None if state.question.kind in EXTRAS else strategy.screens_out(state.question, order)
    if strategy.adapts and redone and order != state.answers[position].order:
        state = replace(state, questions=state.questions[:after], answers=state.answers[:after])
    answers = (*state.answers[:position], answer, *state.answers[after:])
    state = replace(state, answers=answers, position=after, picks=())
    if strategy.adapts and after == len(state.questions) and not reason:
        try:
            state = _with_next_question(state, context)
        except Unsuitable as refusal:
            return _screen_out(state, refusal, context)
    failed = sum(map(fails_check, state.questions, state.orders)) > rules.max_failures
    if failed and (after == len(state.questions) or reason or rules.on_fail == "end"):
        state = end(state, Outcome.FAILED_ALERTNESS, now)
    elif reason:
        state = end(state, Outcome.SCREENED_OUT, now, reason=reason)
    else:
        state = _onward(state, context)
    return Step(state)


def _with_next_question(state: Participation, context: Context) -> Participation:
    question = context.slow(
        _drawn,
        next_question,
        context.poll,
        state.grid_ideal,
        state.seed,
        state.questions,
        state.orders,
    )
    return replace(state, questions=(*state.questions, question)) if question else state


# The researcher's own questions


def answered_by(state: Participation, typed: Typed, poll: Poll) -> Participation:
    """The state whose screen a text answers: `state` itself, unless it edits an own answer.

    Then it is that own question, as it stood before it was answered.
    """
    name = state.own_question_of(typed.message) if typed.edited else None
    if name is None or state.outcome is not Outcome.IN_PROGRESS:
        return state
    position = [question.name for question in poll.own_questions].index(name)
    answers = {key: answer for key, answer in state.own_answers.items() if key != name}
    return move(state, Stage.OWN_QUESTION, own_position=position, own_answers=answers)


def _edit_own_answer(
    state: Participation, reopened: Participation, typed: Typed, context: Context
) -> Step:
    """Change the answer that an edited message gave. The person stays where they are."""
    question = reopened.own_question(context.poll)
    name = question.name
    if name not in state.own_answers:  # the message was refused, and its question still stands
        is_asked = (state.stage, state.own_position) == (Stage.OWN_QUESTION, reopened.own_position)
        if not is_asked:
            return Step(state, Notice.EDIT_NOT_SAVED)
        button = typed.button and replace(typed.button, revision=state.revision)
        return _type_own(state, replace(typed, button=button), context)
    given, sent = state.own_answers[name], state.own_messages[name].text
    whole = typed
    if question.takes_words and isinstance(given, str) and given.endswith("\n\n" + sent):
        whole = Typed(given.removesuffix(sent) + typed.text)  # it was the last of several parts
    edited = _type_own(reopened, whole, context).state
    if name not in edited.own_answers or len(whole.text) > MAX_COMMENT:
        return Step(state, Notice.EDIT_NOT_SAVED)
    state = _with_message(replace(state, own_answers=edited.own_answers), name, typed)
    if edited.outcome is Outcome.SCREENED_OUT:
        return Step(end(state, edited.outcome, context.now, reason=edited.reason))
    return Step(state, Notice.ANSWER_CHANGED)


def _type_own(state: Participation, typed: Typed, context: Context) -> Step:
    """Take a text at an own question: a button's words, or else an answer."""
    name = state.own_question(context.poll).name
    if typed.button is None:
        result = _type_own_answer(state, typed.text, context)
    else:
        result = _tapped(state, typed.button, context) or Step(state, Notice.USE_BUTTONS)
        if typed.button.action is not Action.PICK:
            return result
    return replace(result, state=_with_message(result.state, name, typed))


def _with_message(state: Participation, name: str, typed: Typed) -> Participation:
    sent = OwnMessage(typed.message, typed.text)
    return replace(state, own_messages=state.own_messages | {name: sent})


def _type_own_answer(state: Participation, text: str, context: Context) -> Step:
    question = state.own_question(context.poll)
    match question.form:
        case AnswerForm.OPTION:
            return Step(state, Notice.USE_BUTTONS)
        case AnswerForm.WORDS:
            recorded = _record_own(state, text, context)
            return Step(replace(recorded.state, wrote_at=context.now))
        case AnswerForm.POINT:
            point = context.slow(read_number, text, state.language)
            if point is None or point not in question.values:
                return Step(state, Notice.USE_BUTTONS)
            return _take_number(state, int(point), text, context)
        case AnswerForm.NUMBER:
            return _type_number(state, text, context)


def _type_number(state: Participation, text: str, context: Context) -> Step:
    exact = context.slow(read_number, text, state.language)
    if exact is None or abs(exact) >= MAX_OWN_NUMBER:
        # A number that was up for confirmation goes, since the text may have denied it.
        return Step(_without_own_draft(state), Notice.NOT_A_NUMBER)
    number = int(exact) if exact.denominator == 1 else float(exact)
    if not state.own_question(context.poll).is_in_range(number):
        return Step(_without_own_draft(state), Notice.OUT_OF_RANGE)
    return _take_number(state, number, text, context)


def _take_number(state: Participation, number: int | float, text: str, context: Context) -> Step:
    if context.slow(is_plain_number, text, state.language):
        return _record_own(state, number, context)
    return Step(move(state, Stage.OWN_QUESTION, own_draft=number))


def _without_own_draft(state: Participation) -> Participation:
    return state if state.own_draft is None else move(state, Stage.OWN_QUESTION)


def _confirm_number(state: Participation, _: int, context: Context) -> Step | None:
    return None if state.own_draft is None else _record_own(state, state.own_draft, context)


def _retype_number(state: Participation, _: int, context: Context) -> Step | None:
    return None if state.own_draft is None else Step(_without_own_draft(state))


def _continue_text(state: Participation, typed: Typed, context: Context) -> Step:
    """Add a message to the answer in words that came just before it."""
    name = context.poll.own_questions[state.own_position - 1].name
    whole = f"{state.own_answers[name]}\n\n{typed.text}"
    if len(whole) > MAX_COMMENT:
        return Step(state, Notice.ANSWER_TOO_LONG)
    state = replace(state, own_answers=state.own_answers | {name: whole}, wrote_at=context.now)
    return Step(_with_message(state, name, typed), Notice.ADDED_TO_ANSWER)


def _pick_own(state: Participation, index: int, context: Context) -> Step | None:
    values = state.own_question(context.poll).values
    return _record_own(state, values[index], context) if index < len(values) else None


def _skip_own(state: Participation, _: int, context: Context) -> Step | None:
    """After Back, the same button keeps the answer that was given."""
    question = state.own_question(context.poll)
    kept = state.own_answers.get(question.name)
    return _record_own(state, kept, context) if question.may_skip or kept is not None else None


def _own_back(state: Participation, _: int, context: Context) -> Step | None:
    if not state.has_earlier_own_question(context.poll):
        return None
    return Step(move(state, Stage.OWN_QUESTION, own_position=state.own_position - 1))


def _record_own(state: Participation, answer: OwnAnswer, context: Context) -> Step:
    question = state.own_question(context.poll)
    answers = state.own_answers | {question.name: answer}
    if question.recalls_choice and (about := state.why_position(context.poll)) is not None:
        answers[why_key(question.name)] = about + 1
    state = replace(state, own_answers=answers, own_position=state.own_position + 1)
    if not question.accepts(answer):
        return Step(end(state, Outcome.SCREENED_OUT, context.now, reason=f"q_{question.name}"))
    return Step(_onward(state, context))


def is_on_an_ending(tap: Tapped) -> bool:
    """Whether this kind of button stands under an ending."""
    return (Stage.ENDED, tap.action) in _TAPS


_TAPS: dict[tuple[Stage, Action], Callable[[Participation, int, Context], Step | None]] = {
    (Stage.CONSENT, Action.START): _start,
    (Stage.CONSENT, Action.DECLINE): _decline,
    **{(stage, Action.KEYPAD): _open_keypad for stage in BUDGET_STAGES - {Stage.KEYPAD}},
    (Stage.KEYPAD, Action.SHARE): _press_key,
    (Stage.KEYPAD, Action.REST): _press_offered,
    (Stage.KEYPAD, Action.BACK): _keypad_back,
    (Stage.READINGS, Action.READING): _choose_reading,
    (Stage.SHARES_OR_RANKS, Action.READING): _choose_reading,
    (Stage.KEEP_OR_CHANGE, Action.READING): _choose_reading,
    (Stage.CONFIRM, Action.RETYPE): _retype,
    (Stage.CONFIRM, Action.CONFIRM): _confirm_ideal,
    (Stage.INTRODUCTION, Action.BEGIN): _begin,
    **{(stage, Action.PICK): _pick for stage in CHOOSING_STAGES},
    **{(stage, Action.CONFIRM): _confirm_ranking for stage in CHOOSING_STAGES},
    **{(stage, Action.BACK): _back for stage in CHOOSING_STAGES},
    **{(stage, Action.EXPLAIN): _explain for stage in CHOOSING_STAGES},
    (Stage.OWN_QUESTION, Action.PICK): _pick_own,
    (Stage.OWN_QUESTION, Action.CONFIRM): _confirm_number,
    (Stage.OWN_QUESTION, Action.RETYPE): _retype_number,
    (Stage.OWN_QUESTION, Action.SKIP): _skip_own,
    (Stage.OWN_QUESTION, Action.BACK): _own_back,
    (Stage.ENDED, Action.RETURN): _return,
    (Stage.ENDED, Action.COMMENT): _ask_comment,
    (Stage.COMMENT, Action.BACK): _skip_comment,
}
