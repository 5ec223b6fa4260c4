"""CSV files that a spreadsheet can open safely and a program can read back exactly."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from bot.polls.parts.own_questions import STATA_NAME_LENGTH
from bot.reports.export.columns import Column, Dataset

# What a spreadsheet would run, and the apostrophe itself, so that the guard can be taken off.
_NEEDS_GUARD = re.compile(r"['\t\r\n]|\s*[-=+@＝＋－＠]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_TRUTH = {True: "true", False: "false"}

_CODEBOOK = [
    Column("file", "string", "The data file"),
    Column("column", "string", "The column's name"),
    Column("type", "string", "The column's type, as pandas names it"),
    Column("meaning", "string", "What the column holds"),
]


def write_csv(dataset: Dataset, folder: Path) -> None:
    """Writes NAME.csv into the folder, with the byte order mark that Excel needs."""
    names = [column.name for column in dataset.columns]
    texts = [n for n, column in enumerate(dataset.columns) if column.type in ("string", "boolean")]
    with (folder / f"{dataset.name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(guard_formula, names))
        for row in dataset.rows():
            cells = list(map(row.get, names))
            for n in texts:
                cells[n] = guard_formula(cells[n])
            writer.writerow(cells)


def guard_formula(value: object) -> object:
    """A value for a CSV cell: an apostrophe goes before text that a spreadsheet would run."""
    if isinstance(value, bool):
        return _TRUTH[value]
    if isinstance(value, str) and _NEEDS_GUARD.match(value):
        return value if _NEGATIVE_NUMBER.fullmatch(value) else f"'{value}"
    return value


def codebook(described: Sequence[Dataset]) -> Dataset:
    """codebook.csv: a row for each column of these datasets."""
    rows = [
        {"file": f"{data.name}.csv", "column": c.name, "type": c.type, "meaning": _meaning(c)}
        for data in described
        for c in data.columns
    ]
    return Dataset("codebook", _CODEBOOK, lambda: rows, len(rows))


def _meaning(column: Column) -> str:
    if len(column.name) <= STATA_NAME_LENGTH:
        return column.meaning
    return (
        f"{column.meaning}. The name is too long for Stata, which allows {STATA_NAME_LENGTH} "
        "characters: shorten it before importing"
    )
