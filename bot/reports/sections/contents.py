"""The table of sections: their order, the reports that have them, and which may be published.

Before you make a section public, ask whether it can hold what a participant typed, an id, a time of
day or a completion code, or tell the order in which people came.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Flag, auto
from typing import NamedTuple

from bot.reports.document import Item, Section
from bot.reports.sections import group_budget, models, paper, participants, responses, results
from bot.reports.sections.across import pooled, side_by_side
from bot.reports.sections.design import design_items
from bot.reports.sections.edits import edits_items
from bot.reports.sections.first_place import first_place_items
from bot.reports.sections.own import sample, split
from bot.reports.sections.working import working_items
from bot.reports.stats.headlines import Analysis

Maker = Callable[[Sequence[Analysis]], Iterable[Item]]


class Kind(Flag):
    """What a report is about."""

    POLL = auto()
    VOTE = auto()
    OVERVIEW = auto()
    COMPARISON = auto()
    SHEET = auto()  # of answers from elsewhere


class Row(NamedTuple):
    """A section. One without a maker gets its contents from the kind of report that has it."""

    title: str
    make: Maker | None
    kinds: Kind
    is_public: bool


def _one(make: Callable[[Analysis], Iterable[Item]]) -> Maker:
    """For a section about a single poll."""
    return lambda analyses: make(analyses[0])


POLL, VOTE, OVERVIEW, COMPARISON, SHEET = Kind
PUBLIC, PRIVATE = True, False

SECTIONS = (
    Row("The decision", None, VOTE, PUBLIC),
    Row("By {by}", _one(split.split_items), POLL | VOTE, PUBLIC),
    Row("The group's budget", _one(group_budget.budget_items), POLL, PUBLIC),
    Row("Check the result", _one(working_items), POLL | VOTE, PUBLIC),
    Row("Results", _one(results.results_items), POLL | SHEET, PUBLIC),
    Row("The polls", side_by_side.overview_items, OVERVIEW, PUBLIC),
    Row("Differences", None, COMPARISON, PUBLIC),
    Row("Each poll", None, COMPARISON, PUBLIC),
    Row("Against the paper", paper.paper_items, POLL | OVERVIEW, PUBLIC),
    Row("By {by}", split.each_polls_split, OVERVIEW | COMPARISON, PUBLIC),
    Row("Model comparisons", pooled.comparisons_items, OVERVIEW, PUBLIC),
    Row("By number of issues", pooled.sizes_items, OVERVIEW, PUBLIC),
    Row("Ideals and exclusions", pooled.people_items, OVERVIEW, PUBLIC),
    Row("Utility models", _one(models.models_items), POLL | SHEET, PUBLIC),
    Row("Who took part", _one(participants.participants_items), POLL, PUBLIC),
    Row("Who voted", None, VOTE, PUBLIC),
    Row("The sample", _one(sample.sample_items), POLL, PUBLIC),
    Row("Other questions", _one(sample.sample_items), VOTE, PUBLIC),
    Row("Ideals, times and side bias", _one(responses.responses_items), POLL, PUBLIC),
    Row("Ideals and side bias", _one(responses.responses_items), SHEET, PUBLIC),
    Row("Did the first place get more?", _one(first_place_items), POLL, PUBLIC),
    Row("What people wrote", _one(sample.written_items), POLL | VOTE, PRIVATE),
    Row("Edits", _one(edits_items), POLL | VOTE, PUBLIC),
    Row("The poll", _one(design_items), POLL, PUBLIC),
)


def sections_of(
    kind: Kind, analyses: Sequence[Analysis], own: Mapping[str, Iterable[Item]] | None = None
) -> list[Section]:
    """The sections of such a report. `own` has, by title, the contents of those without a maker."""
    by = (analyses[0].study.by or "").replace("_", " ")
    return [
        Section(title.format(by=by), make(analyses) if make else (own or {})[title], is_public)
        for title, make, kinds, is_public in SECTIONS
        if kind in kinds
    ]
