"""The ledger: a file beside the backups that only ever gains lines, each a fact in JSON.

Facts are read from the database after their commit and before any reply, so a turn that is undone
leaves none. Each start adds whatever is missing: after a crash, an upgrade or the file's loss.
"""

import json
import os
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json

from bot.errors import Problem
from bot.storage import connection
from bot.storage.lasting import facts
from bot.storage.lasting.facts import Fact


class Recorder:
    """Keeps the ledger up with the running bot's connection. Use it on that thread."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._changed: set[int | None] = {None}  # the people concerned; None for a poll
        self._is_behind = True

    def watch(self, db: sqlite3.Connection) -> None:
        """Hear of each change that can make a fact, whichever code makes it."""
        db.create_function("note_change", 1, self._changed.add)
        for number, (event, person) in enumerate(facts.SOURCES.items()):
            db.execute(
                f"CREATE TEMP TRIGGER watch_{number} AFTER {event}"
                f" BEGIN SELECT note_change({person}); END"
            )

    def record(self, db: sqlite3.Connection) -> None:
        """Add the facts of a commit. A failure stops nobody: `catch_up` tells of it."""
        if self._changed:
            with suppress(Problem):
                self._add(db)

    def catch_up(self, db: sqlite3.Connection) -> None:
        """Add what an earlier try could not. Raises Problem if that fails again."""
        if self._is_behind or not self._path.exists():
            self._add(db)

    def _add(self, db: sqlite3.Connection) -> None:
        try:
            is_current = self._path.exists() and not self._is_behind
            self._is_behind = True
            add(self._path, facts.of_database(db, self._changed if is_current else None))
            self._is_behind = False
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", error)
            raise Problem(
                f"Cannot write {self._path}: {cause}. Check BUDGETPOLL_BACKUPS."
            ) from None
        finally:
            self._changed.clear()


def add(path: Path, found: Iterable[Fact]) -> None:
    """Add the facts that the ledger lacks, and return once they are on disk."""
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    content = path.read_bytes() if path.exists() else b""
    known = set(_lines(content))
    fresh = {line: fact for fact in found if (line := to_json(fact).decode()) not in known}
    # At the file's end, a ticket would stand beside the account that used it, and in the order
    # of the ballots. So that line is sorted in. This also mends a torn or resaved file.
    if content.endswith(b"]\n") and not any(fact.kind == "used" for fact in fresh.values()):
        _write(path, fresh, "ab")
    else:
        _write(unfinished := path.with_suffix(".partial"), known.union(fresh), "wb")
        unfinished.replace(path)
        connection.sync_folder(path.parent)


def read(path: Path) -> set[Fact]:
    """The ledger's facts: none if it is missing. Raises Problem if a line is no fact."""
    adapter, found = TypeAdapter(Fact), set()
    for number, line in enumerate(_lines(path.read_bytes() if path.exists() else b""), 1):
        try:
            found.update([adapter.validate_json(line)] if line else [])
        except ValidationError:
            raise Problem(
                f"Line {number} of {path} is damaged. Put back a good copy of that file, or delete "
                "the line, which loses the one fact that it held. Nothing is changed."
            ) from None
    return found


def _lines(content: bytes) -> list[str]:
    """The lines, however an editor has saved them, but for a last one that a crash has torn."""
    text = content.decode(json.detect_encoding(content), "replace")
    lines = [line.strip() for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n")]
    return lines if lines[-1].endswith('"]') else lines[:-1]


def _write(path: Path, lines: Iterable[str], mode: str) -> None:
    with open(path, mode, opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write("".join(f"{line}\n" for line in sorted(lines) if line).encode())
        file.flush()
        os.fsync(file.fileno())
