"""Who took part, who was left out of the results and why."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bot.markup import Bold
from bot.reports.data.records import Record
from bot.reports.data.selection import describe_filter
from bot.reports.data.study import Study
from bot.reports.document import (
    SIMULATED,
    Cell,
    Item,
    Table,
    count_of,
    count_text,
    estimate_text,
    in_words,
    people_text,
)
from bot.reports.sections.procedure import UNSUITABLE
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import proportion
from bot.survey.standing import REASONS
from bot.survey.state import Outcome

_SCREENINGS = {
    **{code: f"The ideal {words}" for code, words in UNSUITABLE.items()},
    "too_few_disagreements": "The models disagree on too few pairs at this ideal",
    "drawing_fault": "A fault kept their questions from being drawn",
    "balances_years": "Chose to make up in one year for the other",
}


def omission_notes(study: Study) -> list[str]:
    """About the people who are in none of the figures."""
    lines = []
    if study.among:
        others = people_text(len(study.filtered_out))
        lines.append(f"Only people who {describe_filter(study.among)}; this leaves out {others}.")
    if gone := study.ballots_gone:
        ballots = count_text(gone, "of its ballots is", "of its ballots are")
        cause = "erased by /forget" if gone <= study.erased else "erased, or lost in a restore"
        lines.append(f"The final result stands, though {ballots} gone since the close: {cause}.")
    if (others_erased := study.erased - gone) > 0:
        lines.append(f"Erased by /forget, and in no figure or file: {people_text(others_erased)}.")
    return lines


def participants_items(analysis: Analysis) -> Iterator[Item]:
    """One table: everyone who opened the link counts, or has one reason not to."""
    study, order = analysis.study, list(REASONS)
    if not (everyone := len(study.records)):
        return
    left_out = sorted((order.index(x.left_out), _why(x)) for x in study.records if x.left_out)
    rows: list[list[Cell]] = [["Counted", count_of(len(study.counted), everyone)]]
    rows += [[why, count_of(people, everyone)] for (_, why), people in Counter(left_out).items()]
    outcomes = Counter(record.state.outcome for record in study.included)
    failed, note = outcomes[Outcome.FAILED_ALERTNESS], ""
    judged = failed + outcomes[Outcome.COMPLETED]
    if not study.asks_ideal_only and (rate := proportion(failed, judged)):
        note = (
            f"Of the {judged:,} who completed or failed, {estimate_text(rate)} failed the checks."
        )
    yield Table("Who took part", ["Who", "People"], rows, note, [["Opened the link", everyone]])


def _why(record: Record) -> str:
    """The reason for which someone does not count, with the cause where one is stored."""
    assert record.left_out
    cause = record.state.excluded or ""
    if record.left_out == Outcome.SCREENED_OUT and (code := record.state.reason):
        cause = _SCREENINGS.get(code) or in_words(code)
        if code.startswith("q_"):
            cause = f"The answer about {code[2:].replace('_', ' ')} is not among those accepted"
    return ". ".join(filter(None, [REASONS[record.left_out].label, cause]))


def head_count(study: Study) -> str:
    """How many took part and how many count, and whom a full quota turned away."""
    took_part, counted = len(study.took_part), len(study.counted)
    if took_part:
        count = count_text(counted, "counts", "count")
        text = f"{took_part:,} took part, and {count} in the results."
    else:
        text = "Nobody here took part." if study.filtered_out else "Nobody has taken part yet."
    if turned_away := len(study.records) - took_part:
        text += f" A full quota turned away {turned_away:,} more."
    return text


def moved_lines(study: Study) -> list[str]:
    """How many of those who count had read another story of a split first, if any did."""
    if not (moved := sum(record.state.moved for record in study.counted)):
        return []
    return [f"{moved:,} of those who count had first read the story of another poll of the split."]


def simulation_warning(studies: Sequence[Study]) -> str:
    """A sentence that says which of the polls hold simulated answers, or ""."""
    codes = [study.poll.code for study in studies if study.simulated]
    if len(codes) == len(studies):
        return SIMULATED if codes else ""
    listed = ", ".join(codes[:3]) + (" and more" if len(codes) > 3 else "")
    return SIMULATED.replace(":", f" in {listed}:") if codes else ""


def warning_lines(studies: Sequence[Study]) -> list[str]:
    """`simulation_warning` as the opening line of a chat message, if there is one."""
    return [Bold(f"⚠ {text}")] if (text := simulation_warning(studies)) else []
