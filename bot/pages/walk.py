"""Every screen that a poll has, found by taking it through the survey machine.

An imagined participant goes straight to the end. At each screen on the way, every other button and
a few typed answers are tried too, so a screen that the machine gains is found by itself.
"""

import operator
from collections.abc import Hashable, Iterator
from dataclasses import replace

from bot.errors import Problem
from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.poll import Poll
from bot.survey import machine
from bot.survey.issue_order import IssueOrder
from bot.survey.screens import View, render
from bot.survey.state import (
    Action,
    Context,
    Event,
    Outcome,
    Participation,
    Signal,
    Stage,
    Tapped,
    Typed,
    read_tap,
)
from strategies import Budget, fails_check
from strategies.trials import trial_ideals

_DETOURS = (Action.BACK, Action.DECLINE, Action.KEYPAD, Action.RETYPE, Action.SKIP)


def every_state(poll: Poll) -> list[Participation]:
    """A state for each different screen, in the order in which people meet them."""
    ideal = next(filter(poll.strategy.admits, trial_ideals(poll.size)), None)
    if ideal is None:
        raise Problem(f"{poll.code} turns away every ideal that I tried. Try another strategy.")
    straight = _path(poll, ideal)
    known = set(map(_kind, straight))
    found: dict[Hashable, Participation] = {}
    for reached in straight:
        for state in (reached, *_side_states(poll, reached, known)):
            found.setdefault(_kind(state), state)
    one_issue = (100, *[0] * (poll.size - 1))
    for ending in (_path(poll, ideal, careless=True)[-1], _path(poll, one_issue)[-1]):
        found.setdefault(_kind(ending), ending)
    erased = replace(straight[-1], stage=Stage.ERASED)  # /forget does not go through the machine
    return [*found.values(), erased]


def _kind(state: Participation) -> Hashable:
    """What two states have in common if one's screen can stand for the other's."""
    if state.picks:  # the later steps of one ranking show those of all
        return len(state.question.options), len(state.picks)
    details: dict[Stage, list[Hashable]] = {
        Stage.CONFIRM: [draft.total is None for draft in state.drafts],
        Stage.QUESTION: [state.position],
        Stage.OWN_QUESTION: [state.own_position, state.own_draft is None],
        Stage.ENDED: [state.outcome],
    }
    return state.stage, *details.get(state.stage, [])


def _path(poll: Poll, ideal: Budget, careless: bool = False) -> list[Participation]:
    """From the first screen to an ending. Only the careless fail the alertness checks."""

    def is_amiss(state: Participation) -> tuple[bool, int]:
        failed = sum(map(fails_check, state.questions, state.orders))
        if state.picks:  # a ranking's first tap decides a check
            failed += fails_check(state.question, state.picks + state.unpicked)
        return state.outcome is Outcome.SCREENED_OUT, -failed if careless else failed

    states = [Participation(1, 1, 1, seed=1, language=poll.default_language, panel_id="example")]
    while (state := states[-1]).stage is not Stage.ENDED:
        if state.stage is Stage.BUDGET:
            shares = IssueOrder.of(poll, state.seed).shown(ideal)
            events: list[Event] = [Typed(" ".join(f"{share}%" for share in shares))]
        else:
            events = [tap for tap in _taps(poll, state) if tap.action not in _DETOURS]
            if state.stage is Stage.OWN_QUESTION:
                events += _typed_answers(poll, state)
        onward = [after for event in events if (after := _after(poll, state, event))]
        states.append(min(onward, key=is_amiss))
    return states


def _side_states(poll: Poll, state: Participation, known: set[Hashable]) -> Iterator[Participation]:
    """The screens that branch off this one and are not `known` yet. It adds them there."""
    events = [*_taps(poll, state), *_typed_answers(poll, state), Signal.LEFT]
    reached = [_after(poll, state, event) for event in events]
    reached += [
        _after(poll, state, Signal.ARRIVED, x) for x in (Outcome.QUOTA_FULL, Outcome.BLOCKED)
    ]
    for after in filter(None, reached):
        if _kind(after) not in known:
            known.add(_kind(after))
            yield after
            yield from _side_states(poll, after, known)


def _after(
    poll: Poll, state: Participation, event: Event, barred: Outcome | None = None
) -> Participation | None:
    """The state after an event, if that leads to a new screen."""
    after = machine.step(state, event, Context(poll, 1.0, operator.call, barred)).state
    return after if after.revision != state.revision else None


def _taps(poll: Poll, state: Participation) -> list[Tapped]:
    buttons = [button for row in render(View(poll, state, "")).buttons for button in row]
    return [tap for button in buttons if (tap := read_tap(button.data or ""))]


def _typed_answers(poll: Poll, state: Participation) -> list[Event]:
    texts = []
    if state.stage is Stage.BUDGET:
        numbers = range(1, poll.size + 1)
        texts = [
            " ".join(f"{40 + 10 * number}" for number in numbers),  # not 100 in all
            " ".join(map(str, numbers)),  # perhaps a ranking
            "\n".join(f"{number}.{_share(number, poll.size)}" for number in numbers),  # or decimals
        ]
    elif state.stage is Stage.CONFIRM:
        texts = ["swap them"]
    elif state.stage is Stage.OWN_QUESTION and state.wants_text(poll):
        numbers_to_try = _telling_numbers(state.own_question(poll))
        texts = [*map(str, numbers_to_try), *(f"about {n} years" for n in numbers_to_try)]
    return list(map(Typed, texts))


def _share(number: int, size: int) -> int:
    """Shares that add up to 100, the first one large."""
    return 100 - 10 * (size - 1) if number == 1 else 10


def _telling_numbers(question: OwnQuestion) -> list[float]:
    """Some that the question takes and accepts, and some for which it would screen people out."""
    low, high = question.accept or (1, 1)
    return [x for x in (low, high, question.min, question.max, low - 1, high + 1) if x is not None]
