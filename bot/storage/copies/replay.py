"""Brings a backup up to the ledger's facts. Answers are not among them, and stay lost."""

from sqlite3 import Connection

from bot.storage.lasting import erasure, facts
from bot.storage.lasting.facts import Fact

_TICKET = """INSERT INTO tickets (code, number, token, used, revoked) VALUES (?, ?, ?, ?, ?)
    ON CONFLICT DO UPDATE SET used = used OR excluded.used, revoked = revoked OR excluded.revoked"""
_FINAL = """UPDATE polls SET is_open = 0, is_final = 1,
    final_result = coalesce(final_result, nullif(:detail, '')) WHERE code = :code"""
# In the backup, an account may hold a panel id that another has since finished with.
_TAKE_PANEL_ID = """UPDATE participations SET panel_id = NULL, parameters = '{}'
    WHERE id = ? AND outcome NOT IN ('completed', 'failed_alertness', 'screened_out')"""
_HOLDERS = """SELECT participations.id, telegram_id
    FROM participations JOIN people ON people.id = person_id JOIN polls ON polls.id = poll_id
    WHERE panel_id = :detail AND (polls.code = :code
        OR split = (SELECT split FROM polls WHERE code = :code))"""
_NOT_YET_ERASED = """SELECT person_id FROM participations JOIN people ON people.id = person_id
    WHERE code = :code AND participations.id = :detail AND revision < :stamp AND NOT erased"""


def is_about(db: Connection, ledger: set[Fact]) -> bool:
    """Whether the ledger was kept for this database. One begun after its loss knows no poll."""
    own = {fact for fact in facts.of_database(db, people=()) if fact.kind == "poll"}
    return bool(own & ledger if own else ledger)


def restore_polls(db: Connection, ledger: set[Fact]) -> list[Fact]:
    """Bring back tickets, final closes and who has finished. Returns what the database lacked."""
    news = _concerning(db, ledger)
    for fact in news:
        if fact.kind in ("ticket", "used", "revoked"):
            marks = fact.kind == "used", fact.kind == "revoked"
            db.execute(_TICKET, (fact.code, *fact.detail.split(), *marks))
        elif fact.kind == "final":
            db.execute(_FINAL, fact._asdict())
        elif fact.kind == "admitted":
            facts.keep(db, fact)
        elif fact.kind == "finished":
            facts.keep(db, fact)
            for id, telegram_id in db.execute(_HOLDERS, fact._asdict()).fetchall():
                if facts.disguise(telegram_id, fact.stamp) != fact.account:
                    db.execute(_TAKE_PANEL_ID, (id,))
    return news


def _concerning(db: Connection, ledger: set[Fact]) -> list[Fact]:
    """The new facts about the database's polls, and about polls that it lost by the restore.

    What is known of a lost poll waits under its code, for when it is opened again.
    """
    rows = db.execute("SELECT code, split, created_at FROM polls").fetchall()
    own = {(name, stamp) for code, split, stamp in rows for name in (code, split)}
    taken = {name for name, _ in own}
    oldest = min((stamp for _, stamp in own), default=0)  # what is older is another study's
    deletions = [fact for fact in ledger if fact.kind == "deleted"]
    deleted = {(name, fact.stamp) for fact in deletions for name in (fact.code, fact.detail)}

    def is_lost(code: str, stamp: float) -> bool:
        return code not in taken and stamp >= oldest and (code, stamp) not in deleted

    return sorted(
        fact
        for fact in ledger.difference(facts.of_database(db))
        if (fact.code, fact.stamp) in own or is_lost(fact.code, fact.stamp)
    )


def erase_again(db: Connection, ledger: set[Fact]) -> int:
    """Make the erasures that the database has not seen. Returns how many people they met."""
    people = db.execute("SELECT id, telegram_id FROM people").fetchall()
    found: set[int] = set()
    for fact in ledger.difference(facts.of_database(db, people=())):
        if fact.kind == "erased":
            found.update(
                id for id, user in people if facts.disguise(user, fact.stamp) == fact.account
            )
            facts.keep(db, fact)
        elif fact.kind == "erased_by_0.3.0":
            found.update(id for (id,) in db.execute(_NOT_YET_ERASED, fact._asdict()))
            facts.keep(db, fact)
    for person_id in found:
        erasure.blank(db, person_id)
    return len(found)
