"""Simulated respondents, for trying a poll out before anyone is paid to answer it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from strategies.budgets import STEP, Budget, as_budgets
from strategies.grids import Grid
from strategies.models import Model, canonical_model, find_model, utilities
from strategies.questions import Answer, Question

# How often the commonest ideals were given in Amster et al. (arXiv:2510.24872).
COMMON_IDEALS: Mapping[Budget, int] = {
    (50, 50): 21,
    (40, 30, 30): 321,
    (50, 25, 25): 199,
    (60, 20, 20): 104,
    (40, 40, 20): 73,
    (35, 35, 30): 64,
    (30, 40, 30): 61,
    (35, 30, 35): 58,
    (40, 20, 40): 52,
    (30, 35, 35): 43,
    (30, 30, 40): 37,
    (20, 20, 60): 22,
    (70, 15, 15): 20,
    (25, 25, 25, 25): 60,
    (40, 20, 20, 20): 45,
    (50, 20, 20, 10): 23,
    (30, 25, 25, 20): 21,
    (30, 20, 30, 20): 20,
    (20, 20, 20, 20, 20): 53,
    (45, 25, 10, 10, 10): 22,  # the paper's 40, 20, 10, 10, 10 sums to 90: this is it rescaled
    (30, 20, 20, 20, 10): 22,
}


def common_ideal(issues: int, rng: Generator) -> Budget:
    """An ideal as often as the paper saw it; past five issues, any that funds every issue."""
    ideals = [ideal for ideal in COMMON_IDEALS if len(ideal) == issues]
    if not ideals:
        return as_budgets(Grid([STEP] * issues).sample(rng, 1))[0]
    counts = np.array([COMMON_IDEALS[ideal] for ideal in ideals])
    return ideals[rng.choice(len(ideals), p=counts / counts.sum())]


@dataclass(frozen=True)
class Respondent:
    """Ranks options by a utility model (a name or a function), two years by their sum.

    Ties fall at random. With probability `slip` the whole answer is random instead.
    """

    ideal: Budget
    model: str | Model
    slip: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.slip <= 1:
            raise ValueError(f"slip is a probability from 0 to 1, but got {self.slip}.")
        self._function()

    def answer(self, question: Question, rng: Generator) -> Answer:
        order: list[int] = rng.permutation(len(question.options)).tolist()
        if rng.random() < self.slip:
            return tuple(order)
        budgets = np.array([budget for option in question.options for budget in option.years])
        yearly = utilities(self._function(), self.ideal, budgets).reshape(len(order), -1)
        totals = yearly.sum(axis=1).round(10)  # so that float noise decides no tie
        return tuple(sorted(order, key=lambda index: -totals[index]))

    def _function(self) -> Model:
        return (
            find_model(canonical_model(self.model)) if isinstance(self.model, str) else self.model
        )
