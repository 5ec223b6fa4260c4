"""The rows of a workbook's data sheets, written straight into its XML.

XlsxWriter makes the workbook and the sheets' headers. It takes ten times as long for a cell as
this does, and a large poll has millions.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from html import escape
from io import BytesIO
from itertools import chain
from operator import call
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

_MAX_EXACT = 10**15  # Excel keeps 15 digits, so a longer number goes in as text
_MAX_TEXT = 32_767  # characters in a cell
# What XML cannot hold is written as _xHHHH_, so a text that looks like that is escaped too.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_DIMENSION = re.compile(rb"<dimension [^>]*>")  # optional, and it would cover the header alone
_END = b"</sheetData>"


def rows_xml(rows: Iterable[Iterable[Any]], styles: Sequence[int]) -> Iterator[bytes]:
    """The rows that follow a header. `styles` has the index of each column's format for numbers."""
    # Most columns have few different values.
    cells: list[Callable[[Any], str]] = [
        lru_cache(512, typed=True)(partial(_cell, style)) for style in styles
    ]
    for number, row in enumerate(rows, 2):
        yield f'<row r="{number}">{"".join(map(call, cells, row))}</row>'.encode()


def write_with_rows(book: bytes, rows: Mapping[int, Iterable[bytes]], target: Path) -> None:
    """Save a workbook with more rows in some sheets, which are numbered from 1."""
    by_name = {f"xl/worksheets/sheet{number}.xml": more for number, more in rows.items()}
    with (
        ZipFile(BytesIO(book)) as source,
        ZipFile(target, "w", ZIP_DEFLATED, compresslevel=2) as out,
    ):
        for name in source.namelist():
            with out.open(name, "w") as part:
                if name not in by_name:
                    part.write(source.read(name))
                    continue
                start, _, end = _DIMENSION.sub(b"", source.read(name)).partition(_END)
                part.writelines(chain([start], by_name[name], [_END, end]))


def _cell(style: int, value: Any) -> str:
    """By type, so that people's text never becomes a formula or a link."""
    if value is None:
        return "<c/>"
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, int | float) and abs(value) < _MAX_EXACT:
        return f'<c s="{style}"><v>{value}</v></c>'
    text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value)[:_MAX_TEXT])
    return f'<c t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
