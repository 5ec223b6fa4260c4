"""Streams data rows into a workbook's sheets. XlsxWriter takes ten times as long over each cell."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import IO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from bot.reports.columns import Dataset

MAX_ROWS = 1_048_575  # what Excel takes below a header
_MAX_CHARACTERS = 32_767
_MAX_EXACT = 10**15  # Excel keeps 15 digits
# What XML cannot hold, and an underscore that would read as the start of such an escape.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_BATCH = 500

Part = tuple[Dataset, int, int]  # the rows to skip, and the most to take


def fill_sheets(outline: IO[bytes], sheets: Mapping[int, Part], target: Path) -> None:
    """Copy a workbook, adding rows below the header of the sheets with these numbers."""
    parts = {f"xl/worksheets/sheet{number}.xml": part for number, part in sheets.items()}
    with ZipFile(outline) as source, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=3) as book:
        for name in source.namelist():
            with book.open(name, "w") as file:
                content = source.read(name)
                file.writelines(_filled(content, *parts[name]) if name in parts else [content])


def _filled(sheet: bytes, dataset: Dataset, skip: int, most: int) -> Iterator[bytes]:
    head, end, tail = sheet.partition(b"</sheetData>")
    last_row = b"%d" % (min(most, dataset.size - skip) + 1)
    yield re.sub(rb'(?<=<dimension ref="A1:)([A-Z]+)1', rb"\g<1>" + last_row, head)
    names = [column.name for column in dataset.columns]
    rows = (
        f'<row r="{number}">{"".join(map(_cell, map(row.get, names)))}</row>'
        for number, row in enumerate(islice(dataset.rows(), skip, skip + most), 2)
    )
    while batch := "".join(islice(rows, _BATCH)):
        yield batch.encode()
    yield end + tail


@lru_cache(maxsize=4096, typed=True)
def _cell(value: str | float | None) -> str:
    if value is None:
        return "<c/>"
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if not isinstance(value, str) and math.isfinite(value) and abs(value) < _MAX_EXACT:
        return f"<c><v>{value}</v></c>"
    text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value)[:_MAX_CHARACTERS])
    return f'<c t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
