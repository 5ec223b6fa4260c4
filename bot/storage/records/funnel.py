"""How far people have come in a poll."""

import json
from collections.abc import Sequence
from sqlite3 import Connection
from typing import NamedTuple

from bot.survey.state import Outcome, Stage


class Funnel(NamedTuple):
    """The people who started one poll."""

    started: int
    without_id: int  # of those who started
    unfinished: list[tuple[Stage, int, int]]  # stage, position, people; also those who sent /stop
    seconds: list[float]  # from Start to the last answer, of those who completed


def funnel(db: Connection, poll_id: int) -> Funnel:
    """Count who started and where the unfinished are. Too slow for the writer's connection."""
    real = "FROM participations WHERE poll_id = ? AND NOT preview AND NOT erased"
    started, with_id = db.execute(
        f"SELECT count(*), count(panel_id) {real} AND started_at IS NOT NULL", (poll_id,)
    ).fetchone()
    places = db.execute(
        f"""SELECT CASE
                WHEN outcome = 'in_progress' THEN stage
                WHEN ideal IS NULL THEN 'budget'
                WHEN position < (SELECT json_array_length(shown) FROM questions
                    WHERE participation_id = id) THEN 'question'
                ELSE 'own_question'
            END AS place, position, count(*) {real}
            AND (outcome = 'in_progress' OR outcome = 'declined' AND started_at)
            GROUP BY place, iif(place = 'question', position, 0)""",
        (poll_id,),
    )
    unfinished = [(Stage(stage), position, count) for stage, position, count in places]
    times = db.execute(
        f"SELECT finished_at - started_at {real} AND outcome = 'completed'", (poll_id,)
    )
    return Funnel(started, started - with_id, unfinished, [seconds for (seconds,) in times])


def last_answer_at(db: Connection, poll_ids: Sequence[int]) -> float | None:
    """When someone who has given a budget in these polls last finished, or else last acted."""
    [at] = db.execute(
        "SELECT max(coalesce(finished_at, active_at)) FROM participations WHERE NOT preview"
        " AND ideal IS NOT NULL AND poll_id IN (SELECT value FROM json_each(?))",
        (json.dumps(poll_ids),),
    ).fetchone()
    return float(at) if at else None


def panel_ids(db: Connection, poll_ids: Sequence[int]) -> list[tuple[Outcome, bool, str | None]]:
    """Everyone's outcome, whether they are excluded, and their panel id, in order of arrival.

    Those who have erased their answers are among them, since they are still owed their pay.
    """
    rows = db.execute(
        "SELECT outcome, excluded IS NOT NULL, panel_id FROM participations"
        " WHERE NOT preview AND poll_id IN (SELECT value FROM json_each(?)) ORDER BY id",
        (json.dumps(poll_ids),),
    )
    return [(Outcome(outcome), bool(is_excluded), id) for outcome, is_excluded, id in rows]
