"""The rows of a sheet of choices, each read and checked. None is ever skipped."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bot.errors import Problem, shorten
from bot.polls.reading.sheets import Row, read_number, read_rows, under_header
from bot.survey.state import LETTERS
from strategies import MAX_ISSUES, MIN_ISSUES, Answer, Budget, Option, Question
from strategies.budgets import TOTAL, as_budgets, nearest_budgets
from strategies.extras import IDEAL, NEIGHBOUR
from strategies.questions import ALERTNESS, EXTRAS, INFORMATION, SCREENING, TEST

MAX_BYTES = 20_000_000
READ = re.compile(
    rf"participant|poll|simulated|counted|kind|choice|tag_{INFORMATION}|(ideal|option_._share)_\d"
)
_LISTED_ROWS = 10
_KINDS = (TEST, ALERTNESS, SCREENING, *EXTRAS)
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0")

_Cells = Mapping[str, str]  # by column


class ChoiceRow(NamedTuple):
    """One answered question, with its budgets in whole percents."""

    row: Row
    poll: str
    simulated: bool
    counted: bool
    ideal: Budget
    question: Question
    order: Answer
    rounded_by: float


def read_choices(path: Path) -> tuple[list[str], dict[str, list[ChoiceRow]]]:
    """The sheet's columns, and each participant's rows. Raises Problem, which lists bad rows."""
    if not (table := _table(path, "participant", "choice")):
        raise Problem("The sheet has no rows below its header.")
    columns = list(table[0][1])
    if len({cells.get("poll") for _, cells in table}) > 1:
        raise Problem("The column poll names several polls. Give one, like polls/CODE/answers.csv.")
    if "option_a_year1_share_1" in columns:
        raise Problem("These options are of two years, and the models are fitted to one.")
    # Our own exports keep the ideals in a file of their own.
    ideals, beside = {}, path.with_name("participants.csv")
    if "ideal_1" not in columns and beside.is_file():
        ideals = {cells["participant"]: cells for _, cells in _table(beside, "participant")}
    elif "ideal_1" not in columns:
        raise Problem(f"Add the columns ideal_1, ideal_2…, or put {beside.name} beside the sheet.")
    people, faults = defaultdict[str, list[ChoiceRow]](list), []
    for row, cells in table:
        earlier = people[cells["participant"].removeprefix("'")]
        try:
            earlier.append(_read(row, {**ideals.get(cells["participant"], {}), **cells}))
            _check_alike(earlier[-1], earlier[0], next(filter(None, people.values()))[0])
        except ValueError as error:
            faults.append(str(row.problem(str(error))))
    if faults:
        total = f"{len(faults):,} of the {len(table):,} rows cannot be read. Nothing was written."
        raise Problem("\n".join([*faults[:_LISTED_ROWS], total]))
    return [*columns, *(f"ideal_{n}" for n in range(1, MAX_ISSUES + 1))], people


def _table(path: Path, *needed: str) -> list[tuple[Row, dict[str, str]]]:
    try:
        with path.open("rb") as file:
            return under_header(read_rows(file.read(MAX_BYTES + 1), MAX_BYTES), needed)
    except OSError as error:
        raise Problem(f"Cannot read {path}: {error.strerror}.") from None
    except Problem as problem:
        raise Problem(f"{path.name}: {problem}") from None


def _read(row: Row, cells: _Cells) -> ChoiceRow:
    if not cells["participant"]:
        raise ValueError("participant is empty. Give each row its person's code.")
    stems = [f"option_{letter.lower()}_share" for letter in LETTERS]
    stems = stems[:2] + [stem for stem in stems[2:] if cells.get(f"{stem}_1")]
    exact = [_percents(cells, stem) for stem in ("ideal", *stems)]
    ideal, *budgets = whole = list(map(_whole, exact))
    if any(len(budget) != len(ideal) for budget in budgets):
        raise ValueError(f"the ideal has {len(ideal)} shares, and an option has another number.")
    if len(set(budgets)) < len(budgets):
        raise ValueError("two options are the same in whole percents. Delete the row.")
    options = tuple(Option(IDEAL if x == ideal else NEIGHBOUR, (x,)) for x in budgets)
    information = read_number(cells.get(f"tag_{INFORMATION}", ""))
    tags = {} if information is None else {INFORMATION: information}
    return ChoiceRow(
        row,
        cells.get("poll", ""),
        _one_of(cells, "simulated", _NO + _YES) in _YES,
        _one_of(cells, "counted", _YES + _NO) in _YES,
        ideal,
        Question(_one_of(cells, "kind", _KINDS), options, tags),
        _order(cells["choice"], LETTERS[: len(options)]),
        rounded_by=float(abs(np.array(exact) - whole).max()),
    )


def _percents(cells: _Cells, stem: str) -> list[float]:
    """The shares in the columns STEM_1 and on, which may also be fractions of 1."""
    columns = [f"{stem}_{n}" for n in range(1, MAX_ISSUES + 2)]
    while len(columns) > MIN_ISSUES and not cells.get(columns[-1]):
        columns.pop()
    if len(columns) > MAX_ISSUES:
        raise ValueError(f"a budget may have at most {MAX_ISSUES} issues.")
    shares = []
    for column in columns:
        if (share := read_number(cells.get(column, ""))) is None or share < 0:
            raise ValueError(f"{_quoted(cells, column)}. Give a percent from 0 to 100.")
        shares.append(share)
    for unit in (1, TOTAL):
        if abs(sum(shares) * unit - TOTAL) <= len(shares) / 2:  # each may have been rounded
            return [share * unit for share in shares]
    raise ValueError(f"{columns[0]} to {columns[-1]} add up to {sum(shares):g}, and not to 100.")


def _whole(percents: list[float]) -> Budget:
    """What is funded stays so, since some models treat a zero unlike any other share."""
    parts = [round(max(share, 1) * 1000) if share else 0 for share in percents]
    return as_budgets(nearest_budgets(np.array([parts]) * TOTAL, sum(parts)))[0]


def _order(choice: str, letters: str) -> Answer:
    named = re.sub(r"OPTION|[\s,;>_]", "", choice.upper())
    if len(letters) == 2 and len(named) == 1:
        named += letters.replace(named, "")
    if sorted(named) != list(letters):
        wanted = "A or B" if len(letters) == 2 else f"all of {letters}, best first"
        raise ValueError(f'choice is "{shorten(choice)}". Write {wanted}, or delete the row.')
    return tuple(map(letters.index, named))


def _one_of(cells: _Cells, column: str, words: tuple[str, ...]) -> str:
    """The cell's word, or the first of the `words` if the sheet has no such column."""
    if (word := cells.get(column, words[0]).lower()) not in words:
        raise ValueError(f"{_quoted(cells, column)}. Write one of: {', '.join(words)}.")
    return word


def _quoted(cells: _Cells, column: str) -> str:
    return f'{column} is "{shorten(cells[column])}"' if column in cells else f"{column} is missing"


def _check_alike(row: ChoiceRow, own_first: ChoiceRow, first: ChoiceRow) -> None:
    """Raise ValueError if a row differs from its person's first, or from the sheet's first."""
    if (row.ideal, row.counted) != (own_first.ideal, own_first.counted):
        what = "the ideal" if row.ideal != own_first.ideal else "counted"
        raise ValueError(f"{what} differs from this participant's row {own_first.row.number}.")
    if (len(row.ideal), row.simulated) != (len(first.ideal), first.simulated):
        what = "simulated" if row.simulated != first.simulated else "the number of issues"
        raise ValueError(f"{what} differs from row {first.row.number}. Split the sheet.")
