"""Opening a database file: its settings, its migrations and its copies."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.errors import Problem
from bot.runtime.health import lock_database, mark_damaged

APPLICATION_ID = int.from_bytes(b"BPOL")
MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))
OLDEST_SQLITE = (3, 37)  # for STRICT tables
_BUSY_SECONDS = 5
_USUAL_FIX = "Set BUDGETPOLL_DB to a file in a folder that this user can write to."
_RESTORE = "Restore a backup with budgetpoll restore FILE."
# SQLite's own check misses a zeroed page that held the end of a long row. Its JSON is then broken.
_JSON_OF_LONG_ROWS = """
    SELECT tables.name, columns.name
    FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
    WHERE tables.name || '.' || columns.name IN ('polls.definition', 'edits.after',
        'consents.text', 'questions.shown', 'participations.own_answers')"""
_FIXES = {
    sqlite3.SQLITE_BUSY: "Close the other program that is writing to it.",
    sqlite3.SQLITE_FULL: "Make room on its disk.",
    sqlite3.SQLITE_IOERR: "Check its disk, and the room on it.",
}


class Unfit(Problem):
    """A file is no database that this version can use. `cause` follows its name in a sentence."""

    def __init__(self, path: Path, cause: str, fix: str) -> None:
        super().__init__(path, cause, fix)
        self.cause = cause

    def __str__(self) -> str:
        return "{} {}. {}".format(*self.args)


def connect(path: Path, migrations: Sequence[Path] = MIGRATIONS) -> sqlite3.Connection:
    """Create or migrate the database. The caller begins and ends transactions itself."""
    _require_sqlite()
    with _explained(path), ExitStack() as on_failure:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.touch(0o600)
        db = sqlite3.connect(path, timeout=_BUSY_SECONDS, isolation_level=None)
        on_failure.callback(db.close)
        _prepare(db, path, migrations)
        on_failure.pop_all()
    db.row_factory = sqlite3.Row
    return db


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """Open one unchanging view of a database that others may be writing to."""
    _require_sqlite()
    if not path.is_file():
        raise Problem(f"There is no database at {path}. Set BUDGETPOLL_DB to the bot's database.")
    with _explained(path):
        db = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, isolation_level=None)
    with closing(db):
        with _explained(path):
            db.execute("BEGIN")
            version = _version(db, path, len(MIGRATIONS))
        if version == 0:
            raise Unfit(path, "is empty", "Set BUDGETPOLL_DB to the bot's database.")
        db.row_factory = sqlite3.Row
        try:
            yield db
        except (sqlite3.DatabaseError, ValueError):
            require_whole(db, path)  # to name the cause, if it is damage
            raise


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """Open the database for one transaction, in a command that runs beside the bot."""
    with closing(_connect_beside_bot(path)) as db, _explained(path), transaction(db):
        yield db


def upgrade(path: Path) -> None:
    """Bring an existing database to this version, taking no write lock if it is there already."""
    with reading(path) as db:
        outdated = _version(db, path, len(MIGRATIONS)) < len(MIGRATIONS)
    if outdated:
        _connect_beside_bot(path).close()


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    """Commit all of the block's changes, or none if it raises."""
    with sole_writer(db), db:
        db.execute("BEGIN IMMEDIATE")
        yield


@contextmanager
def sole_writer(db: sqlite3.Connection) -> Iterator[None]:
    """Keep all other connections from writing and from checkpointing, which a commit may do too.

    Most versions of SQLite before 3.51.3 can lose commits when the two overlap: the "WAL-reset
    bug" of sqlite.org/wal.html. The lock is SQLite's own, on an empty file, so it waits and fails
    just as the database's does.
    """
    [milliseconds] = db.execute("PRAGMA busy_timeout").fetchone()
    with closing(sqlite3.connect(f"{_path_of(db)}.writing", milliseconds / 1000)) as lock:
        lock.executescript("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE")
        yield


def _path_of(db: sqlite3.Connection) -> Path:
    return Path(db.execute("PRAGMA database_list").fetchall()[0][2])


def require_whole(db: sqlite3.Connection, path: Path) -> None:
    """Read all of the database at `path`, and raise Problem if it is damaged."""
    with _explained(path):
        if db.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
            raise _damaged(path)
        for table, column in db.execute(_JSON_OF_LONG_ROWS).fetchall():
            if db.execute(f"SELECT 1 FROM {table} WHERE NOT json_valid({column})").fetchone():
                raise _damaged(path)


