"""Simulated people who tap at random: the baseline for how many answers a candidate explains.

A family's exact count takes a slow search, and a rough one follows it closely. So every tapper gets
rough counts, some get exact ones too, and a regression between the two corrects the rough mean.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import ceil

import numpy as np
from numpy.random import Generator

from strategies.budgets import Budget
from strategies.fitting.comparisons import Comparisons, Order
from strategies.fitting.design import next_pair
from strategies.fitting.families import best_solutions
from strategies.fitting.people import People
from strategies.fitting.question_set import Options, QuestionSet, Ranking, options_of, rankings_of
from strategies.fitting.shifts import SHIFTED, Shifts
from strategies.interviews import interview
from strategies.models import Floats
from strategies.questions import Answer, Question, choices_made
from strategies.rivals import ONE_ISSUE
from strategies.strategy import Strategy

_MAX_TAPPERS = 200
_EXACT = 16  # of the tappers


class Tappers:
    """Each is asked what one of some evenly spaced participants was, or as they were."""

    def __init__(self, people: People, strategy: Strategy | None) -> None:
        self._people, self._strategy = people, strategy
        self.adapted = strategy.adapts if strategy else people.adapted
        self.asked = people.evenly_spaced(_how_many(people, self.adapted))
        self._questions = lru_cache(1)(self._fixed_questions)

    def chances(self, tick: Callable[[], object]) -> dict[str, float]:
        """The mean count of each candidate that has no exact chance. `tick` follows each tapper."""
        rng, rough, exact = np.random.default_rng(0), [], {}
        searched = {int((n + 0.5) * len(self.asked) / _EXACT) for n in range(_EXACT)}
        for number, (ideal, tests, _) in enumerate(self.asked):
            questions, orders = self._tap(ideal, tests, rng)
            shifts = self._people.weigher(ideal).shifts
            rough.append(_explained(questions, orders, shifts, is_rough=True))
            if number in searched:
                exact[number] = _explained(questions, orders, shifts, is_rough=False)
            tick()
        return {
            name: _corrected(
                np.array([counts[name] for counts in rough]),
                {number: counts[name] for number, counts in exact.items()},
            )
            for name in (rough[0] if rough else ())
        }

    def _tap(
        self, ideal: Budget, tests: Options, rng: Generator
    ) -> tuple[QuestionSet, Sequence[Order]]:
        if not self.adapted:
            questions = self._questions(ideal, tests)
            return questions, questions.random_orders(rng)
        rankings = _interviewed(self._strategy, ideal, len(tests), rng)
        questions = QuestionSet(ideal, options_of(rankings), self._people.models(len(ideal)))
        return questions, questions.orders(rankings)

    def _fixed_questions(self, ideal: Budget, tests: Options) -> QuestionSet:
        return QuestionSet(ideal, tests, {ONE_ISSUE: self._people.models(len(ideal))[ONE_ISSUE]})


def _how_many(people: People, adapted: bool) -> int:
    """The share explained varies less in a long poll. An interviewed tapper costs far more."""
    if not people.count:
        return 0
    by_length = (_MAX_TAPPERS * people.count / people.answers) ** 2
    return ceil(min(_MAX_TAPPERS / 2 if adapted else _MAX_TAPPERS, by_length))


def _interviewed(
    strategy: Strategy | None, ideal: Budget, count: int, rng: Generator
) -> list[Ranking]:
    """The answers of a tapper whose questions follow the taps; by default as in `adaptive`."""

    def tap(question: Question) -> Answer:
        return tuple(rng.permutation(len(question.options)).tolist())

    if strategy:
        return rankings_of(choices_made(*interview(strategy, ideal, int(rng.integers(2**31)), tap)))
    rankings: list[Ranking] = []
    for _ in range(count):
        question = next_pair(ideal, rankings, rng)
        rankings += rankings_of(choices_made([question], [tap(question)]))
    return rankings


def _explained(
    questions: QuestionSet, orders: Sequence[Order], shifts: Shifts | None, is_rough: bool
) -> dict[str, int]:
    """How many answers each candidate explains. Only the richer families' counts can be rough."""
    comparisons = Comparisons(orders)
    solutions = best_solutions(questions.gaps(comparisons), comparisons, is_rough)
    counts = comparisons.explained(questions.model_signs(comparisons))
    explained = {family: solution.explained for family, solution in solutions.items()}
    explained |= {name: int(counts[columns].max()) for name, columns in questions.columns.items()}
    if shifts:
        explained[SHIFTED] = questions.shifted_count(comparisons, shifts)
    return explained


def _corrected(rough: Floats, exact: dict[int, int]) -> float:
    """The mean of the exact counts, by regression on the rough ones. Both are by tapper."""
    x, y = rough[list(exact)], np.array(list(exact.values()))
    # A trace is added to both sums, so that the slope is 1 where the rough counts do not vary.
    slope = (((x - x.mean()) * y).sum() + 1e-9) / (((x - x.mean()) ** 2).sum() + 1e-9)
    return float(y.mean() + slope * (rough.mean() - x.mean()))
