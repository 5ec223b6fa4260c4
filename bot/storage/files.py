"""Whether the files that the bot has open are still the database, and whole.

SQLite goes on writing to a file that was deleted or swapped, and reports success. Nothing of that
would be there at the next start.
"""

from contextlib import ExitStack, suppress
from io import RawIOBase
from pathlib import Path
from sqlite3 import Connection

from bot.errors import Problem
from bot.runtime.health import damage_mark
from bot.storage import connection

_MODE_OFFSET, _WAL_MODE = 18, b"\x02"  # in SQLite's header. No backup is in this mode.


class Lost(Exception):
    """The database's files were damaged, or taken from under the bot. The text says how."""


class Overwritten(Lost):
    """Another file was copied over the database, so even the open connection has lost it."""


class DatabaseFiles:
    """Watches the database's files. Make it after a first write, on that thread."""

    def __init__(self, path: Path, stack: ExitStack) -> None:
        """`stack` must outlast the connection: closing the file drops the process's locks on it."""
        real = path.resolve()
        files = (path, Path(f"{real}-wal"), Path(f"{real}-shm"))
        self._inodes = {file: file.stat().st_ino for file in files}
        self._file: RawIOBase = stack.enter_context(path.open("rb", buffering=0))
        self._path, self._size = path, path.stat().st_size
        self._damage_mark = damage_mark(path)
        self._damage_mark.unlink(missing_ok=True)  # each start checks for itself

    def require_whole(self, db: Connection) -> None:
        """Read all of the database, and raise Lost if it is damaged."""
        with suppress(Problem):  # a disk that fails to read may recover
            try:
                connection.require_whole(db, self._path)
            except connection.Unfit as unfit:
                raise Lost(f"{self._path} {unfit.cause}") from None

    def verify(self, db: Connection) -> None:
        """Raise Lost if a file is gone or is another one, or if a command has found damage."""
        for file, inode in self._inodes.items():
            try:
                status = file.stat()
            except OSError:
                raise Lost(f"{file} was deleted or moved") from None
            if status.st_ino != inode:
                raise Lost(f"{file} was replaced")
            if file is self._path and self._is_overwritten(db, status.st_size):
                raise Overwritten(f"{file} was overwritten")
        if self._damage_mark.exists():
            raise Lost(f"{self._path} is damaged")

    def _is_overwritten(self, db: Connection, size: int) -> bool:
        self._file.seek(_MODE_OFFSET)
        if self._file.read(1) != _WAL_MODE:
            return True
        has_shrunk, self._size = size < self._size, size
        # When SQLite itself shrinks the file, it is to just the size that the data take.
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        return has_shrunk and size != db.execute(query).fetchone()[0]
