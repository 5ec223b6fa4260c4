"""The data files: the rows of one poll, or of several under one another."""

import json
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

from bot.reports.data.records import Record
from bot.reports.data.study import Study
from bot.reports.document import utc
from bot.reports.export.columns import (
    ANSWER,
    CONSENT,
    HOW,
    ISSUE_ORDER,
    MOVED,
    OTHER_PARAMETERS,
    PARTICIPANT,
    PROBES,
    REPEATS,
    RESEARCHERS_RECORDS,
    WHO,
    Column,
    Dataset,
    Row,
    Type,
    private,
    public,
    type_of,
)
from bot.reports.export.own_answers import own_columns
from bot.survey.state import LETTERS
from strategies import Question
from strategies.extras import TAG_MEANINGS

MAX_PARAMETER_COLUMNS = 30
_TAKEN = {column.name for column in (*WHO, *HOW, OTHER_PARAMETERS, *RESEARCHERS_RECORDS, MOVED)}


def datasets(studies: Sequence[Study]) -> list[Dataset]:
    """participants.csv and answers.csv."""
    return [_participants(studies), _answers(studies)]


def score_column(name: str, own: Container[str] = ()) -> str:
    """A score goes under its own name, unless a plug-in has chosen another column's."""
    is_taken = name in _TAKEN or name in own or name.startswith(("param_", "score_"))
    return f"score_{name}" if is_taken or name.removeprefix("ideal_").isdigit() else name


def as_cell(score: Any) -> Any:
    """A score as one cell: lists and tables become JSON."""
    return json.dumps(score, ensure_ascii=False) if isinstance(score, list | dict) else score


def _participants(studies: Sequence[Study]) -> Dataset:
    parameters = _commonest_parameters(studies)
    own = {column.name: column for column in (*own_columns(studies), *_extras_columns(studies))}
    columns = [
        *WHO,
        *_ideal_columns(studies),
        *_score_columns(studies, own),
        *HOW,
        *(private(f"param_{n}", "string", f"The link's parameter {n}") for n in parameters),
        OTHER_PARAMETERS,
        *RESEARCHERS_RECORDS,
        *own.values(),
        MOVED,
    ]
    size = sum(len(study.records) for study in studies)
    rows = partial(_participant_rows, studies, parameters, own)
    return Dataset("participants", columns, rows, size)


def _participant_rows(
    studies: Sequence[Study], parameters: Sequence[str], own: Container[str]
) -> Iterator[Row]:
    for study in studies:
        for record in study.records:
            yield {
                **_keys(study, record),
                **_facts(record),
                **_extras(study, record),
                **{f"ideal_{n}": share for n, share in enumerate(record.state.ideal or (), 1)},
                **{
                    score_column(name, own): as_cell(score) for name, score in record.scores.items()
                },
                **_parameters(record.state.parameters, parameters),
                **{f"q_{name}": answer for name, answer in record.state.own_answers.items()},
            }


def _keys(study: Study, record: Record) -> Row:
    return {
        "participant": record.participant,
        "poll": study.poll.code,
        "simulated": study.simulated,
        "counted": record.counted,
    }


def _facts(record: Record) -> Row:
    state = record.state
    return {
        "panel_id": state.panel_id,
        "outcome": state.outcome.value,
        "screened_out_reason": state.reason,
        "straight_lined": record.straight_lined,
        "failed_checks": record.failed_checks,
        "answered": record.answered,
        "typed": state.typed,
        "comment": state.comment,
        "language": state.language,
        "opened_at": utc(state.opened_at),
        "started_at": utc(state.started_at),
        "finished_at": utc(state.finished_at),
        "duration_seconds": record.duration,
        "seed": state.seed,
        "excluded": state.excluded is not None,
        "excluded_reason": state.excluded or None,
        "consent_version": state.consent_version,
        "moved": state.moved,
    }


