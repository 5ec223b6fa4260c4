"""Answers from elsewhere: a sheet with a row for each choice, read into a study."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from bot.errors import Problem
from bot.polls.poll import Poll
from bot.polls.reading.files import read_poll
from bot.reports.data.choice_rows import ChoiceRow, read_choices
from bot.reports.data.records import make_record
from bot.reports.data.study import Study
from bot.survey.state import Participation, StoredAnswer
from strategies.extras import MAX_PROBES
from strategies.questions import PROBE, TEST
from strategies.results import Results
from strategies.strategy import MAX_PAIRS


@dataclass
class SheetStudy(Study):
    """The people of a sheet who count, with only the answers that are fitted.

    Its `poll` is a stand-in: only the issues and the formulas mean anything.
    """

    file: str = ""
    columns: Sequence[str] = ()  # those of the sheet
    uncounted: int = 0  # people whom the sheet marks so
    kinds: Counter[str] = field(default_factory=Counter)  # of the rows of those who count
    twice: int = 0  # test rows with options that the person had in another
    rounded_by: float = 0  # the most points by which rounding moved a share


def read_sheet(path: Path) -> SheetStudy:
    """Raises Problem for a sheet that cannot be fitted whole."""
    columns, people = read_choices(path)
    counted = {who: rows for who, rows in people.items() if rows[0].counted}
    if not (every_row := [row for rows in counted.values() for row in rows]):
        raise Problem("The column counted is false for everyone, so there is nobody to fit.")
    study = _empty_study(every_row[0], _poll_beside(path, every_row[0]))
    study.file, study.columns, study.uncounted = path.name, columns, len(people) - len(counted)
    study.kinds = Counter(row.question.kind for row in every_row)
    study.rounded_by = max(row.rounded_by for row in every_row)
    for who, rows in counted.items():
        state = _participation(rows)
        tests = [frozenset(x.options) for x in state.questions if x.kind == TEST]
        study.twice += len(tests) - len(set(tests))
        # The sheet alone says who counts: its options may never have been shuffled.
        study.records.append(replace(make_record(state, who, strategy=None), left_out=None))
        study.layout.note(state.questions, {})
    return study


def _participation(rows: Sequence[ChoiceRow]) -> Participation:
    kinds = Counter(row.question.kind for row in rows for _ in row.order[1:])
    if not (1 <= kinds[TEST] <= MAX_PAIRS and kinds[PROBE] <= MAX_PROBES):
        raise rows[0].row.problem(
            f"this participant has {kinds[TEST]} choices and {kinds[PROBE]} probes. A fit takes 1 "
            f"to {MAX_PAIRS} choices and up to {MAX_PROBES} probes. Ranking 3 options is 2 choices."
        )
    fitted = [row for row in rows if row.question.kind in (TEST, PROBE)]
    return replace(
        Participation(id=0, poll_id=0, person_id=0, seed=0, language=""),
        ideal=rows[0].ideal,
        questions=tuple(row.question for row in fitted),
        answers=tuple(StoredAnswer(row.order, seconds=None, at=0, redone=False) for row in fitted),
    )


def _poll_beside(path: Path, row: ChoiceRow) -> Poll | None:
    """The poll that one of our exports came from."""
    if not (row.poll and (file := path.with_name("poll-as-run.toml")).is_file()):
        return None
    try:
        poll = read_poll(file.read_bytes())
    except Problem as problem:
        raise Problem(f"{file.name}: {problem}\nMove that file away to do without it.") from None
    return poll if (poll.code, poll.size) == (row.poll, len(row.ideal)) else None


def _empty_study(row: ChoiceRow, known: Poll | None) -> SheetStudy:
    """A known poll lends its issues' names, its models, and how it would ask a random tapper."""
    issues = known.issue_names() if known else [f"Issue {n + 1}" for n in range(len(row.ideal))]
    table = {"story": {"title": "Answers", "issues": issues}, "strategy": {"name": ""}}
    lent = {"code": known.code, "models": known.models} if known else {"code": "sheet"}
    poll = Poll.model_validate(table | lent)
    adapting = known.strategy if known and known.strategy.adapts else None
    study = SheetStudy(poll, row.simulated, adapting, erased=0, among=None, by=None, consents=[])
    results = known.strategy.results(known.size) if known else None
    study.declared = Results("", (), models=results.models if results else ())
    return study
