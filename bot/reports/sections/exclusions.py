"""The main figure with exclusions lifted, so that a reader sees whether they matter."""

from collections.abc import Iterator

from bot.reports.data.records import Record
from bot.reports.data.study import Study
from bot.reports.document import Cell, chance_text, estimated, people_text, percent, round_text
from bot.reports.stats.headlines import Analysis, values_of
from bot.reports.stats.inference import Estimate
from bot.survey.standing import STRAIGHT_LINED
from bot.survey.state import Outcome
from strategies.results import Share

WITH_FAILED = "With those who failed the alertness checks"


def lifted(study: Study) -> dict[str, list[Record]]:
    """By label, who would count with each exclusion for inattention lifted, if that adds anyone."""
    inattentive = (STRAIGHT_LINED, Outcome.FAILED_ALERTNESS)
    # Whoever was stopped early by a failed check has no scores.
    left_out = [
        record for record in study.records if record.left_out in inattentive and record.scores
    ]
    failed = [record for record in left_out if not record.straight_lined]
    one_letter = [record for record in left_out if record.left_out == STRAIGHT_LINED]
    added = {WITH_FAILED: failed, "With those who kept to one letter": one_letter}
    if len(left_out) > max(len(failed), len(one_letter)):
        added["With all who were left out for inattention"] = left_out
    return {label: [*study.counted, *more] for label, more in added.items() if more}


def lifted_rows(analysis: Analysis, share: Share) -> Iterator[list[Cell]]:
    """For each of those: the label, the share with its interval, random tapping, and the people."""
    for label, records in lifted(analysis.study).items():
        chance = percent(
            analysis.expected(share, straight_liners=label != WITH_FAILED), chance_text
        )
        people = len(values_of(share, records))
        yield [label, *estimated(analysis.estimate(share, records)), chance, people]


def exclusions_that_matter(analysis: Analysis, share: Share, found: Estimate) -> Iterator[str]:
    """A sentence if lifting one takes the headline out of its interval."""
    for label, records in lifted(analysis.study).items():
        other = analysis.estimate(share, records)
        if other and not found.low <= other.value <= found.high:
            yield f"{label}, the figure would be {round_text(other.value)}."
            return


def failures_sentence(analysis: Analysis, share: Share | None) -> str:
    """How many failed the alertness checks, and the `share` with them. Empty if nobody did."""
    study = analysis.study
    failed = [record for record in study.records if record.left_out == Outcome.FAILED_ALERTNESS]
    if not failed:
        return ""
    counts = f"{people_text(len(failed))} failed the alertness checks"
    records = lifted(study).get(WITH_FAILED)
    if share and records and (found := analysis.estimate(share, records)):
        return f"{counts}; with them the figure is {round_text(found.value)}."
    return f"{counts}."
