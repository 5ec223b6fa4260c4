"""People by the level of a score: the tables and charts of `Levels` and `Sides`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import floor, log10
from statistics import fmean
from typing import Any

from bot.reports.data.records import Record
from bot.reports.document import (
    NOTHING,
    Cell,
    Chart,
    Table,
    chance_text,
    count_of,
    number,
    people_text,
    percent,
    percent_text,
)
from bot.reports.sections import plots
from bot.reports.stats.headlines import Analysis, contribution, values_of
from bot.reports.stats.tapping import level_of
from strategies.results import Levels, Share, Sides, capitalized
from strategies.strategy import MAX_PAIRS

MAX_LEVELS = MAX_PAIRS + 1  # from no pair to all


@dataclass(frozen=True)
class Level:
    """One value of a score, the people who have it, and its odds under random tapping."""

    value: Any
    label: str
    records: list[Record]
    chance: float | None


def levels_of(analysis: Analysis, score: str, out_of: int | None = None) -> list[Level]:
    """Every level that someone reached or that random tapping can, lowest first."""
    scored = [record for record in analysis.study.counted if record.scores[score] is not None]
    chance = analysis.chance(score)
    values = {level_of(record.scores[score]) for record in scored} | set(chance)
    place, label = _scale(values, out_of)
    people: dict[Any, list[Record]] = defaultdict(list)
    for record in scored:
        people[place(level_of(record.scores[score]))].append(record)
    odds: dict[Any, float] = defaultdict(float)
    for value, share in chance.items():
        odds[place(value)] += share
    declared = (x for x in analysis.results.tables if isinstance(x, Levels) and x.score == score)
    titles = {text: title for table in declared for text, title in table.labels.items()}
    return [
        Level(
            value,
            capitalized(titles.get(value, "")) or label(value),
            people[value],
            odds[value] if chance else None,
        )
        for value in sorted(set(map(place, values)))
    ]


def _scale(values: set[Any], out_of: int | None) -> tuple[Callable[..., Any], Callable[..., str]]:
    """Where each value goes, and what that level is called. Too many values go into bins."""
    if not all(map(_is_number, values)):
        return str, str
    if out_of:
        return level_of, lambda value: f"{round(value * out_of)}/{out_of}"
    are_shares = all(0 <= v <= 1 for v in values) and any(isinstance(v, float) for v in values)
    label = (lambda v: percent_text(v).replace(".0", "")) if are_shares else "{:g}".format
    if len(values) <= MAX_LEVELS:
        return level_of, label
    width = 10.0 ** floor(log10((max(values) - min(values)) / 2))
    return lambda v: level_of(floor(round(v / width, 9)) * width), lambda v: f"{label(v)}+"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def chance_note(analysis: Analysis, *scores: str) -> str:
    """For under a table: where its figures for random tapping come from, unless they are exact."""
    if not all(map(analysis.tapping.is_exact, scores)):
        return f"Random tapping is estimated from {analysis.results.tappers:,} seeded runs."
    if analysis.tapping.straight_lining_matters:
        return "Random tapping leaves out tappers who keep to one letter."
    return ""


def levels_table(analysis: Analysis, declared: Levels) -> Table:
    """How many people have each value of a score, beside random tapping."""
    levels = levels_of(analysis, declared.score, declared.out_of)
    everyone = [record for level in levels for record in level.records]
    ordered = all(_is_number(level.value) for level in levels)
    header = [declared.heading, "People", "Random tapping"]
    if ordered:
        header.append("At least")
    total: list[Cell] = ["All", len(everyone), *[""] * (len(header) - 2)]
    return Table(
        declared.title,
        [*header, *(share.label for share in declared.within)],
        list(_level_rows(levels, ordered, declared.within)),
        chance_note(analysis, declared.score),
        [[*total, *means(declared.within, everyone)]],
    )


def _level_rows(
    levels: Sequence[Level], ordered: bool, within: Sequence[Share]
) -> Iterator[list[Cell]]:
    total = remaining = sum(len(level.records) for level in levels)
    for level in levels:
        people = len(level.records)
        share, chance = count_of(people, total), percent(level.chance, chance_text)
        at_least = [count_of(remaining, total)] if ordered else []
        yield [level.label, share, chance, *at_least, *means(within, level.records)]
        remaining -= people


def means(shares: Sequence[Share], records: Sequence[Record]) -> list[Cell]:
    """A cell for each share, with its mean among these people."""
    values = (values_of(share, records).values() for share in shares)
    return [percent(fmean(some) if some else None) for some in values]


def sides_table(analysis: Analysis, declared: Sides) -> Table:
    """A table of levels with a column for each side, and under it each side's mean of a tag."""
    table = levels_table(analysis, Levels(declared.title, declared.score, declared.sides))
    if not (tag := declared.mean_tag):
        return table
    row: list[Cell] = [f"Mean {tag}", *[""] * (len(table.header) - len(declared.sides) - 1)]
    for side in declared.sides:
        on_side = (x for x in analysis.study.counted if contribution(side, x.scores[side.score]))
        values = [float(choice.tags[tag]) for record in on_side for choice in record.choices]
        row.append(number(fmean(values), 3) if values else NOTHING)
    return replace(table, footer=[*table.footer, row])


def levels_chart(analysis: Analysis, declared: Levels | Sides) -> Chart:
    """The chart that goes with `levels_table` or `sides_table`."""
    out_of = declared.out_of if isinstance(declared, Levels) else None
    study, levels = analysis.study, levels_of(analysis, declared.score, out_of)
    people = [len(level.records) for level in levels]
    draw = partial(
        plots.distribution,
        labels=[level.label for level in levels],
        people=people,
        chance=[level.chance for level in levels],
        axis=study.name_issues(analysis.results.meanings.get(declared.score, declared.score)),
        ordered=all(_is_number(level.value) for level in levels),
    )
    return Chart(study.name_issues(declared.title), people_text(sum(people)), draw)
