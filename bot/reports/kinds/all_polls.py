"""An overview of every poll, or of the ones that were named."""

from collections.abc import Sequence
from itertools import accumulate

from bot.markup import MAX_TEXT, Bold, telegram_length
from bot.reports.data.selection import describe_filter
from bot.reports.data.study import Study
from bot.reports.document import (
    Caution,
    Document,
    Finding,
    Labelled,
    Summary,
    count_text,
    estimate_text,
    join_words,
    people_text,
)
from bot.reports.sections.across.side_by_side import point_of
from bot.reports.sections.cautions import IMPRECISE_IDEAL, pace_caution
from bot.reports.sections.contents import Kind, sections_of
from bot.reports.sections.findings import finding
from bot.reports.sections.formulas import formulas_lines
from bot.reports.sections.model_words import explain_models
from bot.reports.sections.own.split import split_of
from bot.reports.sections.paper import paper_summary
from bot.reports.sections.participants import simulation_warning, warning_lines
from bot.reports.stats.headlines import Analysis

_NAMED = 4  # in a sentence or a title, or with their whole findings in the chat
_WARNED = 8  # in a caution
_MORE = ["…and more polls, in the archive."]
_OTHER_CAUTIONS = "Each poll's own report has its other cautions."


def all_polls_document(analyses: Sequence[Analysis], codes: Sequence[str] = ()) -> Document:
    """The overview's page, which opens with a line of findings for each poll."""
    studies, found = [analysis.study for analysis in analyses], list(map(finding, analyses))
    lines = [
        Labelled(f"{study.name}: {x.answer} {x.figure}".strip())
        for study, x in zip(studies, found, strict=True)
    ]
    shared = map(Caution, _shared_cautions(studies, found))
    findings = [*_totals(studies), *lines, *_explanation(found), *shared, *paper_summary(analyses)]
    title = f"{len(codes)} polls" if codes else "All polls"
    source, warning = listed(codes) or "all polls", simulation_warning(studies)
    sections = sections_of(Kind.OVERVIEW, analyses)
    return Document(title, "", source, warning, findings, sections, links(studies))


def all_polls_summary(analyses: Sequence[Analysis], codes: Sequence[str] = ()) -> Summary:
    """The chat's overview: each poll's answer and figure. Of too many polls, the latest."""
    studies, found = [analysis.study for analysis in analyses], list(map(finding, analyses))
    heading: list[str] = [Bold(f"📊 Report: {listed(codes) or 'all polls'}")]
    opening = [heading, warning_lines(studies), [*_totals(studies), *paper_summary(analyses)]]
    closing = _explanation(found)
    if codes and len(codes) <= _NAMED:
        blocks = list(map(_in_full, analyses, found))
    else:
        blocks = list(map(_in_brief, analyses, found))
        closing += [f"⚠ {caution}" for caution in _shared_cautions(studies, found)]
        if studies[0].by:
            closing.append(f"Each poll's split by {studies[0].by} is in the archive.")
        closing.append(_OTHER_CAUTIONS)
    return [*opening, *_latest_that_fit(blocks, beside=[*opening, closing]), closing]


def _latest_that_fit(blocks: Summary, beside: Summary) -> Summary:
    """The last blocks that one message has room for `beside` others, and a line if more."""
    room = MAX_TEXT - sum(map(_length, [*beside, _MORE]))
    fitting = sum(length <= room for length in accumulate(map(_length, reversed(blocks))))
    return blocks if fitting == len(blocks) else [*blocks[len(blocks) - fitting :], _MORE]


def _length(block: list[str]) -> int:
    return telegram_length("\n".join(block) + "\n\n")


def _explanation(found: Sequence[Finding]) -> list[str]:
    """One paragraph on all the models that these findings name, if they name any."""
    text = explain_models(one.explanation for one in found)
    return [text] if text else []


def _in_full(analysis: Analysis, found: Finding) -> list[str]:
    study, figures = analysis.study, " ".join([found.figure, *found.beside]).strip()
    count = f"{study.name}: {len(study.counted):,} of {len(study.took_part):,} count"
    cautions = (f"⚠ {caution}" for caution in found.in_view)
    lines = [Bold(count), found.answer, figures, *cautions, *split_of(analysis).lines[:1]]
    return list(filter(None, lines))


def _in_brief(analysis: Analysis, found: Finding) -> list[str]:
    study, point = analysis.study, point_of(analysis)
    lines: list[str] = [Bold(f"{study.poll.code}: {found.answer}")]
    if point and found.figure and not study.asks_ideal_only:
        figure, people = (
            estimate_text(point.estimate),
            people_text(point.people or len(study.counted)),
        )
        lines.append(f"{point.label}: {figure}, {people}.")
    return lines


def _shared_cautions(studies: Sequence[Study], found: Sequence[Finding]) -> list[str]:
    """Those that an overview never leaves to the polls' own reports."""
    unprobed = [s for s, x in zip(studies, found, strict=True) if IMPRECISE_IDEAL in x.cautions]
    concerned = {
        "an imprecise ideal gives the same answers as unequal weights, and there are no probes to "
        "tell them apart": unprobed,
        "many were too fast to have read the questions": list(filter(pace_caution, studies)),
    }
    return [
        f"In {listed([study.poll.code for study in some], most=_WARNED)}, {caution}."
        for caution, some in concerned.items()
        if some
    ]


def listed(codes: Sequence[str], last: str = "and", most: int = _NAMED) -> str:
    """Codes in a sentence. Beyond the `most` that are named, the others are counted."""
    if len(codes) > most:
        codes = [*codes[: most - 1], f"{len(codes) - most + 1} more"]
    return join_words(codes, last) if codes else ""


def folder_of(study: Study) -> str:
    """Where a poll's own report lies in the overview's archive."""
    return f"polls/{study.poll.code}"


def links(studies: Sequence[Study]) -> dict[str, str]:
    """Each poll's name, with the address of its own page."""
    return {study.name: f"{folder_of(study)}/report.html" for study in studies}


def scope_lines(studies: Sequence[Study]) -> list[str]:
    """About the people who are in none of the figures, and the formulas behind them."""
    lines = list(formulas_lines(studies))
    if among := studies[0].among:
        lines.append(f"Only people who {describe_filter(among)}.")
    if erased := sum(max(0, study.erased - study.ballots_gone) for study in studies):
        lines.append(f"Participations erased by /forget, and in no figure or file: {erased:,}.")
    if gone := sum(study.ballots_gone for study in studies):
        lines.append(f"Ballots that are gone since a final close, whose result stands: {gone:,}.")
    return lines


def _totals(studies: Sequence[Study]) -> list[str]:
    records = [record for study in studies for record in study.took_part]
    people = len({record.participant for record in records})
    counted = sum(len(study.counted) for study in studies)
    polls = count_text(len(studies), "poll", "polls")
    if len(records) == people:
        results = count_text(counted, "counts", "count")
    else:
        polls = f"{polls}, {len(records):,} times in all"
        results = count_text(counted, "of those times counts", "of those times count")
    totals = f"{people_text(people)} took part in {polls}, and {results} in the results."
    return [totals, *scope_lines(studies)]
