"""People in groups by their answer to an own question."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from bot.polls.parts.declining import declines
from bot.polls.parts.own_kinds import AnswerForm
from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.parts.texts import in_language
from bot.reports.data.records import Record

FEWEST = 5  # people in a group that is tested
NO_ANSWER = "No answer"
_MOST_RANGES = 4
_PEOPLE_PER_RANGE = 20  # a third range needs three times as many people


@dataclass(frozen=True)
class Group:
    label: str
    records: Sequence[Record]
    has_answered: bool = True

    @property
    def is_tested(self) -> bool:
        return self.has_answered and len(self.records) >= FEWEST


def by_answer(question: OwnQuestion, records: Sequence[Record], language: str) -> list[Group]:
    """A group for each option or point, empty ones too, or else for each range of numbers.

    Whoever skipped comes last.
    """
    given: dict[Any, list[Record]] = defaultdict(list)
    for record in records:
        given[record.state.own_answers.get(question.name)].append(record)
    skipped = given.pop(None, [])
    groups = _groups_of_answers(question, given, language)
    if skipped:
        groups.append(Group(NO_ANSWER, skipped, has_answered=False))
    return groups


def _groups_of_answers(
    question: OwnQuestion, given: dict[Any, list[Record]], language: str
) -> list[Group]:
    match question.form:
        case AnswerForm.OPTION:
            return [
                Group(in_language(x.text, language), given[x.code], not declines(x))
                for x in question.options or ()
            ]
        case AnswerForm.POINT:
            return [Group(_point(question, n, language), given[n]) for n in question.points]
        case AnswerForm.NUMBER:
            return [_range(values, given) for values in _cut(given)]
        case AnswerForm.WORDS:
            raise ValueError("Answers in words form no groups.")


def for_comparing(question: OwnQuestion, records: Sequence[Record], language: str) -> list[Group]:
    """Without empty groups. Where answers have an order, a tiny group joins its neighbour."""
    groups = [group for group in by_answer(question, records, language) if group.records]
    if question.form is AnswerForm.OPTION:
        return groups
    ordered = [group for group in groups if group.has_answered]
    while len(ordered) > 1 and not all(group.is_tested for group in ordered):
        sizes = [len(group.records) for group in ordered]
        tiny = sizes.index(min(sizes))
        neighbour = min({tiny - 1, tiny + 1} & set(range(len(sizes))), key=lambda n: (sizes[n], n))
        first = min(tiny, neighbour)
        joined = [*ordered[first].records, *ordered[first + 1].records]
        answers = [record.state.own_answers[question.name] for record in joined]
        ordered[first : first + 2] = [Group(_span(answers), joined)]
    return [*ordered, *(group for group in groups if not group.has_answered)]


def _point(question: OwnQuestion, point: int, language: str) -> str:
    end = {question.points[0]: question.low, question.points[-1]: question.high}.get(point)
    return f"{point} ({in_language(end, language)})" if end else str(point)


def _cut(given: dict[float, list[Record]]) -> list[list[float]]:
    """Ranges with about as many people each. It never looks at their results, or splits a tie."""
    values = sorted(given)
    if len(values) <= _MOST_RANGES:
        return [[value] for value in values]
    up_to = np.cumsum([len(given[value]) for value in values])
    count = min(_MOST_RANGES, max(2, up_to[-1] // _PEOPLE_PER_RANGE))
    ends = {1 + int(np.abs(up_to[:-1] - up_to[-1] * n / count).argmin()) for n in range(1, count)}
    edges = [0, *sorted(ends), len(values)]
    return [values[start:end] for start, end in pairwise(edges)]


def _range(values: Sequence[float], given: dict[float, list[Record]]) -> Group:
    return Group(_span(values), [record for value in values for record in given[value]])


def _span(values: Sequence[Any]) -> str:
    return " to ".join(dict.fromkeys(f"{end:.12g}" for end in (min(values), max(values))))
