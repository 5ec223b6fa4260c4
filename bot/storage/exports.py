"""What exports need beyond the participations themselves."""

from sqlite3 import Connection


def participant_codes(db: Connection, poll_id: int) -> dict[int, str]:
    """The public code of everyone in a poll, by person id."""
    rows = db.execute(
        "SELECT people.id, code FROM people JOIN participations ON person_id = people.id"
        " WHERE poll_id = ?",
        (poll_id,),
    )
    return dict(rows)
