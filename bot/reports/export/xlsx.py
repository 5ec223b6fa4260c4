"""The workbook: the result tables, then a sheet for each data file."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import islice
from math import ceil
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from bot.reports.document import NOTHING, Cell, Document, Figures, Fractional, Table
from bot.reports.export.columns import Column, Dataset
from bot.reports.scratch import scratch_folder

MAX_ROWS = 1_048_575  # what Excel takes below a header
_MAX_EXACT = 10**15  # Excel keeps 15 digits, so a longer number goes in as text
_DECIMALS = "#,##0.00#"  # only what is shown: a cell keeps the whole value
_BOLD = 1.15  # the width of a bold letter, in digits
_WIDE_COLUMNS = {"column": 34, "meaning": 110, "text": 110}
_LABEL_WIDTH, _FIGURE_WIDTH = 52, 15  # of the results' columns, in digits
_TEXT_COLUMNS = 5  # that a sentence runs across
_LINE_HEIGHT = 15  # points


def write_workbook(
    document: Document, data: Sequence[Dataset], provenance: str, target: Path
) -> None:
    """Write the results and the datasets as one Excel workbook."""
    with scratch_folder(target.parent) as scratch:
        # With constant_memory, each finished row goes to a file in tmpdir.
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        try:
            with Workbook(target, options | {"nan_inf_to_errors": True}) as book:
                # The day alone, since a public archive holds no time of day.
                today = datetime.now(UTC).replace(hour=0, minute=0, second=0)
                book.set_properties({"created": today})
                _Results(book).write(document, provenance)
                for dataset in data:
                    _write_dataset(book, dataset)
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, as from any other file


def _write_dataset(book: Any, dataset: Dataset) -> None:
    names, rows = [column.name for column in dataset.columns], iter(dataset.rows())
    for part in range(max(1, ceil(dataset.size / MAX_ROWS))):
        sheet = book.add_worksheet(f"{dataset.name} {part + 1}" if part else dataset.name)
        bold = book.add_format({"bold": True, "bottom": 1})
        rounded = book.add_format({"num_format": _DECIMALS})
        for n, column in enumerate(dataset.columns):
            sheet.set_column(n, n, _width(column), rounded if column.type == "Float64" else None)
            sheet.write_string(0, n, column.name, bold)
        sheet.freeze_panes(1, 1)
        for number, row in enumerate(islice(rows, MAX_ROWS), 1):
            _write_row(sheet, number, map(row.get, names))


def _width(column: Column) -> float:
    """In digits: enough for the bold name, and for the column's usual values."""
    usual = _WIDE_COLUMNS.get(column.name) or (21 if column.type == "string" else 11)
    return max(len(column.name) * _BOLD + 2, usual)


def _write_row(sheet: Any, row: int, values: Iterable[Any]) -> None:
    """By type, since XlsxWriter's own `write` would make formulas and links of people's text."""
    for column, value in enumerate(values):
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float) and abs(value) < _MAX_EXACT:
            sheet.write_number(row, column, value)
        elif value is not None:
            sheet.write_string(row, column, str(value))


class _Results:
    """The first sheet. Rows get a height, since not every program fits a row to its text."""

    def __init__(self, book: Any) -> None:
        self._sheet = book.add_worksheet("results")
        self._sheet.set_column(0, 0, _LABEL_WIDTH)
        self._sheet.set_column(1, 60, _FIGURE_WIDTH)
        wrapped, header = {"text_wrap": True, "valign": "top"}, {"bold": True, "bottom": 1}
        self._text, self._bold = book.add_format(wrapped), book.add_format(wrapped | {"bold": True})
        self._header = book.add_format(header | {"text_wrap": True})
        self._right_header = book.add_format(header | {"text_wrap": True, "align": "right"})
        self._percent, self._count, self._small, self._large = (
            book.add_format({"num_format": shown, "valign": "top"})
            for shown in ("0.0%", "#,##0", "0.000", "#,##0.0#")
        )
        self._row = 0

    def write(self, document: Document, provenance: str) -> None:
        """The findings, then every table."""
        self._paragraph(f"{document.source}: {document.title}", self._bold)
        opening = (document.warning, document.subtitle, *document.findings, *document.details)
        for text in filter(None, (*opening, provenance)):
            self._paragraph(text, self._text)
        for number, table in enumerate(document.tables, 1):
            self._row += 1
            self._paragraph(f"Table {number}. {table.title}", self._bold)
            header, *rows = _in_numbers(table)
            columns = zip(header, *rows, strict=True)
            are_texts = [all(isinstance(cell, str) for cell in cells) for cells in columns]
            self._line(header, [self._header if x else self._right_header for x in are_texts])
            for row in rows:
                self._line(row, [self._text] * len(row))
            if table.note:
                self._paragraph(table.note, self._text)

    def _paragraph(self, text: str, look: Any) -> None:
        width = _LABEL_WIDTH + (_TEXT_COLUMNS - 1) * _FIGURE_WIDTH
        self._sheet.set_row(self._row, _height(text, width))
        self._sheet.merge_range(self._row, 0, self._row, _TEXT_COLUMNS - 1, "", look)
        self._sheet.write_string(self._row, 0, text, look)
        self._row += 1

    def _line(self, values: Sequence[str | float], looks: Sequence[Any]) -> None:
        texts = ((n, value) for n, value in enumerate(values) if isinstance(value, str))
        heights = [_height(text, _FIGURE_WIDTH if n else _LABEL_WIDTH) for n, text in texts]
        self._sheet.set_row(self._row, max(heights, default=_LINE_HEIGHT))
        for n, (value, look) in enumerate(zip(values, looks, strict=True)):
            if not isinstance(value, str):
                self._sheet.write_number(self._row, n, value, self._rounded(value))
            elif value not in ("", NOTHING):
                self._sheet.write_string(self._row, n, value, look)
        self._row += 1

    def _rounded(self, value: float) -> Any:
        """The format in which a number is shown."""
        if isinstance(value, Fractional):
            return self._percent
        if value % 1 == 0:
            return self._count
        return self._small if abs(value) < 1 else self._large


def _height(text: str, width: int) -> int:
    """The points that a text takes in a cell so many digits wide."""
    return _LINE_HEIGHT * max(1, len(textwrap.wrap(text, int(width / _BOLD))))


def _in_numbers(table: Table) -> list[Sequence[str | float]]:
    """A cell such as "21.9% (7)" becomes a column per number, so that sums and charts work."""
    columns = zip(table.header, *table.rows, *table.footer, strict=True)
    return list(
        zip(*(part for name, *cells in columns for part in _parts(name, cells)), strict=True)
    )


def _parts(name: Cell, cells: Sequence[Cell]) -> Iterator[list[str | float]]:
    suffixes = next((list(cell.numbers) for cell in cells if isinstance(cell, Figures)), [""])
    for suffix in suffixes:
        values = (c.numbers.get(suffix, "") if isinstance(c, Figures) else c for c in cells)
        yield [f"{name} {suffix}".strip(), *values]