def _extras_columns(studies: Sequence[Study]) -> Iterator[Column]:
    if any(study.poll.probes for study in studies):
        yield from PROBES
    if any(study.poll.repeats for study in studies):
        yield from REPEATS
    if any(study.poll.shuffle_issues for study in studies):
        yield ISSUE_ORDER


def _extras(study: Study, record: Record) -> Row:
    row: Row = {}
    if record.issue_order:
        row["issue_order"] = " ".join(str(issue + 1) for issue in record.issue_order)
    if study.poll.probes:
        row["probes_answered"] = len(record.left_ideal)
        row["probes_left_ideal"] = sum(record.left_ideal)
    if study.poll.repeats:
        row["repeats_answered"] = len(record.agreed_with_self)
        row["repeats_agreed"] = sum(record.agreed_with_self)
    return row


def _commonest_parameters(studies: Sequence[Study]) -> list[str]:
    """Anyone can add a parameter to a link, so only so many get a column."""
    records = (record for study in studies for record in study.records)
    counts = Counter(name.lower() for record in records for name in record.state.parameters)
    return sorted(name for name, _ in counts.most_common(MAX_PARAMETER_COLUMNS))


def _parameters(given: Mapping[str, str], with_columns: Sequence[str]) -> Row:
    rest = {name: value for name, value in given.items() if name.lower() not in with_columns}
    own = {f"param_{name.lower()}": value for name, value in given.items() if name not in rest}
    return own | {OTHER_PARAMETERS.name: as_cell(rest or None)}


def _ideal_columns(studies: Sequence[Study]) -> Iterator[Column]:
    kind: Type = "Float64" if any(study.poll.is_exact for study in studies) else "Int64"
    for n in range(1, max((study.poll.size for study in studies), default=0) + 1):
        meaning = _named(studies, f"The ideal's percent for {{issue_{n}}}")
        yield public(f"ideal_{n}", kind, meaning)


def _score_columns(studies: Sequence[Study], own: Container[str]) -> Iterator[Column]:
    meanings = _meanings(studies)
    for name, seen in _merged([study.layout.scores for study in studies]).items():
        meaning = meanings.get(name, f"The strategy's score {name}")
        yield public(score_column(name, own), type_of(seen), meaning)


def consents_dataset(studies: Sequence[Study]) -> Dataset:
    """A row for each version of each consent text, in each of its languages."""
    rows = [
        {
            "poll": study.poll.code,
            "consent_version": version,
            "since": utc(since),
            "language": language,
            "text": text,
        }
        for study in studies
        for version, texts, since in study.consents
        for language, text in (texts.items() if isinstance(texts, dict) else [(None, texts)])
    ]
    return Dataset("consents", CONSENT, lambda: rows, len(rows))


def _answers(studies: Sequence[Study]) -> Dataset:
    columns = [*ANSWER, *_tag_columns(studies), *_option_columns(studies)]
    records = (record for study in studies for record in study.records)
    size = sum(x.answered + len(x.left_ideal) + len(x.agreed_with_self) for x in records)
    return Dataset("answers", columns, partial(_answer_rows, studies), size)


def _answer_rows(studies: Sequence[Study]) -> Iterator[Row]:
    for study in studies:
        for record in study.records:
            keys = _keys(study, record)
            shown = zip(*record.questions_and_answers(), strict=False)
            for position, (question, given) in enumerate(shown, 1):
                letters = "".join([LETTERS[index] for index in given.order])
                yield {
                    **keys,
                    "position": position,
                    "kind": question.kind,
                    "choice": letters if len(letters) > 2 else letters[0],
                    "chosen_role": question.options[given.order[0]].role,
                    "response_seconds": given.seconds,
                    "redone": given.redone,
                    "answered_at": utc(given.at),
                    "display": given.display,
                    **_as_shown(question),
                }


