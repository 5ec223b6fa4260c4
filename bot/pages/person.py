"""One person's answers: a few lines for the chat, and a page with each question as it was shown."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from time import gmtime, strftime
from typing import NamedTuple

from bot.errors import Problem
from bot.pages.contradictions import contradictions
from bot.pages.html import Bubble, bubble, check_strategy, fill, named_shares
from bot.pages.printout import KINDS
from bot.polls.parts.texts import in_language
from bot.polls.poll import Poll
from bot.reports.data.pace import in_minutes, is_too_fast, is_unread, median_seconds
from bot.reports.data.records import plain_scores
from bot.storage.connection import reading
from bot.storage.records import participations, polls
from bot.storage.records.polls import Edit
from bot.survey.issue_order import IssueOrder
from bot.survey.screens import View, render
from bot.survey.standing import EXCLUDED, STRAIGHT_LINED, why_left_out
from bot.survey.state import LETTERS, Participation, Stage
from locales import english_name
from strategies.questions import ranked_roles
from strategies.registry import as_typed

Facts = dict[str, str]  # by label


@dataclass(frozen=True)
class ShownAnswers:
    """What /show tells of a participation."""

    facts: Facts
    ideal: list[tuple[str, str]]  # each issue, with its percent or its amount
    scores: Facts
    contradictions: list[str]
    page: bytes


class _AskedQuestion(NamedTuple):
    number: int
    kind: str | None
    bubble: Bubble
    chosen: int | None  # the option that was put first; None if there is no answer
    facts: Facts
    flags: list[str]


def answers_of(database: Path, participant: str, id: int, person_id: int) -> ShownAnswers:
    """Read a participation, score it, and make its page."""
    with reading(database) as db:
        state = participations.get(db, id, person_id)
        if state is None or state.stage is Stage.ERASED:
            raise Problem(f"The answers of {participant} have just been removed.")
        stored, edits = polls.get(db, state.poll_id), polls.edits(db, state.poll_id)
    poll = stored.poll
    check_strategy(poll)
    facts, scores = dict(_facts(state, stored.simulated)), _scores(poll, state)
    ideal = named_shares(poll, state.ideal) if state.ideal else []
    found = contradictions(state.questions, state.orders)
    contradicting = {number for each in found for number in each.numbers}
    asked = [
        _asked(_worded_then(poll, edits, state, position), state, position, contradicting)
        for position in range(_shown_count(state))
    ]
    page = fill(
        "person.html",
        poll=poll,
        participant=participant,
        facts=facts,
        ideal=ideal,
        scores=scores,
        contradictions=found,
        asked=asked,
        written=dict(written(poll, state)),
    )
    return ShownAnswers(facts, ideal, scores, [each.text for each in found], page)


def _facts(state: Participation, simulated: bool) -> Iterator[tuple[str, str]]:
    if simulated:
        yield "Simulated", "no person gave these answers"
    yield "Outcome", outcome_in_words(state)
    yield "In the results", _standing(state)
    if state.panel_id:
        yield "Panel id", state.panel_id
    if state.language:
        yield "Language", english_name(state.language)
    if state.started_at:
        yield "Started", strftime("%Y-%m-%d %H:%M UTC", gmtime(state.started_at))
    if state.started_at and state.finished_at:
        yield "Time", in_minutes(state.finished_at - state.started_at)
    if (median := median_seconds(state.answers)) is not None:
        yield "Median for a question", f"{median:.1f} s"
    if is_too_fast(state.questions, state.answers):
        yield "Too fast to have read", "most questions"


def outcome_in_words(state: Participation) -> str:
    """How a participation ended, with the cause if it was screened out."""
    cause = re.sub("^q_", "answer about ", state.reason or "")
    return (f"{state.outcome} ({cause})" if cause else state.outcome).replace("_", " ")


def _standing(state: Participation) -> str:
    why = why_left_out(state)
    if why == EXCLUDED:
        return f"no, excluded: {state.excluded}" if state.excluded else "no, excluded"
    if why == STRAIGHT_LINED:
        return "no, one letter throughout"
    return "no" if why else "yes"


def _scores(poll: Poll, state: Participation) -> Facts:
    if not state.ideal or not state.questions or len(state.answers) < poll.question_count:
        return {}
    return as_facts(plain_scores(poll.strategy, state.grid_ideal, state.questions, state.orders))


def as_facts(values: Mapping[str, object]) -> Facts:
    """Write scores or tags in words for a researcher, with at most three decimals."""
    return {name.replace("_", " "): _value_in_words(value) for name, value in values.items()}


def _value_in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return as_typed(round(value, 3) if isinstance(value, float) else value).replace("_", " ")


def _shown_count(state: Participation) -> int:
    """The answered questions, and the one at which the person stands."""
    return max(len(state.answers), state.position + 1 if state.stage is Stage.QUESTION else 0)


def _worded_then(poll: Poll, edits: Sequence[Edit], state: Participation, position: int) -> Poll:
    """The poll as it read when this question was answered."""
    if position >= len(state.answers):
        return poll
    return next((edit.before for edit in edits if edit.at > state.answers[position].at), poll)


def _asked(
    poll: Poll, state: Participation, position: int, contradicting: set[int]
) -> _AskedQuestion:
    question = state.questions[position]
    answer = state.answers[position] if position < len(state.answers) else None
    then = replace(
        state,
        stage=Stage.QUESTION,
        position=position,
        answers=state.answers[:position],
        picks=(),
        language=state.language if poll.can_go_on_in(state.language) else poll.default_language,
    )
    as_list = answer is not None and answer.display == "list"
    shown = bubble(render(View(poll, then, participant="", prefers_text=as_list)))
    number, kind = position + 1, KINDS.get(question.kind)
    if answer is None:
        return _AskedQuestion(number, kind, shown, None, {"Chose": "not answered"}, [])
    named = [
        f"{LETTERS[index]} ({role})"
        for index, role in zip(answer.order, ranked_roles(question, answer.order), strict=True)
    ]
    facts = {
        "Chose": " over ".join(named),
        "Seconds": "unknown" if answer.seconds is None else f"{answer.seconds:.1f}",
        **as_facts(question.tags),
    }
    flags = {
        "in a contradiction": number in contradicting,
        "too fast": is_unread(question, answer),
        "answered again after Back": answer.redone,
    }
    return _AskedQuestion(
        number, kind, shown, answer.order[0], facts, [x for x, on in flags.items() if on]
    )


def written(poll: Poll, state: Participation) -> Iterator[tuple[str, str]]:
    """What the person typed, and their answers to the researcher's own questions."""
    if poll.shuffle_issues:
        names = IssueOrder.of(poll, state.seed).shown(poll.issue_names())
        yield "The issues, as they saw them", "\n".join(f"{n}. {x}" for n, x in enumerate(names, 1))
    if state.typed:
        yield "Typed as their ideal", state.typed
    for question in poll.own_questions:
        if question.name in state.own_answers:
            given = state.own_answers[question.name]
            labels = {
                x.code: in_language(x.text, poll.default_language) for x in question.options or ()
            }
            yield (
                question.name.replace("_", " ").capitalize(),
                "skipped" if given is None else labels.get(str(given), str(given)),
            )
    if state.comment:
        yield "Comment", state.comment
