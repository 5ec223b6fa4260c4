"""What erasure and deletion leave, by the schema: a new column or table must be classified here."""

import json
import shutil
from contextlib import closing

import pytest

from bot.storage import connection
from bot.storage.lasting import erasure
from bot.storage.records import polls

MARK, NUMBER = "planted", 7_654_321
RESEARCHER, OWNER = 5_550_001, 5_550_002

# After /forget. Each of a person's columns either prevents a second participation, or is blanked.
STAYS = {
    "people": "id telegram_id code stopped",
    "participations": "id poll_id person_id preview panel_id has_ticket outcome erased reminded",
    "blocks": "id person_id panel_id poll_id poll_deleted",
}
BLANKED = {
    "people": "telegram_language chosen_language current may_invite prefers_text last_text",
    "participations": """seed language parameters stage revision typed drafts known known_before
        ideal position picks spent own_answers own_position own_draft reason comment excluded moved
        consent_version opened_at started_at queued_at shown_at shown_in wrote_at active_at
        finished_at own_messages""",
}
ROWS_GO = {"questions", "answers", "entries", "invitations"}
OF_NO_PARTICIPANT = {
    *("polls", "consents", "edits", "tallies", "refusals", "tickets", "broadcasts"),
    *("researchers", "owners", "owner_link", "setups", "confirmations", "unscrubbed", "upkeep"),
}
OF_THE_LEDGER = {"facts"}  # which name an account only by a hash
IN_PASSING = {"inbox", "outbox"}  # emptied as each update is handled and each reply delivered

# After /delete of the only poll. Every other table must be empty.
OUTLIVES_A_POLL = {
    *("blocks", "people", "inbox", "unscrubbed", "upkeep", "facts"),
    *("researchers", "owners", "owner_link", "setups"),
}

# Where a Telegram id can stand.
ID_COLUMNS = ("telegram_id", "chat")

DEFINITION = {"code": "p1", "story": "government", "strategy": {"name": "ideal_only"}}
ROWS = {
    "people": {"id": 1, "telegram_id": RESEARCHER, "current": 1},
    "polls": {"id": 1, "code": "p1", "definition": json.dumps(DEFINITION), "split": None},
    "participations": {"id": 1, "poll_id": 1, "person_id": 1, "preview": 0, "erased": 0}
    | {"outcome": "completed"},
    "questions": {"participation_id": 1},
    "answers": {"participation_id": 1},
    "blocks": {"person_id": 1, "poll_id": 1},
    "entries": {"person_id": 1},
    "invitations": {"person_id": 1},
    "consents": {"poll_id": 1},
    "edits": {"poll_id": 1},
    "broadcasts": {"id": 1, "source": '{"poll": "p1"}'},
    "outbox": {"content": "{}", "paced": 0, "broadcast_id": None, "reminds": 1},
    "confirmations": {"content": '{"replace": 1}'},
    "unscrubbed": {"id": 1},
}


def tables(db):
    query = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite_%'"
    return [name for (name,) in db.execute(query)]


def columns(db, table):
    return dict(db.execute("SELECT name, type FROM pragma_table_info(?)", (table,)).fetchall())


def count(db, table):
    return db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    """A database with a row in every table, and a marker in every column that takes one."""
    path = tmp_path_factory.mktemp("planted") / "bot.db"
    with closing(connection.connect(path)) as db, connection.transaction(db):
        db.execute("PRAGMA defer_foreign_keys = ON")
        for table in tables(db):
            if count(db, table):  # such as the tallies, which a trigger fills
                continue
            row = {
                name: MARK if kind == "TEXT" else NUMBER
                for name, kind in columns(db, table).items()
            }
            row |= {name: RESEARCHER for name in ID_COLUMNS if name in row}
            row |= {"code": "p1"} if "code" in row and table != "people" else {}
            row |= ROWS.get(table, {})
            slots = ", ".join("?" * len(row))
            db.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({slots})", [*row.values()])
    return path


@pytest.fixture
def db(planted, tmp_path):
    with closing(connection.connect(shutil.copy(planted, tmp_path / "bot.db"))) as db:
        assert [table for table in tables(db) if not count(db, table)] == []
        yield db


def test_every_table_and_every_column_of_a_person_is_classified(db):
    assert set(tables(db)) == {*STAYS, *ROWS_GO, *OF_NO_PARTICIPANT, *OF_THE_LEDGER, *IN_PASSING}
    for table, staying in STAYS.items():
        assert sorted(columns(db, table)) == sorted(f"{staying} {BLANKED.get(table, '')}".split())
    for table in OF_NO_PARTICIPANT:
        assert not {"person_id", "participation_id", "panel_id"} & columns(db, table).keys()


def test_forget_leaves_only_what_prevents_a_second_participation(db):
    def row(table):
        return dict(db.execute(f"SELECT * FROM {table}").fetchone())

    before = {table: row(table) for table in STAYS}
    erasure.erase(db, 1)
    for table, names in BLANKED.items():
        assert [name for name in names.split() if row(table)[name] == before[table][name]] == []
    for table, names in STAYS.items():
        changed = [name for name in names.split() if row(table)[name] != before[table][name]]
        assert changed == (["erased"] if table == "participations" else [])
    assert [table for table in ROWS_GO if count(db, table)] == []


def test_delete_leaves_nothing_of_a_poll(db):
    erasure.delete_polls(db, polls.every(db))
    assert {table for table in tables(db) if count(db, table)} == OUTLIVES_A_POLL
    assert db.execute("SELECT poll_id FROM blocks").fetchone()[0] is None


def test_a_removed_researchers_id_is_in_no_column(db):
    db.executescript("DELETE FROM blocks; UPDATE participations SET preview = 1")
    db.execute("UPDATE outbox SET reminds = NULL")
    assert erasure.remove_researcher(db, RESEARCHER, by=OWNER)
    assert [line for line in db.iterdump() if str(RESEARCHER) in line] == []
    assert db.execute("SELECT chat FROM broadcasts").fetchone()[0] == OWNER
