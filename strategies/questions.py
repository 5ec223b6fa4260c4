"""Questions and answers as plain values, and the rules that every set of questions obeys."""

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from strategies.budgets import Budget, is_budget

Answer = tuple[int, ...]  # every option's index, best first
Tag = int | float | str | bool

TEST = "test"
SCREENING = "screening"
ALERTNESS = "alertness"
PROBE = "probe"
REPEAT = "repeat"
EXTRAS = (PROBE, REPEAT)  # the kinds that follow a strategy's own questions

INFORMATION = "expected_information"  # the tag of a pair that the strategy `adaptive` chose
OWN_PAIR = "own_pair"  # the tag that numbers a researcher's own pair

MAX_OPTIONS = 8  # in one question: the chat has the letters A to H


class Unsuitable(Exception):
    """The strategy has no questions for this ideal. `reason` is a neutral code.

    `fault` is the cause, if the strategy did not refuse but failed.
    """

    def __init__(self, reason: str, fault: str | None = None) -> None:
        super().__init__(reason)
        self.reason, self.fault = reason, fault


@dataclass(frozen=True)
class Option:
    """One budget, or one for each of two years. `role` says what choosing it means."""

    role: str
    years: tuple[Budget, ...]

    def __post_init__(self) -> None:
        years = tuple([tuple(map(operator.index, budget)) for budget in self.years])
        object.__setattr__(self, "years", years)


@dataclass(frozen=True)
class Question:
    """Two options to choose from, or more to rank.

    `kind` is test, screening, alertness, probe or repeat, and `tags` go into the export.
    """

    kind: str
    options: tuple[Option, ...]
    tags: Mapping[str, Tag] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", tuple(self.options))
        object.__setattr__(self, "tags", {name: _plain(tag) for name, tag in self.tags.items()})


@dataclass(frozen=True)
class Choice:
    """An answered test question without its letters, so that no score can depend on them."""

    ranking: tuple[str, ...]
    tags: Mapping[str, Tag] = field(hash=False)
    options: tuple[Option, ...] = field(default=(), compare=False)  # best first, like `ranking`

    @property
    def role(self) -> str:
        """The role that won."""
        return self.ranking[0]


def pair(budgets: Mapping[str, Budget], /, **tags: Tag) -> Question:
    """Make a one-year test question from budgets by role. Keywords become its tags."""
    return Question(TEST, tuple(Option(role, (budget,)) for role, budget in budgets.items()), tags)


def choices_made(
    questions: Sequence[Question], answers: Sequence[Answer], kind: str = TEST
) -> list[Choice]:
    """What was chosen in a fully answered list: in its test questions, or those of another kind."""
    if len(answers) != len(questions):
        raise ValueError(f"Scoring needs all {len(questions)} answers, but got {len(answers)}.")
    return [
        Choice(
            ranked_roles(question, answer),
            question.tags,
            tuple([question.options[index] for index in answer]),
        )
        for question, answer in zip(questions, answers, strict=True)
        if question.kind == kind
    ]


def ranked_roles(question: Question, answer: Answer) -> tuple[str, ...]:
    """The options' roles from the best; ValueError unless the answer lists each option once."""
    indices = list(range(len(question.options)))
    if sorted(answer) != indices:
        raise ValueError(f"An answer lists each of {indices} once, best first, but got {answer}.")
    return tuple([question.options[index].role for index in answer])


def _content(options: Iterable[Option]) -> frozenset[tuple[Budget, ...]]:
    """What a participant sees of some options, whatever their order and roles."""
    return frozenset(option.years for option in options)


def _plain(tag: Tag | np.generic) -> Tag:
    plain = tag.item() if isinstance(tag, np.generic) else tag
    if not isinstance(plain, Tag):
        raise TypeError(f"A tag is a number, a string or a boolean, but got {tag!r}.")
    return plain


def broken_rules(ideal: Budget, questions: Sequence[Question]) -> Iterator[str]:
    """Say in words each rule that a strategy's questions break."""
    if questions and not any(question.kind == TEST for question in questions):
        yield "there is no test question"
    if len({_content(question.options) for question in questions}) < len(questions):
        yield "a question repeats"
    for number, question in enumerate(questions, start=1):
        yield from (f"question {number} {fault}" for fault in _faults(ideal, question))


def broken_by_next(ideal: Budget, earlier: Sequence[Question], question: Question) -> Iterator[str]:
    """Say in words each rule that one more question breaks."""
    if _content(question.options) in (_content(each.options) for each in earlier):
        yield "a question repeats"
    yield from (f"question {len(earlier) + 1} {fault}" for fault in _faults(ideal, question))


def _faults(ideal: Budget, question: Question) -> Iterator[str]:
    options = question.options
    budgets = [budget for option in options for budget in option.years]
    if question.kind not in (TEST, SCREENING):
        yield f"has the kind {question.kind!r}, not {TEST!r} or {SCREENING!r}"
    if len(options) < 2 or len(_content(options)) < len(options):
        yield "needs two or more options that all differ"
    if {len(option.years) for option in options} not in ({1}, {2}):
        yield "needs one year in every option, or two in every option"
    if not all(len(budget) == len(ideal) and is_budget(budget) for budget in budgets):
        yield f"shows a budget that is not {len(ideal)} shares of 0 to 100 that sum to 100"
    if any(set(option.years) == {ideal} for option in options):
        yield "offers the ideal itself"
