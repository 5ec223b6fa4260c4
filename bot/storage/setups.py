"""Guided set-ups under way, one for each researcher."""

from sqlite3 import Connection


def get(db: Connection, telegram_id: int) -> str | None:
    row = db.execute("SELECT state FROM setups WHERE telegram_id = ?", (telegram_id,)).fetchone()
    return row[0] if row else None


def save(db: Connection, telegram_id: int, state: str) -> None:
    db.execute("INSERT OR REPLACE INTO setups VALUES (?, ?)", (telegram_id, state))


def drop(db: Connection, telegram_id: int) -> None:
    db.execute("DELETE FROM setups WHERE telegram_id = ?", (telegram_id,))
