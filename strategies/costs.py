"""What budgets cost a model's follower, on the scale on which people make mistakes."""

from functools import cache

import numpy as np

from strategies.budgets import Budgets
from strategies.grids import Grid
from strategies.models import Floats, Model, kl

NOISE_FLOOR = 0.1  # added to a cost, so that near the peak some noise remains
LEAST_SHARE = 1.0  # what a share of 0 feels like to kl, whose cost would be infinite


class Costs:
    """A model's distances from a peak, where 1 is that of an average budget.

    For kl, the distance is the square root of the divergence.
    """

    def __init__(self, model: Model, peak: Floats) -> None:
        self._model, self._peak = model, peak
        anywhere = _random_budgets(len(peak))
        # A rival's best budget is not the peak.
        utilities = self._utilities(np.vstack((peak, anywhere), dtype=float))
        self._best = utilities.max()
        self._usual = self._distances(utilities[1:], years=1).mean() or 1.0

    def of(self, budgets: Budgets, years: int = 1) -> Floats:
        """The cost of each option, which takes up so many rows of `budgets`."""
        return self._distances(self._utilities(budgets), years) / self._usual

    def as_felt(self, utilities: Floats) -> Floats:
        """The model's utilities, rescaled so that equal differences are equally easy to notice.

        People's noise grows about as the root of cost + NOISE_FLOOR, and taking that root evens it.
        """
        return -np.sqrt(self._distances(utilities, years=1) / self._usual + NOISE_FLOOR)

    def _distances(self, utilities: Floats, years: int) -> Floats:
        """Years are averaged before kl's root, which would reorder options."""
        shortfalls = np.maximum(self._best - utilities, 0).reshape(-1, years).sum(axis=1) / years
        return np.asarray(np.sqrt(shortfalls) if self._model is kl else shortfalls)

    def _utilities(self, budgets: Budgets | Floats) -> Floats:
        shares = budgets.astype(float)
        if self._model is kl:
            shares = np.maximum(shares, np.minimum(self._peak, LEAST_SHARE))
        with np.errstate(divide="ignore"):
            return np.fmax(self._model(self._peak.copy(), shares), -1e9)


@cache
def _random_budgets(issues: int) -> Budgets:
    return Grid([0] * issues).sample(np.random.default_rng(0), 200)
