"""The report of a poll that decides one budget. A group's own vote gets no word of research."""

from collections import Counter
from collections.abc import Iterable

from bot.markup import Bold
from bot.reports.data.study import Study
from bot.reports.data.watcher import ToForward
from bot.reports.document import Cell, Document, Item, Summary, Table
from bot.reports.sections.announcement import Announcement
from bot.reports.sections.contents import Kind, sections_of
from bot.reports.sections.edits import edits_note
from bot.reports.sections.findings import finding
from bot.reports.sections.group_budget import budget_items
from bot.reports.sections.own.split import split_of
from bot.reports.sections.participants import omission_notes, simulation_warning, warning_lines
from bot.reports.stats.headlines import Analysis
from bot.survey.standing import REASONS

_KEEP = (
    "Forward the message and the picture above. Keep this archive to yourself: it is the vote's "
    "record, and holds every ballot. Its report.html shows how to check the result."
)
_NOT_FINAL = " To make the result final, send /close {code} final and ask for the report again."


def vote_document(analysis: Analysis) -> Document:
    """The page of a group's decision: its budget, and the rest folded."""
    study, found = analysis.study, finding(analysis)
    own: dict[str, Iterable[Item]] = {
        "The decision": budget_items(analysis),
        "Who voted": [_turnout(study)],
    }
    sections = sections_of(Kind.VOTE, [analysis], own)
    findings = [found.answer, *found.evidence, *found.in_view, *_notes(study)]
    findings += split_of(analysis).lines[:1]
    warning = simulation_warning([study])
    return Document(study.poll.title(), "", study.poll.code, warning, findings, sections)


def vote_summary(analysis: Analysis, rule: str) -> Summary:
    """The members' message. Without a result of the whole vote, one for the secretary alone."""
    study = analysis.study
    if study.group_budgets and not study.among:
        blocks = [warning_lines([study]), *Announcement(study, rule).blocks()]
        caption = _KEEP if study.final else _KEEP + _NOT_FINAL.format(code=study.poll.code)
        return ToForward(blocks, study.poll.default_language, caption)
    found = finding(analysis)
    without_vote = [f"{reason}: {people:,}." for reason, people in _without_vote(study).items()]
    return [
        [Bold(f"📊 {study.poll.title()}")],
        warning_lines([study]),
        [found.answer, *found.evidence, *without_vote, *_notes(study)],
    ]


def _notes(study: Study) -> list[str]:
    return [*omission_notes(study), *filter(None, [edits_note(study.edits)])]


def _without_vote(study: Study) -> dict[str, int]:
    reasons = Counter(record.left_out for record in study.records)
    return {why.in_vote: reasons[x] for x, why in REASONS.items() if reasons[x]}


def _turnout(study: Study) -> Table:
    counts = {"Voted": len(study.counted), **_without_vote(study)}
    rows = [list[Cell](row) for row in counts.items()]
    return Table("Those who opened the link", ["Who", "People"], rows)
