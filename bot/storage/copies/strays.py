"""Unfinished copies that a killed backup, restore or upgrade left. They hold people's answers."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from glob import escape
from pathlib import Path
from tempfile import NamedTemporaryFile


def restoring_folder(database: Path) -> Path:
    """Where a restore prepares the new database."""
    return Path(f"{database.resolve()}.restoring")


@contextmanager
def noted(target: Path, database: Path) -> Iterator[None]:
    """While a copy is written elsewhere, keep a note beside the database that says where."""
    with ExitStack() as stack:
        with suppress(OSError):  # a full disk is a reason to back up, and must not prevent it
            prefix = f"{database.name}.copying-"
            note = NamedTemporaryFile(buffering=0, prefix=prefix, dir=database.parent)  # noqa: SIM115
            stack.enter_context(note).write(bytes(target.resolve()))
        yield


def remove(database: Path, backups: Path) -> None:
    """Remove all unfinished copies of the database. Call it with the database locked."""
    name, stem = escape(database.name), escape(database.stem)
    found = [restoring_folder(database), *database.parent.glob(f"{name}.before-v*.partial-*")]
    with suppress(OSError):  # the daily backup reports a folder that cannot be read
        found += backups.glob(f"{stem}-*.db.partial-*")
    for note in database.parent.glob(f"{name}.copying-*"):
        with suppress(OSError):  # another user's
            target = Path(note.read_text("utf-8", "surrogateescape"))
            found += target.parent.glob(f"{escape(target.name)}.partial-*")
            note.unlink()
    for folder in found:
        shutil.rmtree(folder, ignore_errors=True)
