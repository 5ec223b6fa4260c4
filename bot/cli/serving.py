"""`budgetpoll run`, `demo`, `health`, `backup` and `restore`."""

import time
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
from bot.storage import connection, restoring, strays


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
    database = load_settings().db
    done = restoring.restore(source, database, time.time())
    when = done.as_of and datetime.fromtimestamp(done.as_of, UTC)
    typer.echo(f"Restored {database}" + (f" to {when:%Y-%m-%d %H:%M} UTC." if when else "."))
    if done.kept:
        typer.echo(f"What it replaced is kept as {done.kept}. /forget does not reach that file.")
    if since := done.carried_over:
        typer.echo(
            f"Completed since the backup, and only in the kept file: {since.completed}.\n"
            f"People who erased their answers since, and stay erased: {since.erased}.\n"
            "The owners and researchers stay as they were just now."
        )
    else:
        typer.echo(
            "Nothing tells what happened after the backup. If anyone erased their answers or was\n"
            "removed as a researcher since, that is undone: check /researchers."
        )
    typer.echo(f"Open polls: {', '.join(done.open_polls) or 'none'}. Now start the bot.")
