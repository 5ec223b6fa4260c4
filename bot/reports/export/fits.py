"""fits.csv: a row for each person who counts, and columns for each candidate."""

from collections.abc import Iterator, Sequence
from functools import partial

from bot.reports.data.fits import Fits
from bot.reports.data.study import Study
from bot.reports.export.columns import PARTICIPANT, POLL, SIMULATED, Column, Dataset, Row, public
from bot.reports.stats.headlines import Analysis
from strategies.fitting import FAMILIES
from strategies.fitting.shifts import SHIFTED

_ONE_OF_MANY = "one solution among many, so do not average it"
_VERDICT = [
    public(
        "test_answers",
        "Int64",
        "How many answers were fitted, without the probes",
    ),
    public(
        "verdict",
        "string",
        "The simplest candidates that no other clearly beats, joined by +; none if none beats "
        "random tapping. Verdicts lean toward simple models",
    ),
    public(
        "indistinguishable",
        "string",
        "Candidates that this person's questions cannot tell apart: joined by +, with a space "
        "between groups",
    ),
]


def fits_datasets(analyses: Sequence[Analysis]) -> list[Dataset]:
    """The dataset of these polls' fits, in a list that is empty if nobody was fitted."""
    fitted = [(analysis.study, analysis.fits) for analysis in analyses if analysis.fits]
    if not fitted:
        return []
    candidates = {name: name in fits.simulated for _, fits in fitted for name in fits.chances}
    issues = max(study.poll.size for study, _ in fitted)
    columns = [PARTICIPANT, POLL, SIMULATED, *_VERDICT]
    columns += [column for candidate in candidates.items() for column in _counts(*candidate)]
    columns += [column for family in FAMILIES for column in _solution(family, issues)]
    columns += _shifted(issues) if SHIFTED in candidates else ()
    size = sum(len(fits.people) for _, fits in fitted)
    return [Dataset("fits", columns, partial(_rows, fitted), size)]


def _counts(name: str, is_simulated: bool) -> Iterator[Column]:
    whose = "the poll's questions" if is_simulated else "this person's questions"
    yield public(f"{name}_explained", "Int64", f"How many answers {name} predicts strictly")
    yield public(f"{name}_chance", "Float64", f"A random tapper's mean of that count on {whose}")
    meaning = f"How many times likelier {name} makes the answers than random tapping does"
    yield public(f"{name}_evidence", "Float64", meaning)


def _solution(family: str, issues: int) -> Iterator[Column]:
    yield public(f"{family}_r", "Float64", f"A power that reaches {family}'s count: {_ONE_OF_MANY}")
    for side in ("loss", "gain"):
        for n in range(1, issues + 1):
            meaning = f"The weight of a {side} in issue {n} under {family}: {_ONE_OF_MANY}"
            yield public(f"{family}_{side}_weight_{n}", "Float64", meaning)


def _shifted(issues: int) -> Iterator[Column]:
    yield public(f"{SHIFTED}_model", "string", "The likeliest model about an imprecise ideal")
    for n in range(1, issues + 1):
        meaning = f"Issue {n}'s share in the estimated true peak, if the ideal is imprecise"
        yield public(f"{SHIFTED}_peak_{n}", "Float64", meaning)


def _rows(fitted: Sequence[tuple[Study, Fits]]) -> Iterator[Row]:
    for study, fits in fitted:
        keys: Row = {"poll": study.poll.code, "simulated": study.simulated}
        keys |= {f"{name}_chance": chance for name, chance in fits.simulated.items()}
        for record, person in zip(study.counted, fits.people, strict=True):
            yield {"participant": record.participant, **keys, **person.row}
