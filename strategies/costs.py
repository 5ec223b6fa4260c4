"""What budgets cost a model's follower, on the scale on which people make mistakes."""

from functools import cache

import numpy as np

from strategies.budgets import Budget, Budgets
from strategies.formulas import Formula
from strategies.grids import Grid
from strategies.models import Floats, Model, kl, utilities

NOISE_FLOOR = 0.1  # added to a cost, so that near the peak some noise remains
LEAST_SHARE = 1.0  # what a share of 0 feels like to kl, whose cost would be infinite


class Costs:
    """A model's distances from a peak, where 1 is that of an average budget."""

    def __init__(self, model: Model, peak: Floats) -> None:
        self._model, self._peak = model, peak
        anywhere = _random_budgets(len(peak))
        # A rival's best budget is not the peak.
        values = self._utilities(np.vstack((peak, anywhere), dtype=float))
        self._best = values.max()
        self._usual = _distances(model, self._best - values[1:]).mean() or 1.0

    def of(self, budgets: Budgets, years: int = 1) -> Floats:
        """The cost of each option, which takes up so many rows of `budgets`."""
        # Years are averaged before kl's root, which would reorder options.
        yearly = np.maximum(self._best - self._utilities(budgets), 0).reshape(-1, years)
        return _distances(self._model, yearly.sum(axis=1) / years) / self._usual

    def _utilities(self, budgets: Budgets | Floats) -> Floats:
        shares = budgets.astype(float)
        if self._model is kl:
            shares = np.maximum(shares, np.minimum(self._peak, LEAST_SHARE))
        with np.errstate(divide="ignore"):
            return np.fmax(self._model(self._peak.copy(), shares), -1e9)


def as_felt(model: Model, ideal: Budget, values: Floats) -> Floats:
    """A model's utilities over a grid, rescaled so that equal differences are equally easy to see.

    People's noise grows about as the root of cost + NOISE_FLOOR, so that root evens it out.
    """
    best = values.max(initial=utilities(model, ideal, np.array([ideal]))[0])
    distances = _distances(model, best - values)
    usual = distances.mean() if distances.any() else 1.0
    return np.asarray(-np.sqrt(distances / usual + NOISE_FLOOR))


def _distances(model: Model, shortfalls: Floats) -> Floats:
    """For kl, the distance is the square root of the divergence. A formula has its own root."""
    if isinstance(model, Formula):
        return np.asarray(shortfalls ** (1 / model.degree))
    return np.asarray(np.sqrt(shortfalls) if model is kl else shortfalls)


@cache
def _random_budgets(issues: int) -> Budgets:
    return Grid([0] * issues).sample(np.random.default_rng(0), 200)
