"""Several polls' figures in one table or chart."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace

from bot.reports.document import (
    INTERVAL,
    NOTHING,
    Cell,
    Chart,
    Item,
    Table,
    chance_text,
    count_of,
    estimated,
    percent,
)
from bot.reports.sections import plots
from bot.reports.sections.across.poll_words import told_apart
from bot.reports.sections.exclusions import lifted_rows
from bot.reports.sections.findings import finding
from bot.reports.sections.levels import levels_of
from bot.reports.sections.model_findings import is_led_by_shares
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.measures import Measure, leading, measures_of
from strategies.results import Contender, Levels

_CHARTED = 25


def point_of(analysis: Analysis, as_found: bool = True) -> plots.Point | None:
    """The one figure that stands for a poll: in a group's budget, its largest issue.

    With `as_found` it is the finding's own; otherwise like polls all give the same measure.
    """
    if as_found and analysis.study.poll.chosen_rule:
        return None  # its finding is a whole budget
    if as_found and (own := finding(analysis).point):
        return plots.Point(*own, None)
    measures, counted = leading(measures_of(analysis, as_found)), analysis.study.counted
    measure = max(measures, key=lambda x: sum(x.values(counted).values()), default=None)
    if measure is None or (estimate := measure.estimate(analysis, counted)) is None:
        return None
    return plots.Point(
        measure.label, estimate, measure.chance(analysis), len(measure.values(counted))
    )


def headlines_chart(analyses: Sequence[Analysis], as_found: bool = True) -> Iterator[Chart]:
    """A row for each of the latest polls that have a figure."""
    found = [(x, point) for x in analyses if (point := point_of(x, as_found))][-_CHARTED:]
    labels = told_apart([x for x, _ in found], [point.label for _, point in found])
    if points := [replace(x, label=label) for (_, x), label in zip(found, labels, strict=True)]:
        yield plots.intervals_chart("Each poll's main figure", "", points)


def overview_items(analyses: Sequence[Analysis]) -> Iterator[Item]:
    """Each poll's main figure in a chart and a table, and then its cautions."""
    yield from headlines_chart(analyses)
    yield headlines_table(analyses)
    for analysis in analyses:
        if cautions := finding(analysis).in_view:
            yield f"{analysis.study.name}: {' '.join(cautions)}"


def headlines_table(analyses: Sequence[Analysis], as_found: bool = True) -> Table:
    """A row for each poll, with the figure of its finding, and one with its exclusions lifted."""
    rows: list[list[Cell]] = []
    for analysis in analyses:
        rows.append(_headline_row(analysis, as_found))
        has_equals = len(leading(measures_of(analysis))) > 1  # then the row may be of any of them
        if analysis.headline and not (has_equals or is_led_by_shares(analysis.study)):
            rows += list(lifted_rows(analysis, analysis.headline))[-1:]
    header = ["Poll", "Share", INTERVAL, "Random tapping", "People"]
    return Table("Each poll's main figure", header, rows)


def _headline_row(analysis: Analysis, as_found: bool) -> list[Cell]:
    study = analysis.study
    if (point := point_of(analysis, as_found)) is None:
        return [study.name, *[NOTHING] * 3, len(study.counted)]
    shares = (*estimated(point.estimate), percent(point.chance, chance_text))
    return [f"{study.name}: {point.label}", *shares, point.people or len(study.counted)]


def are_alike(one: Analysis, other: Analysis) -> bool:
    """Whether two polls have the same strategy with the same scores."""
    names = {side.study.poll.strategy_table["name"] for side in (one, other)}
    return len(names) == 1 and set(one.study.layout.scores) == set(other.study.layout.scores)


def aligned(analyses: Sequence[Analysis]) -> Iterator[Analysis]:
    """Copies in which like polls all lead with the first one's measure, whichever side won."""
    for analysis in analyses:
        first = next(x for x in analyses if are_alike(x, analysis)).results.headlines
        own = analysis.results.headlines
        headlines = tuple(dict.fromkeys([*(share for share in first if share in own), *own]))
        side = copy(analysis)
        side.tapping = analysis.tapping  # which is then worked out once for both
        side.results = replace(analysis.results, headlines=headlines)
        side.leader = Contender("", headlines[0]) if headlines else None
        yield side


def shared_measures(sides: Sequence[Analysis]) -> list[Measure]:
    """Those that mean the same in all of these like polls."""
    own = [measures_of(side) for side in sides]
    return [measure for measure in own[0] if all(measure in some for some in own)]


def measures_table(title: str, sides: Sequence[Analysis], names: Sequence[str]) -> Iterator[Table]:
    """A column for each of these like polls."""
    if not (measures := shared_measures(sides)):
        return
    rows: list[list[Cell]] = [
        [m.label, *(x for side in sides for x in estimated(m.estimate(side, side.study.counted)))]
        for m in measures
    ]
    counts = (len(measures[0].values(side.study.counted)) for side in sides)
    footer: list[list[Cell]] = [["People in the first row"]]
    footer[0] += [cell for count in counts for cell in (count, "")]
    if any(chances := [measures[0].chance(side) for side in sides]):
        tapping = (x for chance in chances for x in (percent(chance, chance_text), ""))
        footer.append(["The first row under random tapping", *tapping])
    header = ["Measure", *(x for name in names for x in (name, INTERVAL))]
    yield Table(title, header, rows, footer=footer)


def levels_tables(sides: Sequence[Analysis], names: Sequence[str]) -> Iterator[Table]:
    """The distributions that these like polls declare."""
    for declared in sides[0].results.tables:
        if isinstance(declared, Levels) and all(
            declared.score in x.study.layout.scores for x in sides
        ):
            yield _levels(sides, names, declared)


def _levels(sides: Sequence[Analysis], names: Sequence[str], declared: Levels) -> Table:
    """As percentages, since 3/4 and 6/8 are the same level in polls of different lengths."""
    found = [{level.value: level for level in levels_of(side, declared.score)} for side in sides]
    labels = {value: level.label for levels in found for value, level in levels.items()}
    rows: list[list[Cell]] = [[labels[value]] for value in sorted(labels)]
    for side, levels in zip(sides, found, strict=True):
        for row, level in zip(rows, map(levels.get, sorted(labels)), strict=True):
            row.append(count_of(len(level.records), len(side.study.counted)) if level else "")
    header = [declared.heading, *(f"People in {name}" for name in names)]
    return Table(sides[0].study.name_issues(declared.title), header, rows)
