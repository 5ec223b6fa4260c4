"""How people answered: their ideals, how fast they were, and which letter they chose."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean, median

from bot.reports.data.elsewhere import SheetStudy
from bot.reports.data.pace import in_minutes
from bot.reports.data.records import Record
from bot.reports.data.study import Study
from bot.reports.document import (
    Cell,
    Item,
    Table,
    estimate_text,
    ideal_label,
    in_line,
    number,
    people_text,
    round_text,
)
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import pooled_share

Ideal = tuple[float, ...]  # whole numbers, except in an exact poll

_COMMONEST = 3


def responses_items(analysis: Analysis) -> Iterator[Item]:
    """Of those who count: a table of their ideals, and a line each on times and side bias."""
    if counted := analysis.study.counted:
        yield _ideals(analysis.study)
        yield from _times(counted)
        yield from _side_bias(counted, is_ours=not isinstance(analysis.study, SheetStudy))


def count_ideals(records: Iterable[Record]) -> Counter[Ideal]:
    """How many gave each ideal, to one decimal. Sorted, or a tie would tell who came first."""
    ideals = (record.state.ideal for record in records if record.state.ideal)
    return Counter(sorted(tuple(round(share, 1) for share in ideal) for ideal in ideals))


def _ideals(study: Study) -> Table:
    by_issue = zip(
        *(record.state.ideal for record in study.counted if record.state.ideal), strict=True
    )
    rows: list[list[Cell]] = [
        [in_line(name), *(number(figure(shares)) for figure in (fmean, median, min, max))]
        for name, shares in zip(study.poll.issue_names(), by_issue, strict=False)
    ]
    commonest = [
        f"{ideal_label(ideal)} ({people_text(people)})"
        for ideal, people in count_ideals(study.counted).most_common(_COMMONEST)
        if people > 1
    ]
    note = f"The commonest ideals: {'; '.join(commonest)}." if commonest else ""
    header = ["Issue", "Mean", "Median", "Least", "Most"]
    return Table("The ideals of those who count, in percent", header, rows, note)


def _times(counted: Sequence[Record]) -> Iterator[str]:
    seconds = [x for record in counted for x in record.seconds if x is not None]
    durations = [record.duration for record in counted if record.duration is not None]
    if seconds and durations:
        yield (
            f"The median time was {median(seconds):.1f} s for a question, and "
            f"{in_minutes(median(durations))} for the whole poll."
        )
    if too_fast := sum(record.too_fast for record in counted):
        yield f"Counted, though too fast to have read the questions: {people_text(too_fast)}."


def _side_bias(counted: Sequence[Record], is_ours: bool) -> Iterator[str]:
    if even := [1 / len(choice.ranking) for record in counted for choice in record.choices]:
        hits = [record.letters.count("A") for record in counted]
        found = pooled_share(hits, [len(record.letters) for record in counted])
        assert found
        shuffled = "Options are shuffled, so" if is_ours else "If the options were shuffled, then"
        yield (
            f"Option A came first in {estimate_text(found)} of the answers. {shuffled} "
            f"without side bias that would be {round_text(fmean(even))}."
        )
