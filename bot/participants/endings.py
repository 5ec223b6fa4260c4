"""What follows from an outcome, beyond the participant's own screen."""

import json
from typing import Any

from bot.messages import Show
from bot.problem import shorten
from bot.screen import Bold, Line, compose
from bot.storage import blocks, polls
from bot.storage.polls import StoredPoll
from bot.survey.state import Outcome, Participation
from bot.turn import Turn
from bot.worker import in_worker
from strategies import straight_lined

MAX_SCORES_SHOWN = 20


def follow_up(turn: Turn, stored: StoredPoll, state: Participation) -> None:
    poll = stored.poll
    if state.preview:
        if state.ideal and state.outcome not in (Outcome.IN_PROGRESS, Outcome.DECLINED):
            turn.reply(compose(Bold("Your preview's result"), _result(turn, stored, state)))
    elif state.outcome is Outcome.FAILED_ALERTNESS and poll.alertness.block:
        blocks.add(turn.db, state.person_id, state.panel_id, stored.id)
    elif (
        state.outcome is Outcome.COMPLETED
        and polls.tally(turn.db, stored.id)["completed"] == poll.quota
    ):
        news = compose(
            f"🎉 {poll.code} has filled its quota of {poll.quota}. Whoever has begun may finish.",
            f"For the results: /report {poll.code}",
        )
        turn.outgoing += [Show(chat, news) for chat in turn.site.researchers(turn.db)]


def _result(turn: Turn, stored: StoredPoll, state: Participation) -> list[Line]:
    facts: dict[str, Any] = {"outcome": state.outcome.value}
    if state.reason:
        facts["reason"] = state.reason
    if state.questions and len(state.answers) == len(state.questions):
        facts["straight_lined"] = straight_lined(state.questions, state.orders)
        score = stored.poll.method.score
        facts |= turn.awaited(in_worker, score, state.ideal, state.questions, state.orders)
    lines = [f"{name}: {_readable(value)}" for name, value in facts.items()]
    return [shorten(line, 180) for line in lines[:MAX_SCORES_SHOWN]]


def _readable(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.3g}"
    return value if isinstance(value, str) else json.dumps(value)