def copy(db: sqlite3.Connection, target: Path) -> None:
    """Write a consistent copy in one file, which appears only once it is checked to be whole."""
    try:
        with TemporaryDirectory(prefix=f"{target.name}.partial-", dir=target.parent) as folder:
            partial = Path(folder, target.name)
            partial.touch(0o600)
            with closing(sqlite3.connect(partial)) as destination:
                destination.execute("PRAGMA fullfsync = ON")
                db.backup(destination)
                require_whole(destination, _path_of(db))
                destination.execute("PRAGMA journal_mode = DELETE")
            partial.replace(target)
        sync_folder(target.parent)
    except (OSError, sqlite3.OperationalError) as error:
        raise Problem(
            f"Cannot write {target}: {_cause(error)}. Check the folder and its free space."
        ) from None


def _require_sqlite() -> None:
    with closing(sqlite3.connect(":memory:")) as db, suppress(sqlite3.OperationalError):
        db.execute("SELECT json(1)")  # before 3.38, a build may lack the JSON functions
        if sqlite3.sqlite_version_info >= OLDEST_SQLITE:
            return
    raise Problem(
        f"This Python's SQLite ({sqlite3.sqlite_version}) will not do. Use a Python with SQLite "
        f"{'.'.join(map(str, OLDEST_SQLITE))} or later, and its JSON functions."
    )


def sync_folder(folder: Path) -> None:
    """Get a renaming in this folder onto the disk."""
    with suppress(OSError):  # Windows cannot open a folder, and some network disks cannot sync one
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _connect_beside_bot(path: Path) -> sqlite3.Connection:
    """Connect, but never migrate under an older bot that is still running."""
    with _explained(path):
        version = 0
        if path.is_file():
            with closing(sqlite3.connect(path)) as db:
                version = _version(db, path, len(MIGRATIONS))
    with lock_database(path) if 0 < version < len(MIGRATIONS) else nullcontext():
        return connect(path, MIGRATIONS)


def _prepare(db: sqlite3.Connection, path: Path, migrations: Sequence[Path]) -> None:
    version = _version(db, path, len(migrations))
    # Foreign keys are off while migrating: rebuilding a table would delete its children.
    # On macOS, only fullfsync gets a commit past the disk's own cache.
    db.executescript(
        "PRAGMA fullfsync = ON; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
        "PRAGMA foreign_keys = OFF; PRAGMA secure_delete = ON;"
    )
    if 0 < version < len(migrations):
        copy(db, path.with_name(f"{path.name}.before-v{version + 1}"))
    with transaction(db):  # also proves that the file can be written
        _migrate(db, migrations[_version(db, path, len(migrations)) :])  # now under the lock
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {len(migrations)}")
    db.execute("PRAGMA foreign_keys = ON")


def _version(db: sqlite3.Connection, path: Path, newest: int) -> int:
    application, version, tables = db.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if (tables or application or version) and application != APPLICATION_ID:
        raise Unfit(path, "is another program's database", "Set BUDGETPOLL_DB to another path.")
    if version > newest:
        raise Unfit(path, "was written by a newer budgetpoll", "Upgrade this one to open it.")
    return int(version)


def _migrate(db: sqlite3.Connection, migrations: Sequence[Path]) -> None:
    for migration in migrations:
        # One by one, because executescript would commit the transaction first.
        statement = ""
        for piece in migration.read_text(encoding="utf-8").split(";"):
            statement += f"{piece};"
            if sqlite3.complete_statement(statement):
                db.execute(statement)
                statement = ""
        db.execute(statement)  # a closing comment, or something unfinished that must fail
    if migrations and db.execute("PRAGMA foreign_key_check").fetchall():
        raise sqlite3.IntegrityError("migrating would leave rows without their parents")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.DatabaseError) as error:
        raise unusable(path, error) from None


def unusable(path: Path, error: OSError | sqlite3.Error) -> Problem:
    """The Problem to show for an error on a database, with the likely fix."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_CORRUPT:
        return _damaged(path)
    if code == sqlite3.SQLITE_NOTADB:
        mark_damaged(path)
        return Unfit(path, "is not a database", f"Check BUDGETPOLL_DB. {_RESTORE}")
    fix = _FIXES.get(code, _USUAL_FIX)
    return Problem(f"Cannot use the database {path}: {_cause(error)}. {fix}")


def _damaged(path: Path) -> Unfit:
    """The Problem to show for damage. A bot that is running on the file hears of it too."""
    mark_damaged(path)
    return Unfit(path, "is damaged", _RESTORE)


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
