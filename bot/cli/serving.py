"""`budgetpoll run`, `demo`, `health`, `backup` and `restore`."""

import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from bot.cli import first_run
from bot.errors import Problem
from bot.runtime.health import is_alive, last_remark
from bot.runtime.logs import start_logging
from bot.runtime.process import run_until_signalled
from bot.settings import load_settings
from bot.storage import connection
from bot.storage.copies import restoring, strays
from bot.storage.lasting.facts import Fact


def run(
    take_over: Annotated[
        bool, typer.Option("--take-over", help="Remove a webhook that another program left.")
    ] = False,
) -> None:
    """Serve Telegram. On a terminal, the first run asks for the token."""
    settings = load_settings()
    start_logging()
    if settings.token is None and first_run.has_terminal():
        settings = first_run.ask_for_token(settings)
    settings.require_token()
    from bot.service import serve

    run_until_signalled(lambda stop: serve(settings, stop, take_over, first_run.show_owner_link))


def demo(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 0,
) -> None:
    """Run the real bot on a local chat page, with sample polls. Needs no token or network."""
    from bot.cli.demo import serve_demo

    start_logging()
    run_until_signalled(lambda stop: serve_demo(port, stop, typer.echo))


def health() -> None:
    """Exit with 0 if a bot is running on the database and taking in updates."""
    database = load_settings().db
    remark = last_remark(database)
    if not is_alive(database):
        raise Problem(
            f"The bot is not serving well. Its last word: {remark}"
            if remark
            else "No bot is taking in updates on this database. See its log."
        )
    typer.echo(f"ok\n{remark}" if remark else "ok")


def backup(target: Annotated[Path, typer.Argument(help="The new file.")]) -> None:
    """Copy the database consistently, also while the bot runs."""
    if target.exists():
        raise Problem(f"{target} exists. Name a new file: a backup never overwrites.")
    database = load_settings().db
    with connection.reading(database) as db, strays.noted(target, database):
        connection.copy(db, target)
    typer.echo(f"Backed up to {target}.")


def restore(
    source: Annotated[Path, typer.Argument(help="A backup, or the archive from /backup.")],
) -> None:
    """Put a backup in the database's place, and keep what it replaces. Stop the bot first."""
    settings = load_settings()
    done = restoring.restore(source, settings.db, settings.ledger, time.time())
    when = done.as_of and datetime.fromtimestamp(done.as_of, UTC)
    typer.echo(f"Restored {settings.db}" + (f" to {when:%Y-%m-%d %H:%M} UTC." if when else "."))
    if done.kept:
        typer.echo(f"What it replaced is kept as {done.kept}, with any newer answers.")
    for line in _since_the_backup(done.news):
        typer.echo(line)
    if done.has_history:
        typer.echo(f"People who erased their answers since, and stay erased: {done.erased}.")
    else:
        typer.echo(
            f"WARNING: {settings.ledger} is missing, or knows none of these polls. So answers "
            "erased since the backup are back, and later tickets, revocations, final closes and "
            "used panel ids are forgotten. If you have that file, put it there and restore again."
        )
    typer.echo(
        "The owners and researchers stay as they were just now."
        if done.has_rights
        else "The owners, the researchers and /stop are as in the backup: check /researchers."
    )
    typer.echo(f"Open polls: {', '.join(done.open_polls) or 'none'}. Now start the bot.")


def _since_the_backup(news: list[Fact]) -> Iterator[str]:
    """A line for each kind of thing that has happened to each poll."""
    details = defaultdict(list)
    for fact in news:
        details[fact.code, fact.kind].append(fact.detail)
    for (code, kind), found in sorted(details.items()):
        if kind == "poll":
            yield f"{code} is not in the backup. To go on with it, open it again under that code."
        elif kind == "deleted":
            yield f"{code} was deleted since the backup, and is back."
        elif kind == "final":
            yield f"{code} was closed for good since the backup, and stays so."
        elif kind == "finished":
            yield f"{code}: finished since the backup, and their answers are lost: {len(found)}."
            if panel_ids := " ".join(sorted(filter(None, found))):
                yield f"  Only their own accounts can use these panel ids again: {panel_ids}"
        elif kind == "used" and (code, "final") not in details:
            numbers = " ".join(sorted({detail.split()[0] for detail in found}, key=int))
            yield f"{code}: only their own accounts can use these tickets again: {numbers}"
