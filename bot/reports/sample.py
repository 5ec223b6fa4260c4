"""Who took part, and who was left out of the results and why."""

from collections import Counter
from dataclasses import dataclass
from functools import partial

from bot.reports import plots
from bot.reports.document import Cell, Chart, Item, Section, Table, estimated, people_text, percent
from bot.reports.intervals import proportion
from bot.reports.selection import describe_filter
from bot.reports.study import Study
from bot.survey.state import Outcome

_OPENED, _GAVE_IDEAL = "opened the link", "confirmed an ideal"
_JUDGED, _COMPLETED = "completed or failed", "completed"
_REASONS = {
    Outcome.FAILED_ALERTNESS: ("Failed alertness checks", _JUDGED),
    Outcome.SCREENED_OUT: ("Screened out", _GAVE_IDEAL),
    Outcome.COMPLETED: ("Same letter throughout", _COMPLETED),
    Outcome.IN_PROGRESS: ("Not finished", _OPENED),
    Outcome.DECLINED: ("Declined", _OPENED),
    Outcome.QUOTA_FULL: ("Quota was full", _OPENED),
    Outcome.BLOCKED: ("Blocked", _OPENED),
}


@dataclass(frozen=True)
class Exclusion:
    reason: str
    people: int
    base: str  # those to whom it could have happened
    base_size: int


def exclusions(study: Study) -> list[Exclusion]:
    """Together with those who count, these are everyone."""
    outcomes = Counter(record.state.outcome for record in study.records)
    bases = {
        _OPENED: len(study.records),
        _GAVE_IDEAL: sum(record.state.ideal is not None for record in study.records),
        _JUDGED: outcomes[Outcome.COMPLETED] + outcomes[Outcome.FAILED_ALERTNESS],
        _COMPLETED: outcomes[Outcome.COMPLETED],
    }
    outcomes[Outcome.COMPLETED] -= len(study.counted)
    return [
        Exclusion(reason, outcomes[outcome], base, bases[base])
        for outcome, (reason, base) in _REASONS.items()
    ]


def remarks(study: Study) -> list[str]:
    """About the people who are in none of the figures."""
    lines = []
    if study.among:
        others = people_text(len(study.outside))
        lines.append(f"Only people who {describe_filter(study.among)}; this leaves out {others}.")
    if study.erased:
        lines.append(f"Erased by /forget, and in no figure or file: {people_text(study.erased)}.")
    return lines


def sample_section(study: Study) -> Section:
    steps, everyone = _funnel(study), len(study.records)
    items: list[Item] = [
        "The results count completed participations without straight-lining: the same letter in "
        "every test question.",
        *remarks(study),
    ]
    if everyone:
        draw = partial(plots.bars, counts=steps, total=everyone)
        items.append(Chart("From the link to the results", people_text(everyone), draw, 3.6))
    rows: list[list[Cell]] = [
        [step, count, percent(count / everyone if everyone else None)]
        for step, count in steps.items()
    ]
    items += [Table("Funnel", ["Step", "People", "Share"], rows), _left_out(study)]
    return Section("Who took part", [*items, *_screened_out(study)])


def _funnel(study: Study) -> dict[str, int]:
    states = [record.state for record in study.records]
    return {
        "Opened the link": len(states),
        "Started": sum(state.started_at is not None for state in states),
        "Confirmed an ideal": sum(state.ideal is not None for state in states),
        "Completed": sum(state.outcome is Outcome.COMPLETED for state in states),
        "Counted": len(study.counted),
    }


def _left_out(study: Study) -> Table:
    rows: list[list[Cell]] = [
        [x.reason, x.people, *estimated(proportion(x.people, x.base_size)), x.base_size, x.base]
        for x in exclusions(study)
    ]
    out, everyone = len(study.records) - len(study.counted), len(study.records)
    return Table(
        "Left out of the results",
        ["Reason", "People", "Rate", "95% CI", "Out of", "Who"],
        rows,
        footer=[["All", out, *estimated(proportion(out, everyone)), everyone, _OPENED]],
    )


def _screened_out(study: Study) -> list[Table]:
    reasons = Counter(record.state.reason for record in study.records if record.state.reason)
    rows = [list[Cell](row) for row in reasons.most_common()]
    return [Table("Why people were screened out", ["Reason", "People"], rows)] if rows else []
