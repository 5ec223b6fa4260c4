"""Tables across polls, after those in the appendices of Amster et al. (arXiv:2510.24872)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations
from math import floor
from typing import Any

from bot.reports.data.records import Record
from bot.reports.data.study import Study
from bot.reports.document import (
    INTERVAL,
    Cell,
    Item,
    Table,
    count_of,
    estimated,
    ideal_label,
    in_words,
)
from bot.reports.sections.across.side_by_side import levels_tables, measures_table
from bot.reports.sections.responses import count_ideals
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import pooled_share
from bot.reports.stats.tapping import level_of
from bot.survey.standing import STRAIGHT_LINED
from bot.survey.state import Outcome
from strategies.results import Share, model_title

_LISTED_IDEALS = 20
_MODEL_COMPARISON = "model_comparison"
_MEETS_THE_CHECKS = (None, STRAIGHT_LINED, Outcome.FAILED_ALERTNESS)  # as reasons for being out


def _pooled(analyses: Sequence[Analysis]) -> Sequence[Analysis]:
    """Simulated polls are pooled only with one another, and only if there is no real one."""
    return [analysis for analysis in analyses if not analysis.study.simulated] or analyses


def people_items(analyses: Sequence[Analysis]) -> Iterator[Item]:
    """The commonest ideals, and the exclusions by number of issues."""
    studies = [analysis.study for analysis in _pooled(analyses)]
    yield from _ideals(studies)
    yield from _exclusions(studies)
    if len(studies) < len(analyses):
        yield "Simulated polls are left out of the tables that pool several polls."


def _ideals(studies: Sequence[Study]) -> Iterator[Table]:
    given = count_ideals(record for study in studies for record in study.included)
    counted = count_ideals(record for study in studies for record in study.counted)
    given_sizes, counted_sizes = (Counter(map(len, x.elements())) for x in (given, counted))
    rows: list[list[Cell]] = [
        [
            *(ideal_label(ideal), len(ideal)),
            count_of(counted[ideal], counted_sizes[len(ideal)]),
            count_of(given[ideal], given_sizes[len(ideal)]),
        ]
        for ideal in sorted(given, key=lambda x: (-counted[x], -given[x], x))[:_LISTED_IDEALS]
    ]
    if rows:
        yield Table(
            "The commonest ideals across polls",
            ["Ideal", "Issues", "Of those who count", "Of all who gave one"],
            rows,
            "Percentages are of the participations with that number of issues, whatever the story. "
            f"A person counts once in each poll. Different ideals in all: {len(given):,}.",
        )


def _exclusions(studies: Sequence[Study]) -> Iterator[Table]:
    checked = [study for study in studies if not study.asks_ideal_only]
    by_size: dict[int, list[Record]] = defaultdict(list)
    for study in checked:
        by_size[study.poll.size] += (r for r in study.records if r.left_out in _MEETS_THE_CHECKS)
    if not (everyone := [record for records in by_size.values() for record in records]):
        return
    note = "Of the participations that were completed or failed. Intervals are over people."
    rules = {(x.poll.alertness.distractor, x.poll.alertness.max_failures) for x in checked}
    if len(rules) > 1:
        note += " These polls' alertness checks are not all equally strict."
    header = ["Issues", "Participations", "Failed alertness checks", INTERVAL]
    yield Table(
        "Exclusions by number of issues",
        [*header, "Same letter throughout", "Counted"],
        [_exclusions_row(f"{n} issues", by_size[n]) for n in sorted(by_size) if by_size[n]],
        note,
        [_exclusions_row("All", everyone)],
    )


def _exclusions_row(label: str, records: Sequence[Record]) -> list[Cell]:
    reasons, total = Counter(record.left_out for record in records), len(records)
    taken = Counter(record.participant for record in records)
    failed = Counter(r.participant for r in records if r.left_out == Outcome.FAILED_ALERTNESS)
    rate = pooled_share([failed[who] for who in taken], list(taken.values()))
    others = (count_of(reasons[reason], total) for reason in (STRAIGHT_LINED, None))
    return [label, total, count_of(failed.total(), total), estimated(rate)[1], *others]


def comparisons_items(analyses: Sequence[Analysis]) -> Iterator[Item]:
    """Every model_comparison poll by side and consistency, in a table for each size."""
    by_size: dict[int, list[Analysis]] = defaultdict(list)
    for analysis in _pooled(analyses):
        study = analysis.study
        if study.poll.strategy_table["name"] == _MODEL_COMPARISON and study.counted:
            by_size[study.poll.size].append(analysis)
    for size in sorted(by_size):
        sides = [
            (a.study, side, _tenths(a.study, side)) for a in by_size[size] for side in _sides(a)
        ]
        levels = range(5 if any(tenths[5] for *_, tenths in sides) else 6, 11)
        rows: list[list[Cell]] = [
            [
                f"{side.label} ({study.poll.code})",
                *(count_of(tenths[level], len(study.counted)) for level in levels),
                *(count_of(tenths.total(), len(study.counted)), len(study.counted)),
            ]
            for study, side, tenths in sides
        ]
        yield Table(
            f"Model against model by consistency, at {size} issues",
            ["Side", *(f"{10 * level}%" for level in levels), "Any level", "People in the poll"],
            rows,
            "Consistency is the share of a person's choices that follow their side, rounded down "
            "to a tenth. Shares are of all who count in that poll; the rest are evenly split.",
        )


def _sides(analysis: Analysis) -> Iterator[Share]:
    for one, other in permutations(analysis.results.models):
        yield Share(f"{model_title(one)} over {model_title(other)}", "preferred", one)


def _tenths(study: Study, side: Share) -> Counter[int]:
    scores: list[Any] = [r.scores for r in study.counted if r.scores[side.score] == side.equals]
    return Counter(floor(level_of(10 * own["consistency"])) for own in scores)


def sizes_items(analyses: Sequence[Analysis]) -> Iterator[Item]:
    """Polls that have the same strategy and parameters, and differ in size."""
    types: dict[str, list[Analysis]] = defaultdict(list)
    for analysis in sorted(_pooled(analyses), key=lambda analysis: analysis.study.poll.size):
        if analysis.study.counted and not analysis.study.asks_ideal_only:
            types[repr(sorted(analysis.study.poll.strategy_table.items()))].append(analysis)
    for sides in types.values():
        polls = [side.study.poll for side in sides]
        if len({poll.size for poll in polls}) > 1:
            names = [f"{poll.size} issues ({poll.code})" for poll in polls]
            title = f"{in_words(polls[0].strategy_table['name'])}, by number of issues"
            yield from measures_table(title, sides, names)
            yield from levels_tables(sides, [poll.code for poll in polls])
