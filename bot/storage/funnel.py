"""How far people have come in a poll."""

from dataclasses import dataclass
from pathlib import Path
from sqlite3 import Connection
from statistics import median

from bot.storage.schema import reading
from bot.survey.state import Stage

_REAL = "FROM participations WHERE poll_id = ? AND NOT preview AND NOT erased"


@dataclass(frozen=True, slots=True)
class Funnel:
    started: int
    unfinished: list[tuple[Stage, int, int]]  # stage, position, people; also those who sent /stop
    median_seconds: float | None  # from Start to the last answer, of those who completed


def read(database: Path, poll_id: int) -> Funnel:
    """On a connection of its own: a large poll's scan must not hold up the writer."""
    with reading(database) as db:
        return _of_poll(db, poll_id)


def _of_poll(db: Connection, poll_id: int) -> Funnel:
    [started] = db.execute(f"SELECT count(started_at) {_REAL}", (poll_id,)).fetchone()
    places = db.execute(
        f"""SELECT iif(outcome = 'in_progress', stage, iif(ideal IS NULL, 'budget', 'question')),
            position, count(*) {_REAL}
            AND (outcome = 'in_progress' OR outcome = 'declined' AND started_at) GROUP BY 1, 2""",
        (poll_id,),
    )
    unfinished = [(Stage(stage), position, count) for stage, position, count in places]
    times = db.execute(
        f"SELECT finished_at - started_at {_REAL} AND outcome = 'completed'", (poll_id,)
    )
    seconds = [row[0] for row in times]
    return Funnel(started, unfinished, median(seconds) if seconds else None)
