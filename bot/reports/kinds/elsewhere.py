"""The report on answers from elsewhere. It tells only what the sheet holds."""

from collections.abc import Iterator
from dataclasses import replace

from bot.reports.data.choice_rows import READ
from bot.reports.data.elsewhere import SheetStudy
from bot.reports.document import Document, Summary, count_text, join_words, people_text
from bot.reports.sections.cautions import probes_sentence
from bot.reports.sections.contents import Kind, sections_of
from bot.reports.sections.formulas import afterwards_lines
from bot.reports.sections.model_findings import shares_finding
from bot.reports.sections.model_words import explain_models
from bot.reports.sections.participants import simulation_warning
from bot.reports.sections.shares import ALIKE
from bot.reports.stats.headlines import Analysis
from strategies.questions import PROBE, TEST

_QUESTION = "Which utility model describes these people?"
_BLIND_SPOT = (
    "These questions may not have been made to tell models apart. People who find the options "
    "about equal look like random tappers, and an untried model's followers join the nearest model."
)


def sheet_report(analysis: Analysis, study: SheetStudy) -> tuple[Document, Summary]:
    """The page, and its opening for the terminal."""
    found = shares_finding(analysis)
    explanation = explain_models([found.answer, found.figure])
    beside = [ALIKE, *found.beside] if " or " in found.figure else found.beside
    found = replace(found, beside=beside, explanation=explanation, blind_spot=_BLIND_SPOT)
    context = [" ".join(sheet_sentences(study)), *afterwards_lines(analysis)]
    lines = [found.answer, *found.evidence, *found.in_view, *context]
    unread = ", ".join(name for name in study.columns if name and not READ.fullmatch(name))
    more = (probes_sentence(analysis), unread and f"These columns were not read: {unread}.")
    details = [*found.folded, *filter(None, more)]
    warning, sections = simulation_warning([study]), sections_of(Kind.SHEET, [analysis])
    document = Document(_QUESTION, "", study.file, warning, lines, sections, details=details)
    return document, [[line] for line in (warning, *lines) if line]


def sheet_sentences(study: SheetStudy) -> Iterator[str]:
    """What the sheet held, and all that was left out or changed. methods.md says it too."""
    kinds, people = study.kinds, study.counted
    probes = f" and {count_text(kinds[PROBE], 'probe', 'probes')}" if kinds[PROBE] else ""
    yield (
        f"The models were fitted to {count_text(kinds[TEST], 'answer', 'answers')}{probes} by "
        f"{people_text(len(people))}, among budgets for {study.poll.size} issues."
    )
    if study.twice:
        yield f"Answers that repeat a person's earlier question were fitted too ({study.twice:,})."
    if others := [f"{kind} ({kinds[kind]:,})" for kind in kinds if kind not in (TEST, PROBE)]:
        yield f"Their rows of the kind {join_words(others, 'or')} were not fitted."
    if study.uncounted:
        yield f"The analysis left out {people_text(study.uncounted)} marked as not counted."
    else:
        yield "Nobody in the file was left out."
    if same := sum(record.straight_lined for record in people):
        yield f"Those fitted include {people_text(same)} who chose the same letter throughout."
    if study.rounded_by > 1e-6:
        yield (
            "Budgets were rounded to whole percents that add up to 100, which moved no share by "
            f"more than {study.rounded_by:.2g} points."
        )
