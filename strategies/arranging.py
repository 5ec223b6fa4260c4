"""From a strategy's questions to what a participant sees: letters and alertness checks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from strategies.alertness import alertness_checks
from strategies.budgets import Budget
from strategies.questions import TEST, Answer, Question
from strategies.strategy import Strategy

_SHUFFLES = 60  # even at the worst odds, about a half, the last is never reached


def draw(strategy: Strategy, ideal: Budget, seed: int) -> tuple[Question, ...]:
    """Everything a participant is asked, in order; or Unsuitable."""
    rng = np.random.default_rng(seed)
    return arrange(ideal, strategy.questions(ideal, rng), rng)


def arrange(ideal: Budget, questions: Sequence[Question], rng: Generator) -> tuple[Question, ...]:
    """Shuffle each question's options, and put an alertness check first and in the middle."""
    for _ in range(_SHUFFLES):
        shown = [_shuffled(question, rng) for question in questions]
        tests = [question for question in shown if question.kind == TEST]
        if not _could_flag_consistency(tests):
            break
    first, second = alertness_checks(ideal, tests[0], rng)
    middle = len(shown) // 2
    return (first, *shown[:middle], second, *shown[middle:])


def straight_lined(questions: Sequence[Question], answers: Sequence[Answer]) -> bool:
    """Whether every test question, of two or more, was answered with the same (first) letter."""
    tests = [index for index, question in enumerate(questions) if question.kind == TEST]
    if len(tests) < 2 or len(answers) <= tests[-1]:
        return False
    return len({answers[index][0] for index in tests}) == 1


def _shuffled(question: Question, rng: Generator) -> Question:
    order = rng.permutation(len(question.options))
    return replace(question, options=tuple(question.options[index] for index in order))


def _could_flag_consistency(tests: Sequence[Question]) -> bool:
    """Whether keeping to one role, overall or per value of a tag, could mean one letter throughout.

    Only these few shuffles are ruled out, and all letters alike, so each role is still equally
    likely on each letter.
    """
    tags = {tag for question in tests for tag in question.tags}
    letters = range(min(len(question.options) for question in tests))
    return any(
        all(_one_role_at(letter, group) for group in groups)
        for groups in (_alike(tests, tag) for tag in (None, *tags))
        for letter in letters
    )


def _alike(tests: Sequence[Question], tag: str | None) -> list[list[Question]]:
    """The questions grouped by their roles and by their value of `tag`."""
    groups = defaultdict(list)
    for question in tests:
        roles = frozenset(option.role for option in question.options)
        groups[roles, question.tags.get(tag) if tag else None].append(question)
    return list(groups.values())


def _one_role_at(letter: int, group: Sequence[Question]) -> bool:
    # A question on its own shows no consistency, so a tag that singles one out protects nobody.
    return len(group) > 1 and len({question.options[letter].role for question in group}) == 1
