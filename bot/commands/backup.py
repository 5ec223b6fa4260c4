"""`budgetpoll backup`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.problem import Problem
from bot.settings import load_settings
from bot.storage import schema


def backup(target: Annotated[Path, typer.Argument(help="The new file.")]) -> None:
    """Copy the database consistently, also while the bot runs."""
    if target.exists():
        raise Problem(f"{target} exists. Name a new file: a backup never overwrites.")
    with schema.reading(load_settings().db) as db:
        schema.copy(db, target)
    typer.echo(f"Backed up to {target}.")
