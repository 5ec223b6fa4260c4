"""The report of a poll that decides one budget. A group's own vote gets no word of research."""

from collections import Counter
from collections.abc import Iterable

from bot.markup import Bold
from bot.reports.data.records import EXCLUDED
from bot.reports.data.study import Study
from bot.reports.data.watcher import Folded
from bot.reports.document import Cell, Document, Item, Summary, Table
from bot.reports.sections.contents import Kind, sections_of
from bot.reports.sections.decision import decision_lines, other_rules_lines
from bot.reports.sections.edits import edits_note
from bot.reports.sections.findings import finding
from bot.reports.sections.group_budget import budget_items
from bot.reports.sections.own.split import split_of
from bot.reports.sections.participants import omission_notes, simulation_warning, warning_lines
from bot.reports.stats.headlines import Analysis
from bot.survey.state import Outcome

_NO_VOTE: dict[str, str] = {
    Outcome.IN_PROGRESS: "Did not finish",
    Outcome.DECLINED: "Chose not to vote",
    Outcome.SCREENED_OUT: "Were not eligible",
    Outcome.QUOTA_FULL: "Came when the vote was full",
    Outcome.BLOCKED: "Were blocked",
    EXCLUDED: "Had their vote set aside",
}


def vote_document(analysis: Analysis) -> Document:
    """The page of a group's decision: its budget, and the rest folded."""
    study, found = analysis.study, finding(analysis)
    own: dict[str, Iterable[Item]] = {
        "The decision": budget_items(analysis),
        "Who voted": [_turnout(study)],
    }
    sections = sections_of(Kind.VOTE, [analysis], own)
    findings = [found.answer, *found.evidence, *found.in_view, *_notes(study)]
    warning = simulation_warning([study])
    return Document(study.poll.title(), "", study.poll.code, warning, findings, sections)


def vote_summary(analysis: Analysis, rule: str) -> Summary:
    """The chat's message: the budget by `rule`, with the other rules folded."""
    study, found = analysis.study, finding(analysis)
    heading: list[str] = [Bold(f"📊 {study.poll.title()}")]
    without_vote = [f"{reason}: {people:,}." for reason, people in _without_vote(study).items()]
    if not study.counted:
        return [heading, warning_lines([study]), [found.answer, *without_vote, *_notes(study)]]
    return [
        heading,
        warning_lines([study]),
        decision_lines(study, rule),
        [*found.evidence, *_notes(study)],
        [f"⚠ {caution}" for caution in found.in_view],
        list(split_of(analysis).lines),
        Folded([*other_rules_lines(study, rule), *without_vote]),
    ]


def _notes(study: Study) -> list[str]:
    return [*omission_notes(study), *filter(None, [edits_note(study.edits)])]


def _without_vote(study: Study) -> dict[str, int]:
    reasons = Counter(record.left_out for record in study.records)
    return {words: reasons[reason] for reason, words in _NO_VOTE.items() if reasons[reason]}


def _turnout(study: Study) -> Table:
    counts = {"Voted": len(study.counted), **_without_vote(study)}
    rows = [list[Cell](row) for row in counts.items()]
    return Table("Those who opened the link", ["Who", "People"], rows)
