"""`budgetpoll poll`."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from bot.errors import Problem
from bot.polls.cautions import cautions, changes
from bot.polls.files import MAX_FILE_BYTES, read_poll, read_table, write_poll
from bot.polls.poll import Poll
from bot.polls.validation import make_poll, with_later_keys
from bot.settings import load_settings
from bot.storage import connection, polls
from strategies.trials import sample_questions

app = typer.Typer(no_args_is_help=True, help="Add and fetch polls as files.")


@app.command()
def add(file: Annotated[Path, typer.Argument(help="A poll file (TOML).")]) -> None:
    """Check a poll file, then open the poll, or change the one with its code."""
    from bot.cards import card_cautions

    with _blamed_on(file):
        table = read_table(_content(file))
        poll = make_poll(table)
    database = load_settings().db
    with connection.writing(database) as db:
        if before := polls.find(db, poll.code):
            poll = with_later_keys(poll, table, before.poll)
            stored = polls.change(db, before, poll, time.time())
        else:
            stored = polls.add(db, poll, time.time())
    typer.echo(f"{poll.code} is {'changed' if before else 'open'} in {database}.")
    changed = changes(before.poll, poll) if before else []
    sample = sample_questions(poll.strategy, poll.size)
    for line in (*changed, *card_cautions(poll, sample), *cautions(poll)):
        typer.echo(f"  {line}")
    typer.echo(f"Participants send the bot: /start {stored.link_code}")


@app.command()
def show(code: str) -> None:
    """Print a poll as a poll file."""
    with connection.reading(load_settings().db) as db:
        typer.echo(write_poll(polls.require(db, code).poll), nl=False)


def read_poll_file(path: Path) -> Poll:
    with _blamed_on(path):
        return read_poll(_content(path))


def _content(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


@contextmanager
def _blamed_on(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Problem(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except Problem as problem:
        raise Problem(f"{path}: {problem}") from None
