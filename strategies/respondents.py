"""Simulated respondents, for trying a poll out before anyone is paid to answer it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from strategies.budgets import STEP, Budget, as_budgets
from strategies.grids import Grid
from strategies.models import (
    Floats,
    Formulas,
    Model,
    canonical_model,
    find_model,
    kl,
    spelled,
    utilities,
)
from strategies.questions import Answer, Question
from strategies.rivals import ONE_ISSUE, RIVALS, rival_models

RANDOM = "random"
PER_ISSUE, PER_SIGN = WEIGHTED = ("per_issue", "per_sign")

_WEIGHT_SPREAD = 1.0  # the deviation of the logarithms of a person's weights per issue
_CUT_WEIGHT = 4.0  # where a gain weighs 1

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


def canonical_behaviour(name: str, formulas: Formulas | None = None) -> str:
    """The one spelling of a model, a rival, weights or `random`; ValueError lists them all."""
    name = spelled(name)
    try:
        return name if name in (*RIVALS, *WEIGHTED, RANDOM) else canonical_model(name, formulas)
    except ValueError as error:
        raise ValueError(
            f"{error} Or the rule of thumb {ONE_ISSUE}. Or people with weights: "
            f"{', '.join(WEIGHTED)}. Or {RANDOM}, for people who only tap."
        ) from None


def variants_of(name: str, issues: int) -> tuple[Model, ...]:
    """The utility functions that a model or a rival stands for. Simulations look up all here."""
    name = spelled(name)
    return rival_models(issues).get(name) or (find_model(canonical_model(name)),)


def own_model(behaviour: str, issues: int, rng: Generator) -> Model:
    """One person's utility function: a model, one of a rival's, or a distance with weights."""
    name = canonical_behaviour(behaviour)
    if name == PER_ISSUE:
        weights = rng.lognormal(sigma=_WEIGHT_SPREAD, size=issues)
        return partial(weighted_distance, int(rng.integers(1, 3)), weights, weights)
    if name == PER_SIGN:
        # Cuts and gains have one total, so at the power 1 their weights would change no choice.
        return partial(weighted_distance, 2, np.full(issues, _CUT_WEIGHT), np.ones(issues))
    variants = variants_of(name, issues)
    return variants[rng.integers(len(variants))]


def weighted_distance(
    power: int, cuts: Floats, gains: Floats, ideal: Floats, budgets: Floats
) -> Floats:
    """Minus the distance from the ideal, with a weight for each issue's cuts and for its gains."""
    weights = np.where(budgets < ideal, cuts, gains)
    return np.asarray(-((weights * np.abs(budgets - ideal) ** power).sum(axis=1) ** (1 / power)))


@dataclass(frozen=True)
class Respondent:
    """Ranks options by a utility model (a name or a function) or a rival; two years by their sum.

    Ties fall at random. With probability `slip` the whole answer is random instead.
    `favourite` is the issue, from 1, that a follower of one_issue cares for.
    """

    ideal: Budget
    model: str | Model
    slip: float = 0.0
    favourite: int = 1

    def __post_init__(self) -> None:
        if not 0 <= self.slip <= 1:
            raise ValueError(f"slip is a probability from 0 to 1, but got {self.slip}.")
        if not 1 <= self.favourite <= len(self.ideal):
            raise ValueError(f"favourite is 1 to {len(self.ideal)}, but got {self.favourite}.")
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
        model = self.model
        if isinstance(model, str):
            variants = variants_of(model, len(self.ideal))
            model = variants[self.favourite - 1 if len(variants) > 1 else 0]
        return _finite_kl if model is kl else model


def simulated_person(behaviour: str, issues: int, slip: float, rng: Generator) -> Respondent:
    """Someone with a common ideal who follows a model, a rival or weights, or taps at `random`."""
    behaviour, ideal = canonical_behaviour(behaviour), common_ideal(issues, rng)
    if behaviour == RANDOM:
        return Respondent(ideal, "l1", slip=1)
    if behaviour in WEIGHTED:
        return Respondent(ideal, own_model(behaviour, issues, rng), slip)
    favourite = int(rng.integers(issues)) + 1 if behaviour == ONE_ISSUE else 1
    return Respondent(ideal, behaviour, slip, favourite)


def _finite_kl(ideal: Floats, budgets: Floats) -> Floats:
    """KL in the limit: closing less of the ideal is better, and the other issues break a tie."""
    return kl(ideal, np.maximum(budgets, 1e-300))
