"""The data files: the rows of one poll, or of several under one another."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from bot.reports.columns import ANSWER, HOW, OTHER_PARAMETERS, WHO, Column, Dataset, type_of
from bot.reports.records import Record, Row, option_columns, utc
from bot.reports.study import Study

MAX_PARAMETER_COLUMNS = 30
_TAKEN = {column.name for column in (*WHO, *HOW, OTHER_PARAMETERS)}


def datasets(studies: Sequence[Study]) -> list[Dataset]:
    return [_participants(studies), _answers(studies)]


def score_column(name: str) -> str:
    """A score goes under its own name, unless a plug-in has chosen another column's."""
    is_taken = name in _TAKEN or name.startswith(("param_", "score_"))
    return f"score_{name}" if is_taken or name.removeprefix("ideal_").isdigit() else name


def plain(score: Any) -> Any:
    return json.dumps(score, ensure_ascii=False) if isinstance(score, list | dict) else score


def _participants(studies: Sequence[Study]) -> Dataset:
    parameters = _commonest_parameters(studies)
    columns = [
        *WHO,
        *_ideal_columns(studies),
        *_score_columns(studies),
        *HOW,
        *(Column(f"param_{n}", "string", f"The link's parameter {n}") for n in parameters),
        OTHER_PARAMETERS,
    ]
    size = sum(len(study.records) for study in studies)
    return Dataset("participants", columns, partial(_participant_rows, studies, parameters), size)


def _participant_rows(studies: Sequence[Study], parameters: Sequence[str]) -> Iterator[Row]:
    for study in studies:
        for record in study.records:
            yield {
                **_keys(study, record),
                **_facts(record),
                **{f"ideal_{n}": share for n, share in enumerate(record.state.ideal or (), 1)},
                **{score_column(name): plain(score) for name, score in record.scores.items()},
                **_parameters(record.state.parameters, parameters),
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
    }


def _commonest_parameters(studies: Sequence[Study]) -> list[str]:
    """Anyone can add a parameter to a link, so only so many get a column."""
    records = (record for study in studies for record in study.records)
    counts = Counter(name.lower() for record in records for name in record.state.parameters)
    return sorted(name for name, _ in counts.most_common(MAX_PARAMETER_COLUMNS))


def _parameters(given: Mapping[str, str], with_columns: Sequence[str]) -> Row:
    rest = {name: value for name, value in given.items() if name.lower() not in with_columns}
    own = {f"param_{name.lower()}": value for name, value in given.items() if name not in rest}
    return own | {OTHER_PARAMETERS.name: plain(rest or None)}


def _ideal_columns(studies: Sequence[Study]) -> Iterator[Column]:
    for n in range(1, max((study.poll.size for study in studies), default=0) + 1):
        meaning = _named(studies, f"The ideal's percent for {{issue_{n}}}")
        yield Column(f"ideal_{n}", "Int64", meaning)


def _score_columns(studies: Sequence[Study]) -> Iterator[Column]:
    meanings = _meanings(studies)
    for name, seen in _merged([study.layout.scores for study in studies]).items():
        meaning = meanings.get(name, f"The strategy's score {name}")
        yield Column(score_column(name), type_of(seen), meaning)


def _answers(studies: Sequence[Study]) -> Dataset:
    columns = [*ANSWER, *_tag_columns(studies), *_option_columns(studies)]
    size = sum(record.answered for study in studies for record in study.records)
    return Dataset("answers", columns, partial(_answer_rows, studies), size)


def _answer_rows(studies: Sequence[Study]) -> Iterator[Row]:
    for study in studies:
        for record in study.records:
            keys = _keys(study, record)
            for row in record.answers:
                row.update(keys)
                yield row


def _tag_columns(studies: Sequence[Study]) -> Iterator[Column]:
    meanings = _meanings(studies)
    for name, seen in sorted(_merged([study.layout.tags for study in studies]).items()):
        meaning = meanings.get(f"tag_{name}", f"The question's tag {name}")
        yield Column(f"tag_{name}", type_of(seen), meaning)


def _option_columns(studies: Sequence[Study]) -> Iterator[Column]:
    meanings: dict[str, str] = {}
    for study in studies:
        for options, years in study.layout.shapes:
            for index in range(options):
                meanings |= option_columns(index, years, study.poll.size)
    for name, meaning in sorted(meanings.items()):
        yield Column(name, "string" if name.endswith("role") else "Int64", _named(studies, meaning))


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
    return {name: studies[0].named(meaning) for name, meaning in declared.meanings.items()}


def _named(studies: Sequence[Study], text: str) -> str:
    if len(studies) == 1:
        return studies[0].named(text)
    return text.replace("{issue_", "issue ").replace("}", "")