def _as_shown(question: Question) -> Row:
    row: Row = {f"tag_{name}": tag for name, tag in question.tags.items()}
    for index, option in enumerate(question.options):
        names = option_columns(index, len(option.years), len(option.years[0]))
        row.update(zip(names, sum(option.years, (option.role,)), strict=True))
    return row


def _tag_columns(studies: Sequence[Study]) -> Iterator[Column]:
    meanings = dict(_meanings(studies))
    if any(study.poll.probes or study.poll.repeats for study in studies):
        meanings = TAG_MEANINGS | meanings
    for name, seen in sorted(_merged([study.layout.tags for study in studies]).items()):
        meaning = meanings.get(f"tag_{name}", f"The question's tag {name}")
        yield public(f"tag_{name}", type_of(seen), meaning)


def _option_columns(studies: Sequence[Study]) -> Iterator[Column]:
    meanings: dict[str, str] = {}
    for study in studies:
        for options, years in study.layout.shapes:
            for index in range(options):
                meanings |= option_columns(index, years, study.poll.size)
    for name, meaning in sorted(meanings.items()):
        yield public(name, "string" if name.endswith("role") else "Int64", _named(studies, meaning))


def _merged(types: Sequence[Mapping[str, set[type]]]) -> dict[str, set[type]]:
    merged: dict[str, set[type]] = defaultdict(set)
    for by_name in types:
        for name, seen in by_name.items():
            merged[name] |= seen
    return merged


def _meanings(studies: Sequence[Study]) -> Mapping[str, str]:
    """Only for a single poll: the same name means different things in different strategies."""
    if len(studies) != 1 or not (declared := studies[0].declared):
        return {}
    return {name: studies[0].name_issues(meaning) for name, meaning in declared.meanings.items()}


def _named(studies: Sequence[Study], text: str) -> str:
    if len(studies) == 1:
        return studies[0].name_issues(text)
    return text.replace("{issue_", "issue ").replace("}", "")


def scores_dataset(studies: Sequence[Study]) -> Dataset:
    """A row per person, and columns for each poll."""
    simulated = public("simulated", "boolean", "True for a simulated respondent")
    columns = [PARTICIPANT, simulated, *(c for study in studies for c in _poll_columns(study))]
    rows = _score_rows(studies)
    return Dataset("scores", columns, lambda: rows, len(rows))


def _poll_columns(study: Study) -> Iterator[Column]:
    code = study.poll.code
    yield public(f"{code}.outcome", "string", f"The outcome in {code}; empty if not taken")
    yield public(f"{code}.counted", "boolean", f"In the results of {code}")
    for name, seen in study.layout.scores.items():
        meaning = f"The score {name} in {code}, for those who count there"
        yield public(f"{code}.{score_column(name)}", type_of(seen), meaning)


def _score_rows(studies: Sequence[Study]) -> list[Row]:
    rows: dict[str, Row] = defaultdict(dict)
    for study in studies:
        for record in study.records:
            scores = record.scores if record.counted else {}
            values = {"outcome": record.state.outcome.value, "counted": record.counted}
            values |= {score_column(name): as_cell(score) for name, score in scores.items()}
            row = rows[record.participant]
            row |= {"participant": record.participant, "simulated": study.simulated}
            row |= {f"{study.poll.code}.{name}": value for name, value in values.items()}
    return list(rows.values())


@cache  # asked for at every option of every answer
def option_columns(index: int, years: int, issues: int) -> dict[str, str]:
    """An option's columns with their meanings: its role, then its shares year by year."""
    letter = LETTERS[index]
    stem = f"option_{letter.lower()}"
    columns = {f"{stem}_role": f"What choosing option {letter} means"}
    for year in range(1, years + 1):
        infix, when = (f"_year{year}", f" in year {year}") if years > 1 else ("", "")
        for issue in range(1, issues + 1):
            meaning = f"Option {letter}'s percent for {{issue_{issue}}}{when}, as shown"
            columns[f"{stem}{infix}_share_{issue}"] = meaning
    return columns
