"""`budgetpoll report` and `budgetpoll analyse`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from bot.envelopes import ReportRequest
from bot.errors import Problem
from bot.reports.data.requests import read_request
from bot.reports.data.watcher import Watcher
from bot.runtime.worker import tune_memory
from bot.settings import load_settings
from bot.storage import connection
from bot.storage.copies import replay
from bot.storage.lasting import ledger

_Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")]
_Models = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=FORMULA", help='Fit a formula too: "cuts=-sum(cut^2)". Repeatable.'),
]


def report(
    codes: Annotated[list[str], typer.Argument(help="Codes of polls or splits, 'g3*', or all.")],
    out: _Out,
    among: Annotated[
        str | None,
        typer.Option(help='Only people who completed another poll: "star1 consistency>=0.9".'),
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Split the headline by this own question's answers."),
    ] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Test the polls' differences, as /compare does.")
    ] = False,
    public: Annotated[
        bool,
        typer.Option("--public", help="For depositing: no ids, free text, times of day or codes."),
    ] = False,
    without: Annotated[
        str | None,
        typer.Option(metavar="NAMES", help="Own questions that --public leaves out: age,town."),
    ] = None,
    model: _Models = None,
) -> None:
    """Write the files that /report sends, unzipped."""
    words = list(codes)
    for keyword, value in (("by", by), ("among", among), ("without", without)):
        if value is not None:
            words += [keyword, value]
    settings = load_settings()
    database = settings.db
    connection.upgrade(database)
    if ".replaced-" in database.name:  # a restore set it aside, and /forget has not reached it
        served = database.with_name(database.name.partition(".replaced-")[0])
        with connection.writing(database) as db:
            replay.erase_again(db, ledger.read(settings.model_copy(update={"db": served}).ledger))
    with connection.reading(database) as db:
        request = read_request(db, words, compare, public)
    write_and_tell(database, replace(request, models=tuple(model or ())), out)


def analyse(
    file: Annotated[Path, typer.Argument(help="A CSV file with a row for each choice.")],
    out: _Out,
    model: _Models = None,
) -> None:
    """Fit the utility models to answers from elsewhere, or to a report's answers.csv.

    Its columns are participant, ideal_1…, option_a_share_1…, option_b_share_1… and choice (A or B).
    """
    with _telling(out) as terminal:
        from bot.reports.build import write_sheet_report

        write_sheet_report(file, model or (), out, terminal)


def write_and_tell(database: Path, request: ReportRequest, out: Path) -> None:
    """Write a report into a folder, and print its summary."""
    with _telling(out) as terminal:
        from bot.reports.build import write_report

        write_report(database, request, out, terminal)


@contextmanager
def _telling(out: Path) -> Iterator[Watcher]:
    """Show the progress of a report that is written into a folder, and then its summary."""
    tune_memory()
    terminal = Terminal()
    try:
        with terminal.bar:
            yield terminal
    except OSError as error:
        raise Problem(
            f"Cannot write {error.filename or out}: {error.strerror}. Choose another --out."
        ) from None
    typer.echo("\n\n".join([*terminal.blocks, f"Written to {out}. Begin with report.html."]))


class Terminal(Watcher):
    """Watches a report or a plan being made. The progress bar shows on a terminal only."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import Progress

        console = Console(stderr=True)
        self.bar = Progress(console=console, transient=True, disable=not console.is_terminal)
        self._task = self.bar.add_task("Starting", total=None)
        self.blocks: list[str] = []

    def progress(self, step: str, done: int, total: int) -> None:
        self.bar.update(self._task, description=step, completed=done, total=total)

    def summary(self, blocks: list[list[str]], chart: Path | None) -> None:
        self.blocks = ["\n".join(block) for block in blocks if block]
