"""New databases without the migrations, which would be a third of a short test's time."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.storage import connection


def create_if_missing(path):
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        path.write_bytes(_empty_database())


@cache
def _empty_database():
    with TemporaryDirectory() as folder:
        connection.connect(path := Path(folder, "bot.db")).close()
        return path.read_bytes()
