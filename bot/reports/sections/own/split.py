"""A poll's headline, split by the answers to one of the researcher's own questions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bot.errors import shorten
from bot.polls.parts.own_questions import OwnQuestion
from bot.reports.data.requests import splitting_question
from bot.reports.document import (
    INTERVAL,
    NOTHING,
    Cell,
    Item,
    Table,
    estimate_text,
    estimated,
    in_line,
    people_text,
)
from bot.reports.sections import plots
from bot.reports.sections.contrasts import gap_interval, p_text, points_text
from bot.reports.sections.own.sample import question_text
from bot.reports.stats.groups import FEWEST, Group, for_comparing
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import SIGNIFICANT, Estimate, difference
from bot.reports.stats.measures import Measure, leading, measures_of
from bot.reports.stats.permutation import p_value


@dataclass(frozen=True)
class Split:
    """`lines` are the finding, and then each group's figure. `items` end with the table."""

    lines: Sequence[str] = ()
    items: Sequence[Item] = ()


@dataclass(frozen=True)
class _Tested:
    measure: Measure
    estimates: Sequence[Estimate | None]  # for every group
    compared: Sequence[tuple[Group, Estimate]]
    p: float | None


def split_of(analysis: Analysis) -> Split:
    """The split that the report's `by` asks for, if it asks for one."""
    study, name = analysis.study, analysis.study.by
    if name is None:
        return Split()
    if (question := splitting_question(study.poll, name)) is None:
        return Split([f"Not split by {name}: this poll has no such question."])
    if not (study.counted and (measures := measures_of(analysis, as_found=True))):
        return Split([f"Not split by {name}: there is no headline share to split."])
    groups = for_comparing(question, study.counted, study.poll.default_language)
    tests = [_test(analysis, measure, groups) for measure in leading(measures)]
    shown = min(tests, key=lambda test: test.p or 1)
    lines = [_finding(question, shown, len(tests)), *_group_lines(groups, shown)]
    return Split(
        lines, [*_chart(analysis, question, shown), _table(analysis, question, groups, tests)]
    )


def split_items(analysis: Analysis) -> Iterator[Item]:
    """The chart and the table of one poll's split."""
    yield from split_of(analysis).items


def each_polls_split(analyses: Sequence[Analysis]) -> Iterator[Item]:
    """For several polls, each of which is split and tested on its own."""
    for analysis in analyses:
        if splitting_question(analysis.study.poll, analysis.study.by):
            split = split_of(analysis)
            yield from (f"{analysis.study.name}: {split.lines[0]}", *split.items[-1:])


def _words(question: OwnQuestion) -> str:
    return question.name.replace("_", " ")


def _test(analysis: Analysis, measure: Measure, groups: Sequence[Group]) -> _Tested:
    estimates = [measure.estimate(analysis, group.records) for group in groups]
    compared = [(g, x) for g, x in zip(groups, estimates, strict=True) if x and g.is_tested]
    values = [measure.values(group.records) for group, _ in compared]
    return _Tested(measure, estimates, compared, p_value(values) if values[1:] else None)


def _finding(question: OwnQuestion, test: _Tested, tries: int) -> str:
    """`test` is the most telling of so many `tries`, which its p must allow for."""
    opening = f"{test.measure.label}, by {_words(question)}"
    if test.p is None:
        return f"{opening}: no test, since it takes two groups of {FEWEST} people or more."
    p = min(1, test.p * tries)
    verdict = "the groups differ" if p < SIGNIFICANT else "no difference is shown"
    method = f"permutation test, p {p_text(p, '= ')}"
    if tries > 1:
        method += f", allowing for {tries} tests"
    if len(test.compared) == 2:
        (one, first), (other, second) = test.compared
        values = (test.measure.values(group.records) for group in (one, other))
        gap = difference(first, second, *values)
        method = (
            f"{in_line(one.label)} against {in_line(other.label)}: "
            f"{points_text(gap.value)} points, 95% CI {gap_interval(gap)}; {method}"
        )
    return f"{opening}: {verdict} ({method})."


def _group_lines(groups: Sequence[Group], test: _Tested) -> Iterator[str]:
    for group, estimate in zip(groups, test.estimates, strict=True):
        figure = estimate_text(estimate) if estimate else NOTHING
        remark = "" if group.is_tested else ", not tested"
        people = people_text(len(group.records))
        yield f"• {in_line(shorten(group.label))}: {figure}, {people}{remark}"


def _chart(analysis: Analysis, question: OwnQuestion, test: _Tested) -> Iterator[Item]:
    chance = test.measure.chance(analysis)
    if points := [plots.Point(group.label, estimate, chance) for group, estimate in test.compared]:
        people = people_text(sum(len(group.records) for group, _ in test.compared))
        yield plots.intervals_chart(f"{test.measure.label}, by {_words(question)}", people, points)


def _table(
    analysis: Analysis, question: OwnQuestion, groups: Sequence[Group], tests: Sequence[_Tested]
) -> Table:
    counted = analysis.study.counted
    rows: list[list[Cell]] = [
        [_marked(group), len(group.records), *_cells([test.estimates[n] for test in tests])]
        for n, group in enumerate(groups)
    ]
    everyone = _cells([test.measure.estimate(analysis, counted) for test in tests])
    notes = ["People were not assigned to these groups, so a difference does not show a cause."]
    if not all(group.is_tested for group in groups):
        notes.insert(0, f"* Not tested: fewer than {FEWEST} people, or no answer.")
    return Table(
        question_text(analysis.study, question),
        ["Answer", "People", *(x for test in tests for x in (test.measure.label, INTERVAL))],
        rows,
        " ".join(notes),
        [["All", len(counted), *everyone]],
    )


def _marked(group: Group) -> str:
    return group.label if group.is_tested else f"{group.label} *"


def _cells(estimates: Sequence[Estimate | None]) -> list[Cell]:
    return [cell for estimate in estimates for cell in estimated(estimate)]
