"""Closing a poll for good. A vote's result is then stored, so that nothing can change it."""

import json
from sqlite3 import Connection
from typing import NamedTuple

from bot.storage.records import participations, polls, queues
from bot.storage.records.polls import StoredPoll
from bot.survey.standing import why_left_out
from strategies import aggregate


class FinalResult(NamedTuple):
    """A vote's result at its final close.

    Only the chosen rule's budget is kept. With the average too, the ballots that remain would give
    away one that is erased later.
    """

    budget: tuple[float, ...]  # in percents; empty if no vote counted
    votes: int
    closed_at: float | None  # None if release 0.3.0 closed it


def close(db: Connection, stored: StoredPoll, now: float) -> None:
    """Let nobody start or finish a poll, ever again. A second close changes nothing."""
    if stored.is_final:
        return
    db.execute("UPDATE polls SET is_open = 0, is_final = 1 WHERE id = ?", (stored.id,))
    queues.cancel_reminders_in(db, stored.id)
    _keep_result(db, polls.get(db, stored.id), now)


def result(db: Connection, stored: StoredPoll, now: float | None = None) -> FinalResult | None:
    """The result of a vote that is final. None for any other poll."""
    if not (stored.is_decided and stored.poll.chosen_rule):
        return None
    [kept] = db.execute("SELECT final_result FROM polls WHERE id = ?", (stored.id,)).fetchone()
    if kept:
        keys = json.loads(kept)
        return FinalResult(**keys | {"budget": tuple(keys["budget"])})
    counted = (x for x in participations.completed(db, stored.id) if why_left_out(x) is None)
    ballots = [state.ideal for state in counted if state.ideal]
    budget = aggregate(stored.poll.chosen_rule, ballots) if ballots else ()
    return FinalResult(budget, len(ballots), now)


def keep_results(db: Connection) -> None:
    """Store the results that release 0.3.0 did not. Call it before a ballot is erased."""
    for (id,) in db.execute("SELECT id FROM polls WHERE is_final AND final_result IS NULL"):
        _keep_result(db, polls.get(db, id), None)


def _keep_result(db: Connection, stored: StoredPoll, now: float | None) -> None:
    if final := result(db, stored, now):
        query = "UPDATE polls SET final_result = ? WHERE id = ?"
        db.execute(query, (json.dumps(final._asdict()), stored.id))
