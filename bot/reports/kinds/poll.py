"""The report of one poll."""

from bot.markup import Bold, Italic
from bot.reports.data.watcher import Folded
from bot.reports.document import Document, Finding, Summary
from bot.reports.kinds.vote import vote_document, vote_summary
from bot.reports.sections.contents import Kind, sections_of
from bot.reports.sections.edits import edits_note
from bot.reports.sections.exclusions import WITH_FAILED, failures_sentence
from bot.reports.sections.findings import finding
from bot.reports.sections.formulas import afterwards_lines
from bot.reports.sections.group_budget import budget_lines
from bot.reports.sections.own.split import split_of
from bot.reports.sections.paper import paper_lines
from bot.reports.sections.participants import (
    head_count,
    moved_lines,
    omission_notes,
    simulation_warning,
    warning_lines,
)
from bot.reports.stats.headlines import Analysis


def poll_document(analysis: Analysis) -> Document:
    """The page, the workbook and the LaTeX of one poll."""
    study = analysis.study
    if study.poll.is_decision:
        return vote_document(analysis)
    question = study.strategy.summary if study.strategy else study.poll.strategy_table["name"]
    found = finding(analysis)
    findings = [found.answer, *found.evidence, *found.in_view, *split_of(analysis).lines[:1]]
    return Document(
        question,
        study.poll.title(),
        study.poll.code,
        simulation_warning([study]),
        [*findings, *_context(analysis, found)],
        sections_of(Kind.POLL, [analysis]),
        details=found.folded,
    )


def poll_summary(analysis: Analysis) -> Summary:
    """The chat's message about one poll."""
    study = analysis.study
    if rule := study.poll.chosen_rule:
        return vote_summary(analysis, rule)
    found = finding(analysis)
    question: list[str] = [Italic(study.strategy.summary)] if study.strategy else []
    return [
        [Bold(f"📊 Report: {study.poll.code}"), study.poll.title()],
        warning_lines([study]),
        [*question, Bold(found.answer), *found.evidence],
        [f"⚠ {caution}" for caution in found.in_view],
        budget_lines(study) if study.asks_ideal_only else [],
        list(split_of(analysis).lines),
        _context(analysis, found),
        Folded(found.folded),
    ]


def _context(analysis: Analysis, found: Finding) -> list[str]:
    """Who counts, who is in no figure, whether all read the same words, and the paper's figure."""
    study = analysis.study
    is_headline = found.point is None and not analysis.results.invariance
    is_said = any(caution.startswith(WITH_FAILED) for caution in found.in_view)
    failures = failures_sentence(
        analysis, analysis.headline if is_headline and not is_said else None
    )
    lines = [
        f"{head_count(study)} {failures}".strip(),
        *omission_notes(study),
        *moved_lines(study),
        edits_note(study.edits),
        *paper_lines(analysis),
        *afterwards_lines(analysis),
    ]
    return list(filter(None, lines))
