"""Alertness checks: questions shaped like the others, in which one option is the ideal."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.random import Generator

from strategies.budgets import Budget, as_budgets
from strategies.grids import funded_grid
from strategies.questions import ALERTNESS, Answer, Option, Question, ranked_roles

ALERTNESS_CHECKS = 2

_IDEAL = "ideal"
_MIN_MOVE = 10
_POOL = 256  # far more than two rankings need, even after the near budgets are dropped


def alertness_checks(ideal: Budget, like: Question, rng: Generator) -> list[Question]:
    """Checks with as many options and years as `like`, the ideal on a different letter in each."""
    count, years = len(like.options), len(like.options[0].years)
    others = _other_options(ideal, years, rng)
    checks = []
    for letter in rng.choice(count, ALERTNESS_CHECKS, replace=False):
        options = list(islice(others, count - 1))
        options.insert(letter, Option(_IDEAL, (ideal,) * years))
        checks.append(Question(ALERTNESS, tuple(options)))
    return checks


def fails_check(question: Question, answer: Answer) -> bool:
    return question.kind == ALERTNESS and ranked_roles(question, answer)[0] != _IDEAL


def _other_options(ideal: Budget, years: int, rng: Generator) -> Iterator[Option]:
    pool = funded_grid(ideal).sample(rng, _POOL)
    far = pool[np.abs(pool - ideal).max(axis=1) >= _MIN_MOVE]
    for index, row in enumerate(far):
        budget = tuple(row.tolist())
        if years == 1:
            yield Option("other", (budget,))
            continue
        # Two years must not cancel out: whoever averages them would fail in good faith.
        off_average = np.abs(far + budget - 2 * np.array(ideal)).max(axis=1) >= 2 * _MIN_MOVE
        off_average[index] = False
        partners = far[rng.permutation(np.flatnonzero(off_average))[: years - 1]]
        if len(partners) == years - 1:
            yield Option("other", (budget, *as_budgets(partners)))
