"""Opening a database file: its settings, its migrations and its copies."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from bot.problem import Problem

APPLICATION_ID = int.from_bytes(b"BPOL")
MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))
_BUSY_SECONDS = 5


def connect(path: Path, migrations: Sequence[Path] = MIGRATIONS) -> sqlite3.Connection:
    """Create or migrate the database. The caller begins and ends transactions itself."""
    if sqlite3.sqlite_version_info < (3, 38):
        raise Problem(
            f"SQLite {sqlite3.sqlite_version} is too old. Use a Python with 3.38 or later."
        )
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.touch(0o600)
        db = sqlite3.connect(path, timeout=_BUSY_SECONDS, isolation_level=None)
        version = _version(db, path, len(migrations))
        db.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
            "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;"
        )
        if 0 < version < len(migrations):
            copy(db, path.with_name(f"{path.name}.before-v{version + 1}"))
        with transaction(db):  # also proves that the file can be written
            _migrate(db, migrations)
    db.row_factory = sqlite3.Row
    return db


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One unchanging view of a database that others may be writing to."""
    if not path.is_file():
        raise Problem(f"There is no database at {path}. Set BUDGETPOLL_DB to the bot's database.")
    with _explained(path):
        db = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, isolation_level=None)
        db.execute("BEGIN")
        if _version(db, path, len(MIGRATIONS)) == 0:
            raise Problem(
                f"The database at {path} is empty. Set BUDGETPOLL_DB to the bot's database."
            )
    db.row_factory = sqlite3.Row
    with closing(db):
        yield db


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One transaction, for a command that runs beside the bot."""
    with closing(connect(path)) as db, _explained(path), transaction(db):
        yield db


def upgrade(path: Path) -> None:
    """Bring an existing database to this version, taking no write lock if it is there already."""
    with reading(path) as db:
        behind = db.execute("PRAGMA user_version").fetchone()[0] < len(MIGRATIONS)
    if behind:
        connect(path).close()


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("BEGIN IMMEDIATE")
    with db:
        yield


def copy(db: sqlite3.Connection, target: Path) -> None:
    """A consistent copy in one file, which appears only when it is whole."""
    partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
    try:
        partial.touch(0o600)
        with closing(sqlite3.connect(partial)) as destination:
            db.backup(destination)
            destination.execute("PRAGMA journal_mode = DELETE")
        partial.replace(target)
    except (OSError, sqlite3.OperationalError) as error:
        raise Problem(
            f"Cannot write {target}: {error}. Check the folder and its free space."
        ) from None
    finally:
        if partial.exists():
            partial.unlink()


def _version(db: sqlite3.Connection, path: Path, newest: int) -> int:
    application, version, tables = db.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_schema)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and application != APPLICATION_ID:
        db.close()
        raise Problem(f"{path} is another program's database. Set BUDGETPOLL_DB to another path.")
    if version > newest:
        db.close()
        raise Problem(f"{path} was written by a newer budgetpoll. Upgrade this one to open it.")
    return int(version)


def _migrate(db: sqlite3.Connection, migrations: Sequence[Path]) -> None:
    version = db.execute("PRAGMA user_version").fetchone()[0]  # again, now under the lock
    for migration in migrations[version:]:
        # One by one, because executescript would commit the transaction first.
        statement = ""
        for line in migration.read_text(encoding="utf-8").splitlines(keepends=True):
            statement += line
            if sqlite3.complete_statement(statement):
                db.execute(statement)
                statement = ""
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute(f"PRAGMA user_version = {len(migrations)}")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.DatabaseError) as error:
        raise Problem(
            f"Cannot use the database {path}: {error}. "
            "Set BUDGETPOLL_DB to a file in a folder that this user can write to."
        ) from None
