"""The rows of a workbook's data sheets, written straight into its XML.

XlsxWriter makes the workbook and the sheets' headers. It takes ten times as long for a cell as
this does, and a large poll has millions.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from html import escape
from io import BytesIO
from itertools import chain
from operator import call
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from bot.reports.export.columns import Type

# Excel keeps 15 digits, so a longer whole number goes in as text.
_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?(e[-+][0-9]+)?")
_MAX_TEXT = 32_767  # characters in a cell
# What XML cannot hold is written as _xHHHH_, so a text that looks like that is escaped too.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_DIMENSION = re.compile(rb"<dimension [^>]*>")  # optional, and it would cover the header alone
_END = b"</sheetData>"


def rows_xml(rows: Iterable[Iterable[str]], types: Sequence[Type], rounded: int) -> Iterator[bytes]:
    """A CSV file's rows, to follow a header. `rounded` is the index of the format for decimals."""
    # Most columns have few different values.
    cells = [lru_cache(512)(partial(_cell, kind, rounded)) for kind in types]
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


def _cell(kind: Type, rounded: int, value: str) -> str:
    """By its column's type, so that people's text never becomes a formula or a link."""
    if not value:
        return "<c/>"
    if kind == "boolean":
        return f'<c t="b"><v>{value == "true":d}</v></c>'
    if kind != "string" and _NUMBER.fullmatch(value):
        return f'<c s="{rounded if kind == "Float64" else 0}"><v>{value}</v></c>'
    text = value.removeprefix("'")[:_MAX_TEXT]  # without the CSV file's guard
    text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return f'<c t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
