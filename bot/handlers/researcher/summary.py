"""A poll in a few lines."""

from collections.abc import Sequence
from math import ceil, sqrt
from statistics import NormalDist

from bot.cards import card_cautions
from bot.errors import shorten
from bot.handlers.turn import Turn
from bot.markup import Bold, Line, compose
from bot.polls.cautions import cautions, changes
from bot.polls.links import start_link
from bot.polls.own_questions import OwnQuestion
from bot.polls.poll import Poll
from bot.storage.polls import StoredPoll
from strategies import Question
from strategies.trials import sample_questions

_Z = NormalDist().inv_cdf(0.975)
_MAX_CAUTIONS = 6  # with the longest of everything else, they fit one message


def describe(turn: Turn, poll: Poll) -> list[Line]:
    parameters = " ".join(f"{key}={as_word(v)}" for key, v in poll.strategy.parameters.items())
    lines: list[Line] = [
        f"Story: {poll.title()}",
        f"Issues: {poll.size}",
        *(f"   {number}. {name}" for number, name in enumerate(poll.issue_names(), 1)),
        shorten(f"Strategy: {poll.strategy.name} {parameters}".strip(), 400),
        *_questions(poll),
        *_own_questions(poll),
        shorten(f"Languages: {', '.join(poll.offered)}", 100),
        *_quota(poll),
    ]
    if poll.consent:
        lines.append("Your consent text comes before Start")
    if poll.panel.require_id:
        lines.append("A panel id is required")
    if poll.panel.returns:
        lines.append(f"Returns to the panel: {', '.join(poll.panel.returns)}")
    return [*lines, *warnings(turn, poll)]


def warnings(turn: Turn, poll: Poll) -> list[Line]:
    sample = turn.slow(sample_questions, poll.strategy, poll.size)
    found = [*turn.awaited(_card_cautions, poll, sample), *cautions(poll)]
    return [f"⚠ {caution}" for caution in found[:_MAX_CAUTIONS]]


async def _card_cautions(poll: Poll, sample: Sequence[Question]) -> list[str]:
    """A coroutine, since cards may be drawn only on the event loop."""
    return card_cautions(poll, sample)


def _questions(poll: Poll) -> list[Line]:
    if not poll.question_count:
        return ["Questions: none, only the ideal budget"]
    return [
        f"Questions: {poll.question_count}, with the two alertness checks",
        f"Shown as: {poll.display}s",
        f"Failed checks allowed: {poll.alertness.max_failures}",
    ]


def _own_questions(poll: Poll) -> list[Line]:
    def name(question: OwnQuestion) -> str:
        return question.name + (" (screens people out)" if question.accept else "")

    return [
        shorten(f"Your questions, {when} the budgets: {', '.join(names)}", 200)
        for when in ("before", "after")
        if (names := [name(one) for one in poll.own_questions if one.when == when])
    ]


def _quota(poll: Poll) -> list[Line]:
    if poll.quota is None:
        return ["Quota: none"]
    precision = f", for a headline within {margin(poll.quota)}" if poll.question_count else ""
    return [
        f"Quota: {poll.quota}{precision}",
        f"Start holds a place until {poll.reserve_minutes:g} min of silence"
        if poll.reserve_minutes
        else "No places are held: whoever has begun can overshoot the quota",
    ]


def margin(people: int) -> str:
    """Half of the report's 95% interval at its widest: Wilson's at 50%, for one answer each."""
    points = 100 * _Z / (2 * sqrt(people + _Z**2))
    return f"±{ceil(10 * points) / 10:g} points"


def as_word(value: object) -> str:
    """A parameter's value as it is typed after key=."""
    if isinstance(value, list | tuple):
        return ",".join(map(as_word, value))
    return str(value).lower()


def announce(turn: Turn, stored: StoredPoll, before: Poll | None = None) -> None:
    code = stored.poll.code
    state = "open" if stored.is_open else "closed"
    changed = changes(before, stored.poll) if before else []
    heading = f"{code} is changed, and {state}" if changed else f"{code} is {state}"
    link = start_link(turn.site.username, stored.link_code)
    turn.reply(
        compose(
            [Bold(heading), *describe(turn, stored.poll)],
            [Bold("What changed"), *(changed or ["nothing"])] if before else None,
            ["The link for participants:", link],
            [f"Try it: /preview {code}", f"Results: /report {code}"],
        )
    )
