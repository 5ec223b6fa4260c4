"""`budgetpoll poll`."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from sqlite3 import Connection
from typing import Annotated

import typer

from bot.errors import Problem
from bot.polls.editing.cautions import cautions, filter_caution
from bot.polls.editing.leaning import leaning_caution
from bot.polls.editing.plan import EditPlan
from bot.polls.editing.replacing import replacement
from bot.polls.poll import Poll
from bot.polls.reading.files import MAX_FILE_BYTES, read_poll, read_table, write_poll
from bot.polls.reading.validation import make_poll
from bot.settings import load_settings
from bot.storage import connection
from bot.storage.copies import backups
from bot.storage.records import naming, polls, tickets
from bot.storage.records.polls import StoredPoll
from strategies.trials import sample_questions

app = typer.Typer(no_args_is_help=True, help="Add, fetch and print polls.")


@app.command()
def add(
    file: Annotated[Path, typer.Argument(help="A poll file (TOML).")],
    yes: Annotated[
        bool, typer.Option("--yes", help="Reword a live poll, or drop a text, without asking.")
    ] = False,
) -> None:
    """Check a poll file, then open the poll, or change the one with its code."""
    from bot.cards import card_cautions

    with _blamed_on(file):
        table = read_table(_content(file))
    settings = load_settings()
    database = settings.db
    backups.check_fresh_start(database, settings.ledger)
    before, is_live = _stored(database, str(table.get("code")).strip())
    with _blamed_on(file):
        poll = replacement(table, before.poll, is_live) if before else make_poll(table)
    changed = []
    if before:
        with connection.reading(database) as db:
            plan = polls.plan_change(db, before, poll)
        _confirm(plan, yes)
        changed = plan.lines()
    with connection.writing(database) as db:
        if before is None:
            polls.add(db, poll, time.time())
        elif (polls.find(db, poll.code), polls.is_live(db, before.id)) == (before, is_live):
            polls.change(db, before, poll, time.time())
        else:
            raise Problem(f"{poll.code} has changed meanwhile. Run the command again.")
        way_in = _way_in(db, polls.resolve_link(db, poll.code))
    typer.echo(f"{poll.code} is {'changed' if before else 'open'} in {database}.")
    of_cards = card_cautions(poll, sample_questions(poll.strategy, poll.size))
    of_design = (filter_caution(poll), leaning_caution(poll))
    for line in filter(None, (*changed, *of_design, *of_cards, *cautions(poll))):
        typer.echo(f"  {line}")
    typer.echo(way_in)


def _way_in(db: Connection, arms: list[StoredPoll]) -> str:
    code = arms[0].link_code
    if tickets.required(db, arms):
        return f"Only a ticket gets anyone in. For the unused ones, send the bot: /tickets {code}"
    own_id = "-PANELID, each with their own id" if polls.needs_id(arms) else ""
    return f"Participants send the bot: /start {code}{own_id}"


def _stored(database: Path, code: str) -> tuple[StoredPoll | None, bool]:
    """The poll with this code, and whether it is live. A faulty file makes no database."""
    if not database.exists():
        return None, False
    with connection.writing(database) as db:
        stored = polls.find(db, code)
        return stored, stored is not None and polls.is_live(db, stored.id)


def _confirm(plan: EditPlan, yes: bool) -> None:
    """Show what needs a second look, and ask on a terminal.

    Elsewhere nobody can answer. A script may drop a text or a language, which harms nobody under
    way, but rewords a live poll only with --yes.
    """
    code = plan.after.code
    for one in sorted(plan.rewordings, key=lambda one: bool(one.doubt)):  # the doubtful come last
        typer.secho(f"CHECK: {one.label} {one.doubt}" if one.doubt else one.label, bold=True)
        typer.echo(f"  for: {one.original}" if one.old is None else f"  was: {one.old}")
        typer.echo(f"  now: {one.new}")
    for loss in (*plan.losses, *plan.narrowing):
        typer.echo(loss)
    if yes or not plan.must_ask:
        return
    if sys.stdin.isatty() and sys.stdout.isatty():
        if not typer.confirm(f"Change {code}?"):
            raise Problem("Nothing is changed.")
    elif plan.rewordings:
        raise Problem(
            f"People have taken part in {code}, and their answers would be reported under "
            "the new wording. If each text still means the same, add --yes. Nothing is changed."
        )


@app.command()
def show(code: str) -> None:
    """Print a poll as a poll file."""
    with connection.reading(load_settings().db) as db:
        typer.echo(write_poll(naming.one(db, code).poll), nl=False)


@app.command()
def printout(
    code: str,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where to write it.", show_default="CODE-printout.html"),
    ] = None,
    language: Annotated[str, typer.Option(help="This language alone.")] = "",
) -> None:
    """Write one printable page with every screen of a poll, in each of its languages."""
    from bot.pages import printout as pages

    database = load_settings().db
    connection.upgrade(database)
    with connection.reading(database) as db:
        poll = naming.one(db, code).poll
        by_ticket = tickets.required(db, polls.resolve_link(db, poll.code))
    page, out = pages.printout(poll, by_ticket, language), out or Path(f"{poll.code}-printout.html")
    try:
        out.write_bytes(page)
    except OSError as error:
        raise Problem(f"Cannot write {out}: {error.strerror}. Choose another --out.") from None
    typer.echo(f"Written to {out}. Open it in a browser to read it, print it or save it as a PDF.")


def read_poll_file(path: Path) -> Poll:
    """Make the poll of a file. A mistake names the file."""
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
