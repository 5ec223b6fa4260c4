"""Simulated people about as noisy as those of Amster et al. (arXiv:2510.24872).

They are plausible people, not the real ones: a finding that fails on them cannot be trusted.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations, product
from statistics import NormalDist

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from strategies.budgets import Budget
from strategies.costs import LEAST_SHARE, NOISE_FLOOR, Costs
from strategies.models import Floats, Model
from strategies.questions import Answer, Question
from strategies.respondents import RANDOM, canonical_behaviour, common_ideal, own_model

_TIRING = 0.5 / 20  # with each question, the noise grows by this part of what it was at first
_LEAN_TO_A = 0.02  # in cost
_CARELESS_SLIPS = 0.9
_PEAK_MOVE = (5, 10)  # the least and most points between a stated ideal and an imprecise peak
_NORMAL_LEVELS = np.array([NormalDist().inv_cdf(p) for p in (0.1, 0.3, 0.5, 0.7, 0.9)])
_LOGISTIC_AS_NORMAL = 1.702  # a logistic curve this steep is within 0.01 of the normal one


@dataclass(frozen=True)
class Temperament:
    """How a crowd departs from flawless followers, and its usual mix of `models`.

    A person's noise is log-normal around `noise`, with the deviation `spread`. In a question it
    grows with the options' mean cost, to the power `growth`. A share of the crowd is `careless`.
    If it is `imprecise`, each person's true peak lies a little off the ideal that they state.
    """

    models: Mapping[str, float]
    noise: float
    spread: float
    growth: float
    careless: float = 0.0
    imprecise: bool = False

    def person(self, behaviour: str | Model, issues: int, rng: Generator) -> "NoisyPerson":
        """Someone with a common ideal who has a named behaviour, or follows a function."""
        ideal = common_ideal(issues, rng)
        peak = np.array(ideal, dtype=float)
        if self.imprecise:
            loser, gainer = rng.choice(issues, 2, replace=False)
            peak = _moved_peak(ideal, loser, gainer, rng.uniform(*_PEAK_MOVE))
        noise = self.noise * rng.lognormal(sigma=self.spread)
        slip = _CARELESS_SLIPS if rng.random() < self.careless else 0.0
        if isinstance(behaviour, str) and canonical_behaviour(behaviour) == RANDOM:
            behaviour, slip = "l1", 1.0
        model = own_model(behaviour, issues, rng) if isinstance(behaviour, str) else behaviour
        return NoisyPerson(ideal, peak, model, noise, self.growth, slip)

    def typical_peaks(self, ideal: Budget) -> list[Floats]:
        """True peaks that stand, in equal parts, for everyone who states this ideal."""
        if not self.imprecise:
            return [np.array(ideal, dtype=float)]
        moves = product(permutations(range(len(ideal)), 2), np.quantile(_PEAK_MOVE, (0.25, 0.75)))
        return [_moved_peak(ideal, *issues, points) for issues, points in moves]

    def chances_of_a(self, costs: Floats, answered: ArrayLike) -> tuple[Floats, Floats]:
        """How often people choose A: a row for each kind of person, and each kind's share.

        `costs` has a row for each pair, which comes after so many `answered` questions.
        """
        noises = self.noise * np.exp(self.spread * _NORMAL_LEVELS)[:, None]
        deviation = np.sqrt(2) * _deviation(noises, self.growth, costs.mean(axis=1), answered)
        lead = (costs[:, 1] - costs[:, 0] + _LEAN_TO_A) / deviation
        careful = (1 + np.tanh(_LOGISTIC_AS_NORMAL * lead / 2)) / 2
        careless = _CARELESS_SLIPS / 2 + (1 - _CARELESS_SLIPS) * careful
        shares = np.repeat([1 - self.careless, self.careless], len(noises)) / len(noises)
        return np.vstack((careful, careless)), shares


CROWDS = {
    "noisy": Temperament(
        {"l1": 16, "l2": 20, "kl": 53, "leontief": 10}, 0.15, 0.26, 0.53, careless=0.34
    ),
    "imprecise": Temperament(
        {"l1": 9, "l2": 48, "kl": 32, "leontief": 11}, 0.15, 0.49, 0.68, imprecise=True
    ),
}


class NoisyPerson:
    """States `ideal`, and ranks options by their cost from `peak` plus normal noise.

    With probability `slip` an answer is random. The person tires, so use one for one poll.
    """

    def __init__(
        self, ideal: Budget, peak: Floats, model: Model, noise: float, growth: float, slip: float
    ) -> None:
        self.ideal, self.peak, self.slip = ideal, peak, slip
        self._costs = Costs(model, peak)
        self._noise, self._growth, self._answered = noise, growth, 0

    def answer(self, question: Question, rng: Generator) -> Answer:
        """The options' indices, from the best."""
        count, answered = len(question.options), self._answered
        self._answered += 1
        if rng.random() < self.slip:
            return tuple(rng.permutation(count).tolist())
        budgets = np.array([budget for option in question.options for budget in option.years])
        costs = self._costs.of(budgets, years=len(budgets) // count)
        deviation = _deviation(self._noise, self._growth, costs.sum() / count, answered)
        felt = costs + deviation * rng.standard_normal(count)
        felt[0] -= _LEAN_TO_A
        return tuple(felt.argsort().tolist())


def _deviation(noise: Floats | float, growth: float, cost: Floats, answered: ArrayLike) -> Floats:
    """The noise on each option of a question, from their mean cost."""
    tiredness = 1 + _TIRING * np.asarray(answered)
    return np.asarray(noise * tiredness * (cost + NOISE_FLOOR) ** growth)


def _moved_peak(ideal: Budget, loser: int, gainer: int, points: float) -> Floats:
    """The ideal with some points moved between two issues. The loser keeps at least one."""
    peak = np.array(ideal, dtype=float)
    points = min(points, peak[loser] - LEAST_SHARE)
    peak[loser] -= points
    peak[gainer] += points
    return peak
