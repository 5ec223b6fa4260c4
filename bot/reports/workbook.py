"""The workbook: the result tables, then a sheet for each data file."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from bot.reports.columns import Dataset
from bot.reports.document import NOTHING, Cell, Document, Figures, Fractional, Table
from bot.reports.sheet_rows import MAX_ROWS, fill_sheets


def write_workbook(
    document: Document, data: Sequence[Dataset], made: str, target: Path, max_rows: int = MAX_ROWS
) -> None:
    outline = BytesIO()
    with Workbook(outline, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        _Results(book).write(document, made)
        sheets = {
            _add_data_sheet(book, dataset, part): (dataset, part * max_rows, max_rows)
            for dataset in data
            for part in range(max(1, -(-dataset.size // max_rows)))
        }
    fill_sheets(outline, sheets, target)


def _add_data_sheet(book: Any, dataset: Dataset, part: int) -> int:
    """A sheet with only its header. Returns its number."""
    sheet = book.add_worksheet(f"{dataset.name} {part + 1}" if part else dataset.name)
    bold = book.add_format({"bold": True, "bottom": 1})
    for n, column in enumerate(dataset.columns):
        sheet.write_string(0, n, column.name, bold)
        sheet.set_column(n, n, max(len(column.name) + 2, 21 if column.type == "string" else 0))
    sheet.freeze_panes(1, 1)
    return len(book.worksheets())


class _Results:
    def __init__(self, book: Any) -> None:
        self._sheet = book.add_worksheet("results")
        self._sheet.set_column(0, 0, 46)
        self._sheet.set_column(1, 60, 14)
        self._bold = book.add_format({"bold": True})
        self._header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        self._percent = book.add_format({"num_format": "0.0%"})
        self._row = 0

    def write(self, document: Document, made: str) -> None:
        self._line([f"{document.source}: {document.title}"], self._bold)
        for text in filter(None, (document.warning, document.subtitle, *document.findings, made)):
            self._line([text])
        tables = (item for item in document.items if isinstance(item, Table))
        for number, table in enumerate(tables, 1):
            self._row += 1
            self._line([f"Table {number}. {table.title}"], self._bold)
            header, *rows = _in_numbers(table)
            self._line(header, self._header)
            for row in (*rows, *[[table.note]] * bool(table.note)):
                self._line(row)

    def _line(self, values: Sequence[str | float], look: Any = None) -> None:
        for n, value in enumerate(values):
            if not isinstance(value, str):
                is_share = isinstance(value, Fractional)
                self._sheet.write_number(self._row, n, value, self._percent if is_share else None)
            elif value not in ("", NOTHING):
                self._sheet.write_string(self._row, n, value, look)
        self._row += 1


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
