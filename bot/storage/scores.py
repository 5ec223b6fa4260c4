"""Scores that are slow to compute, kept with the mark of the code that gave them."""

from collections.abc import Mapping
from sqlite3 import Connection


def of_poll(db: Connection, poll_id: int, scorer: str) -> dict[int, str]:
    """JSON by participation."""
    rows = db.execute(
        "SELECT id, scores FROM participations JOIN scores ON participation_id = id"
        " WHERE poll_id = ? AND scorer = ?",
        (poll_id, scorer),
    )
    return dict(rows)


def lacking(db: Connection, poll_id: int, scorer: str, limit: int) -> list[int]:
    """Participations whose every question has its final answer."""
    rows = db.execute(
        """SELECT id FROM participations JOIN questions ON questions.participation_id = id
        LEFT JOIN scores ON scores.participation_id = id
        WHERE poll_id = ? AND NOT preview AND outcome IN ('completed', 'failed_alertness')
            AND scorer IS NOT ? AND position = json_array_length(shown) LIMIT ?""",
        (poll_id, scorer, limit),
    )
    return [id for (id,) in rows]


def save(db: Connection, scorer: str, scores: Mapping[int, str]) -> None:
    """Skips whoever was erased while their scores were computed."""
    db.executemany(
        "INSERT OR REPLACE INTO scores SELECT participation_id, ?, ? FROM questions"
        " WHERE participation_id = ?",
        [(scorer, text, id) for id, text in scores.items()],
    )
