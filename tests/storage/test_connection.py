import re
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest

from bot.errors import Problem
from bot.runtime.health import lock_database
from bot.storage import connection
from bot.storage.copies import backups
from bot.storage.lasting import erasure
from tests.support.modes import is_private

NOW = len(connection.MIGRATIONS)
FAMILY = """
CREATE TABLE parents (id INTEGER PRIMARY KEY);
CREATE TABLE children (parent REFERENCES parents ON DELETE CASCADE);
INSERT INTO parents VALUES (1); INSERT INTO children VALUES (1) -- no; closing semicolon
"""
REBUILD = """
CREATE TABLE rebuilt (id INTEGER PRIMARY KEY, note DEFAULT 'a;b');
INSERT INTO rebuilt (id) SELECT id FROM parents;
DROP TABLE parents;
ALTER TABLE rebuilt RENAME TO parents;
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "bot.db"
    with connection.writing(path) as db:
        db.execute("INSERT INTO researchers VALUES (7)")
    return path


@pytest.fixture
def later(tmp_path):
    """The migrations of a later release."""

    def later(*scripts):
        files = [tmp_path / f"{number}.sql" for number in range(len(scripts))]
        for file, script in zip(files, scripts, strict=True):
            file.write_text(script)
        return [*connection.MIGRATIONS, *files]

    return later


def ask(path, query):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        return db.execute(query).fetchall()


def enter(opening):
    with opening:
        pass


OPENINGS = [
    connection.connect,
    connection.upgrade,
    lambda path: enter(connection.reading(path)),
    lambda path: enter(connection.writing(path)),
]


def test_a_new_database_is_private_and_needs_no_backup(path):
    connection.connect(path).close()
    assert is_private(path)
    assert ask(path, "PRAGMA user_version") == [(NOW,)]
    assert sorted(file.name for file in path.parent.iterdir()) == ["bot.db", "bot.db.writing"]


def test_a_database_is_backed_up_before_it_is_migrated(path, later):
    connection.connect(path, later("DELETE FROM researchers;")).close()
    backup = path.with_name(f"bot.db.before-v{NOW + 1}")
    query = "SELECT *, (SELECT count(*) FROM researchers) FROM pragma_user_version"
    assert (ask(backup, query), ask(path, query)) == ([(NOW, 1)], [(NOW + 1, 0)])


def test_without_its_backup_nothing_is_migrated(path, later):
    path.with_name(f"bot.db.before-v{NOW + 1}").mkdir()
    with pytest.raises(Problem, match="Cannot write"):
        connection.connect(path, later("DELETE FROM researchers;"))
    assert ask(path, "SELECT * FROM researchers") == [(7,)]


def test_rebuilding_a_table_keeps_its_children(path, later):
    connection.connect(path, later(FAMILY, REBUILD)).close()
    assert ask(path, "SELECT * FROM parents, children") == [(1, "a;b", 1)]


@pytest.mark.parametrize("fault", ["NO SUCH SQL;", "DELETE FROM parents;", "SELECT 'unfinished"])
def test_a_failed_migration_changes_nothing(path, later, fault):
    before = ask(path, "SELECT * FROM sqlite_schema, pragma_user_version")
    with pytest.raises(Problem, match="Cannot use the database"):
        connection.connect(path, later(FAMILY, fault))
    assert ask(path, "SELECT * FROM sqlite_schema, pragma_user_version") == before


def test_a_command_does_not_migrate_under_an_older_running_bot(path, later, monkeypatch):
    monkeypatch.setattr(connection, "MIGRATIONS", later(FAMILY))
    with lock_database(path), pytest.raises(Problem, match="already running"):
        connection.upgrade(path)
    assert ask(path, "PRAGMA user_version") == [(NOW,)]
    connection.upgrade(path)
    assert ask(path, "PRAGMA user_version") == [(NOW + 1,)]


@pytest.mark.parametrize("opening", OPENINGS)
@pytest.mark.parametrize(
    ("change", "told"),
    [
        (f"PRAGMA user_version = {NOW + 1}", "newer budgetpoll"),
        ("PRAGMA application_id = 0", "another program's database"),
    ],
)
def test_a_newer_or_foreign_database_is_refused_untouched(path, opening, change, told):
    ask(path, "PRAGMA journal_mode = DELETE")
    ask(path, change)
    before = path.read_bytes(), set(path.parent.iterdir())
    with pytest.raises(Problem, match=told):
        opening(path)
    assert (path.read_bytes(), set(path.parent.iterdir())) == before


@pytest.mark.parametrize("opening", OPENINGS)
def test_a_file_that_is_no_database_is_refused_untouched(path, opening):
    path.write_text("participant,choice\n" * 100)
    with pytest.raises(Problem, match=r"not a database\. Check BUDGETPOLL_DB"):
        opening(path)
    assert path.read_text() == "participant,choice\n" * 100


def test_a_locked_database_names_the_cause(path, monkeypatch):
    monkeypatch.setattr(connection, "_BUSY_SECONDS", 0)
    with (
        connection.writing(path),
        pytest.raises(Problem, match=r"locked\. Close the other program"),
    ):
        connection.connect(path)


def test_no_commit_and_no_checkpoint_begins_during_another_connections_checkpoint(path):
    overlaps = []

    def try_to_write(statement):
        if "wal_checkpoint" in statement:
            with suppress(sqlite3.OperationalError), connection.transaction(other):
                overlaps.append(statement)

    with closing(connection.connect(path)) as db, closing(connection.connect(path)) as other:
        other.execute("PRAGMA busy_timeout = 0")
        db.set_trace_callback(try_to_write)
        erasure.scrub(db, now=0)
        assert backups.rescue(path, path.parent, 0, db)
        with connection.transaction(other), pytest.raises(sqlite3.OperationalError, match="locked"):
            erasure.scrub(db, now=0)
    assert overlaps == []


def test_commits_are_synced_fully_on_macos_too(path):
    with closing(connection.connect(path)) as db:
        assert [db.execute(f"PRAGMA {n}").fetchone()[0] for n in ("synchronous", "fullfsync")] == [
            2,
            1,
        ]


@pytest.mark.parametrize("opening", OPENINGS)
def test_ubuntu_22_04s_sqlite_is_the_oldest_that_will_do(path, opening, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 37, 2))
    connection.connect(path).close()
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 36, 0))
    with pytest.raises(Problem, match=r"SQLite 3\.37 or later"):
        opening(path)


def test_no_sql_needs_a_newer_sqlite():
    newer = (
        r"->>|\b(unixepoch|concat|octet_length|jsonb\w*)\(|DISTINCT FROM|(RIGHT|FULL)( OUTER)? JOIN"
    )
    root = Path(connection.__file__).parents[1]
    files = [*root.rglob("*.py"), *connection.MIGRATIONS]
    assert [file.name for file in files if re.search(newer, file.read_text("utf-8"))] == []
