"""Shares of answers by row and column: the tables and charts of `Breakdown`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from bot.reports.data.study import Study
from bot.reports.document import (
    INTERVAL,
    Cell,
    Chart,
    Table,
    chance_text,
    count_of,
    estimated,
    people_text,
    percent,
)
from bot.reports.sections import plots
from bot.reports.stats.inference import Estimate, pooled_share
from strategies.questions import Tag
from strategies.results import Breakdown

_CHARTED_ROWS = range(3, 16)  # two numbers need no picture


class _Tally:
    """One row's answers, each a hit or not, by person and by column."""

    def __init__(self) -> None:
        self.by_person: dict[int, list[bool]] = defaultdict(list)
        self.by_column: dict[Tag, list[bool]] = defaultdict(list)

    def add(self, person: int, column: Tag | None, hit: bool) -> None:
        self.by_person[person].append(hit)
        if column is not None:
            self.by_column[column].append(hit)

    def estimate(self) -> Estimate | None:
        totals = [len(hits) for hits in self.by_person.values()]
        return pooled_share([sum(hits) for hits in self.by_person.values()], totals)

    def cells(self, columns: Sequence[Tag]) -> list[Cell]:
        overall = [hit for hits in self.by_person.values() for hit in hits]
        groups = [*(self.by_column[column] for column in columns), overall]
        shares = [count_of(sum(hits), len(hits), show_total=True) for hits in groups]
        return [*shares, estimated(self.estimate())[1]]


def breakdown_items(study: Study, declared: Breakdown) -> Iterator[Table | Chart]:
    """The table of a breakdown that a strategy declares, and its chart if it has one."""
    lines, total = _count(study, declared)
    if declared.chart and len(lines) in _CHARTED_ROWS:
        yield _chart(study, declared, lines)
    columns = declared.columns or sorted(total.by_column)
    header = [declared.heading, *map(_label, columns), "All" if columns else "Share", INTERVAL]
    if declared.chance is not None:
        header.append("Random tapping")

    def row(label: str, line: _Tally, key: Tag | None) -> list[Cell]:
        cells = [label, *line.cells(columns)]
        if declared.chance is not None:
            cells.append(percent(_chance(declared, key), chance_text))
        return cells

    rows = [row(_label(key), line, key) for key, line in lines.items()]
    footer = [row("All", total, None)] if declared.total else []
    yield Table(declared.title, header, rows, footer=footer)


def _count(study: Study, declared: Breakdown) -> tuple[dict[Tag, _Tally], _Tally]:
    lines: dict[Tag, _Tally] = defaultdict(_Tally)
    total = _Tally()
    for person, record in enumerate(study.counted):
        for row, hit, column in declared.marks(record.choices):
            lines[row].add(person, column, bool(hit))
            total.add(person, column, bool(hit))
    return {row: lines[row] for row in sorted(lines)}, total


def _chart(study: Study, declared: Breakdown, lines: Mapping[Tag, _Tally]) -> Chart:
    points = [
        plots.Point(study.name_issues(_label(row)), estimate, _chance(declared, row))
        for row, line in lines.items()
        if (estimate := line.estimate())
    ]
    title, axis = study.name_issues(declared.title), study.name_issues(declared.heading)
    return plots.intervals_chart(title, people_text(len(study.counted)), points, axis)


def _chance(declared: Breakdown, row: Tag | None) -> float | None:
    if isinstance(declared.chance, Mapping):
        return None if row is None else declared.chance.get(row)
    return declared.chance


def _label(key: Tag) -> str:
    return f"{key:g}" if isinstance(key, float) else str(key)
