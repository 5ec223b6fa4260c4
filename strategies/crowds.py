"""Simulated people about as noisy as those of Amster et al. (arXiv:2510.24872).

They are plausible people, not the real ones: a finding that fails on them cannot be trusted.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.random import Generator

from strategies.budgets import Budget, Budgets
from strategies.grids import Grid
from strategies.models import Floats, Model, find_model, kl
from strategies.questions import Answer, Question
from strategies.respondents import RANDOM, canonical_behaviour, common_ideal
from strategies.rivals import RIVALS, rival_models

_NOISE_FLOOR = 0.1  # added to a question's mean cost, so that near the peak some noise remains
_TIRING = 0.5 / 20  # with each question, the noise grows by this part of what it was at first
_LEAN_TO_A = 0.02  # in cost
_CARELESS_SLIPS = 0.9
_PEAK_MOVE = (5, 10)  # the least and most points between a stated ideal and an imprecise peak
_LEAST_SHARE = 1.0  # what a share of 0 feels like to kl, whose cost would be infinite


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
        """Someone with a common ideal who follows a model, a rival, a function, or `random`."""
        ideal = common_ideal(issues, rng)
        peak = _moved_peak(ideal, rng) if self.imprecise else np.array(ideal, dtype=float)
        noise = self.noise * rng.lognormal(sigma=self.spread)
        slip = _CARELESS_SLIPS if rng.random() < self.careless else 0.0
        if isinstance(behaviour, str) and canonical_behaviour(behaviour) == RANDOM:
            behaviour, slip = "l1", 1.0
        model = _function(behaviour, issues, rng) if isinstance(behaviour, str) else behaviour
        return NoisyPerson(ideal, peak, model, noise, self.growth, slip)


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

    A cost is the model's distance, where 1 is that of an average budget. With probability `slip`
    an answer is random. The person tires, so use one for one poll.
    """

    def __init__(
        self, ideal: Budget, peak: Floats, model: Model, noise: float, growth: float, slip: float
    ) -> None:
        self.ideal, self.peak, self.model, self.slip = ideal, peak, model, slip
        self._noise, self._growth, self._answered = noise, growth, 0
        anywhere = _random_budgets(len(ideal))
        # A rival's best budget is not the peak.
        self._best = self._utilities(np.vstack((peak, anywhere), dtype=float)).max()
        self._usual_distance = self._distances(anywhere).mean() or 1.0

    def answer(self, question: Question, rng: Generator) -> Answer:
        """The options' indices, from the best."""
        count, tiredness = len(question.options), 1 + _TIRING * self._answered
        self._answered += 1
        if rng.random() < self.slip:
            return tuple(rng.permutation(count).tolist())
        budgets = np.array([budget for option in question.options for budget in option.years])
        costs = self._distances(budgets, years=len(budgets) // count) / self._usual_distance
        deviation = self._noise * tiredness * (costs.mean() + _NOISE_FLOOR) ** self._growth
        felt = rng.normal(costs, deviation)
        felt[0] -= _LEAN_TO_A
        return tuple(felt.argsort().tolist())

    def _distances(self, budgets: Budgets, years: int = 1) -> Floats:
        """One for each option. Years are averaged before kl's root, which would reorder options."""
        yearly = np.maximum(self._best - self._utilities(budgets), 0)
        shortfalls = yearly.reshape(-1, years).mean(axis=1)
        return np.asarray(np.sqrt(shortfalls) if self.model is kl else shortfalls)

    def _utilities(self, budgets: Budgets | Floats) -> Floats:
        shares = budgets.astype(float)
        if self.model is kl:
            shares = np.maximum(shares, np.minimum(self.peak, _LEAST_SHARE))
        with np.errstate(divide="ignore"):
            return np.nan_to_num(self.model(self.peak.copy(), shares), neginf=-1e9)


def _function(behaviour: str, issues: int, rng: Generator) -> Model:
    """A model's utility function, or one of a rival's at random."""
    name = canonical_behaviour(behaviour)
    if name not in RIVALS:
        return find_model(name)
    variants = rival_models(issues)[name]
    return variants[rng.integers(len(variants))]


def _moved_peak(ideal: Budget, rng: Generator) -> Floats:
    """The ideal with some points moved between two issues. The loser keeps at least one."""
    peak = np.array(ideal, dtype=float)
    loser, gainer = rng.choice(len(ideal), 2, replace=False)
    points = min(rng.uniform(*_PEAK_MOVE), peak[loser] - _LEAST_SHARE)
    peak[loser] -= points
    peak[gainer] += points
    return peak


@cache
def _random_budgets(issues: int) -> Budgets:
    return Grid([0] * issues).sample(np.random.default_rng(0), 200)
