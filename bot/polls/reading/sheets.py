"""Sheets, read as people save them from a spreadsheet, or paste their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from bot.errors import Problem, shorten
from bot.polls.parts.texts import without_marks
from bot.polls.reading.decoding import check_format, decode

_SEPARATORS = "\t;|,"  # the comma comes last, since it may be a decimal one
_SAMPLED_LINES = 200
_MINUS = re.compile("[−‐-—]")
# A spreadsheet puts an apostrophe before what it should not take for a formula: '+10
_NUMBER = re.compile(r"'?%?([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d\d?)?)\s*[%٪]?")


@dataclass(frozen=True)
class Row:
    """A row that is not empty, under the number that a spreadsheet shows beside it."""

    number: int
    cells: tuple[str, ...]

    def problem(self, cause: str) -> Problem:
        """The error that names this row."""
        return Problem(f"Row {self.number}: {cause}")


def sheet_text(content: bytes) -> str:
    """A saved sheet's text. Raises Problem."""
    check_format(content, "Save the sheet as CSV.")
    return without_marks(decode(content, fallback="cp1252"))  # Excel's plain CSV on Windows


def read_rows(content: bytes, max_bytes: int) -> list[Row]:
    """Every row that holds something, without its empty cells at the end. Raises Problem."""
    if len(content) > max_bytes:
        raise Problem(f"The sheet is too large. It may have at most {max_bytes // 1000:,} kB.")
    text = sheet_text(content)
    lines = io.StringIO(text)
    rows, number = [], 0
    try:
        read = csv.reader(lines, delimiter=_separator(text), skipinitialspace=True, strict=True)
        for number, written in enumerate(read, 1):
            cells = [cell.strip() for cell in written]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(number, tuple(cells)))
    except csv.Error:
        raise Problem(f"Row {number + 1}: a quote (\") is not closed at its cell's end.") from None
    return rows


def under_header(rows: Sequence[Row], needed: Sequence[str]) -> list[tuple[Row, dict[str, str]]]:
    """The rows below the header, each with its cells by column. Raises Problem.

    The header is the first row that names every needed column. What is above it is a title.
    """
    if not rows:
        raise Problem("The sheet is empty.")
    header = min(rows, key=lambda row: len(set(needed) - set(map(column_name, row.cells))))
    columns = [column_name(cell) for cell in header.cells]
    if missing := [name for name in needed if name not in columns]:
        raise header.problem(f"the header lacks {', '.join(missing)}. Name the columns so.")
    if twice := [name for name, count in Counter(columns).items() if name and count > 1]:
        raise header.problem(f"the column {shorten(twice[0])} is there twice. Keep one.")
    below = [row for row in rows if row.number > header.number]
    for row in below:
        if len(row.cells) > len(columns):
            raise row.problem(
                f"it has {len(row.cells)} cells, and the header has {len(columns)}. "
                "Name every column, and put quotes around a cell that holds a comma."
            )
    return [(row, dict(zip_longest(columns, row.cells, fillvalue=""))) for row in below]


def column_name(cell: str) -> str:
    """A header's cell as our exports write it: "Ideal 1 (%)" is ideal_1."""
    return "_".join(re.findall(r"[^\W_]+", cell.lower()))


def read_number(cell: str) -> float | None:
    """The number in a cell, with a decimal point or comma. 40% is 40. None if there is none."""
    found = _NUMBER.fullmatch(_MINUS.sub("-", cell.strip()))
    return float(found[1].replace(",", ".")) if found else None


def _separator(text: str) -> str:
    """The mark that cuts most of the first lines into the same number of cells."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in text.split("\n")[:_SAMPLED_LINES]]

    def agreeing_lines(mark: str) -> int:
        counts = Counter(line.count(mark) for line in lines if mark in line)
        return max(counts.values(), default=0)

    return max(_SEPARATORS, key=agreeing_lines)
