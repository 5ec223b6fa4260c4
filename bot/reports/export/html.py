"""The report as one HTML file that needs nothing else.

It opens with the findings and the first chart. Everything else is folded.
"""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from bot.reports.document import INTERVAL, NOTHING, Cell, Document, Figures, Table
from bot.reports.export.images import WIDTH, Picture

MAX_GRIDS = 300

# For a table's least width, in pixels. Generous, since the reader's font is unknown.
_CHARACTER, _SMALL_CHARACTER, _PADDING = 8.2, 7.0, 8
_TEXT_LINES, _WIDEST_TEXT = 4, 24  # a longer text widens its column, up to so many characters

_TEMPLATES = Environment(
    loader=PackageLoader("bot.reports.export"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class _Shown:
    """A cell on the page: a figure, and in small type its count and its interval."""

    text: str
    small: Sequence[str] = ()


@dataclass(frozen=True)
class _Column:
    heading: _Shown
    cells: Sequence[_Shown]  # the footer's too
    is_text: bool

    @property
    def least_width(self) -> float:
        texts = [cell.text for cell in self.cells]
        unbroken = " ".join(texts).split() if self.is_text else texts
        longest = max(map(len, unbroken), default=0)
        characters = max([longest, *(min(len(x) / _TEXT_LINES, _WIDEST_TEXT) for x in texts)])
        small = [*self.heading.text.split(), *(part for x in self.cells for part in x.small)]
        return _PADDING + max(
            [characters * _CHARACTER, *(len(x) * _SMALL_CHARACTER for x in small)]
        )


def write_page(
    document: Document, pictures: Sequence[Picture], provenance: str, target: Path
) -> None:
    """Writes the report as one page: its first chart open, the rest folded."""
    opening = next(document.charts, None)
    folded = [
        (x.title, [item for item in x.items if item is not opening]) for x in document.sections
    ]
    by_chart = dict(zip(map(id, document.charts), pictures, strict=True))
    numbers = {id(table): number for number, table in enumerate(document.tables, 1)}
    page = _TEMPLATES.get_template("report.html").render(
        document=document,
        opening=opening,
        folded=[(title, items) for title, items in folded if items],
        provenance=provenance,
        mentions_tapping=any("Random tapping" in table.header for table in document.tables),
        has_intervals=any(INTERVAL in table.header for table in document.tables),
        max_grids=MAX_GRIDS,
        kind=lambda item: type(item).__name__,
        number=lambda table: numbers[id(table)],
        columns_of=_columns,
        shape=lambda chart: f"{WIDTH} / {by_chart[id(chart)].height:.2f}",
        picture=lambda chart: b64encode(by_chart[id(chart)].svg.read_bytes()).decode(),
    )
    target.write_text(page, encoding="utf-8")


def _columns(table: Table) -> list[_Column]:
    """An interval joins the figure before it, so that no screen shows one without the other."""
    columns: list[_Column] = []
    for n, (heading, *cells) in enumerate(
        zip(table.header, *table.rows, *table.footer, strict=True)
    ):
        if heading == INTERVAL and columns:
            figures = columns.pop()
            joined = list(map(_with_interval, figures.cells, cells))
            columns.append(_Column(_with_interval(figures.heading, INTERVAL), joined, False))
        else:
            columns.append(
                _Column(_Shown(str(heading)), list(map(_shown, cells)), table.is_text(n))
            )
    return columns


def _shown(cell: Cell) -> _Shown:
    if isinstance(cell, Figures):
        figure, bracket, count = cell.text.partition(" (")
        return _Shown(figure, [f"({count}"] if bracket else [])
    return _Shown(f"{cell:,}" if isinstance(cell, int) else cell)


def _with_interval(figure: _Shown, interval: Cell) -> _Shown:
    return (
        figure if interval in ("", NOTHING) else _Shown(figure.text, [*figure.small, str(interval)])
    )
