"""`budgetpoll simulate`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.polls import read_poll_file
from bot.cli.report import write_and_tell
from bot.envelopes import ReportRequest
from bot.errors import Problem
from bot.polls.poll import Poll
from bot.reports.scratch import scratch_folder
from bot.settings import load_settings
from bot.storage import connection
from bot.storage.records import polls
from strategies.crowds import CROWDS
from strategies.fitting import RIVALS
from strategies.respondents import WEIGHTED

DATABASE = "simulated.db"

_MODELS = "l1,l2,kl,leontief"
_ERROR_RATE = 0.1
CROWD_HELP = (
    "People as noisy as the paper's. Of the noisy, a third are careless; "
    "the imprecise state an ideal that is 5 to 10 points off."
)
MODELS_HELP = (
    "Utility models and their shares, as l1=2,kl=1. `random` only taps. A poll's formulas "
    "work too, and the rivals: "
    f"{', '.join(RIVALS)}. So do people with weights: {', '.join(WEIGHTED)}."
)

PollArgument = Annotated[
    str, typer.Argument(help="A poll file, or the code of a poll of the bot's.")
]


def simulate(
    poll: PollArgument,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The folder to write into.", show_default="simulated-CODE"
        ),
    ] = None,
    people: Annotated[int, typer.Option(min=1, max=100_000, help="How many respondents.")] = 100,
    crowd: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(CROWDS),
            help=CROWD_HELP,
            show_default="flawless but for --error-rate",
        ),
    ] = None,
    models: Annotated[
        str | None,
        typer.Option(help=MODELS_HELP, show_default=f"{_MODELS}, or the crowd's own mix"),
    ] = None,
    error_rate: Annotated[
        float | None,
        typer.Option(
            help="The chance, from 0 to 1, that an answer is random.", show_default=str(_ERROR_RATE)
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same answers.")] = 0,
) -> None:
    """Try a poll on simulated respondents, in a database of its own, and write its report."""
    from bot import simulation

    temperament = None if crowd is None else simulation.read_crowd(crowd)
    if temperament and error_rate is not None:
        raise Problem("A crowd has its own noise. Leave out --error-rate or --crowd.")
    error_rate = _ERROR_RATE if error_rate is None else error_rate
    if not 0 <= error_rate <= 1:
        raise Problem(f"--error-rate is a probability from 0 to 1, such as 0.1, not {error_rate}.")
    chosen = find_poll(poll)
    if temperament and models is None:
        mix = temperament.models
    else:
        mix = simulation.read_mix(_MODELS if models is None else models, chosen.formulas)
    everyone = simulation.Crowd(people, mix, error_rate, seed, temperament)
    database = (out or Path(f"simulated-{chosen.code}")) / DATABASE
    _check_replaceable(database)
    try:
        database.parent.mkdir(parents=True, exist_ok=True)
        with scratch_folder(database.parent) as folder:
            with connection.writing(folder / DATABASE) as db:
                simulation.simulate(db, chosen, everyone, time.time())
            with connection.reading(folder / DATABASE) as db:
                connection.copy(db, database)
    except OSError as error:
        raise Problem(f"Cannot write {database.parent}: {error.strerror}. Check --out.") from None
    write_and_tell(database, ReportRequest("poll", (chosen.code,)), database.parent)


def find_poll(name: str) -> Poll:
    """The poll in this file, or the bot's poll with this code."""
    if Path(name).is_file() or not name.replace("_", "").isalnum():
        return read_poll_file(Path(name))
    database = load_settings().db
    connection.upgrade(database)
    with connection.reading(database) as db:
        poll = polls.require(db, name).poll
    try:
        poll.strategy.check_size(poll.size)
    except ValueError as error:
        raise Problem(str(error)) from None
    return poll


def _check_replaceable(database: Path) -> None:
    """Only an earlier simulation may be written over: never real answers, or their report."""
    if database.resolve() == load_settings().db.resolve():
        raise Problem(f"{database} is the bot's own database. Choose another --out.")
    if database.exists():
        with connection.reading(database) as db:
            # Plain SQL, which also reads what an earlier release wrote.
            if db.execute("SELECT 1 FROM polls WHERE NOT simulated").fetchone():
                raise Problem(f"{database} holds real polls. Choose another --out.")
    elif (database.parent / "participants.csv").exists():
        raise Problem(f"{database.parent} holds another report. Choose another --out.")
