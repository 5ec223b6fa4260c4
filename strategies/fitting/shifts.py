"""People whose true peak lies a little off the ideal that they stated.

Without probes, such people pass for people with unequal weights. So a poll with probes also tries
a sample of peaks near each stated ideal, in two ways: with a simple model around each peak, which
is the rival `shifted_ideal`, and with a weight for each issue, which counts toward `per_issue`.
Each peak with its model is one particle.
"""

from functools import cache

import numpy as np

from strategies.budgets import TOTAL, Budget, Budgets
from strategies.fitting.particles import PARTICLE_POWERS, log_weights
from strategies.models import Floats

SHIFTED = "shifted_ideal"
SHIFTED_MODELS = ("l1", "l2", "kl", "leontief")  # each has an equal run of the particles

_PARTICLES = 480
_POWERS = np.resize(np.array(PARTICLE_POWERS, dtype=np.float32), _PARTICLES)
_DEVIATION = 6.5  # of each issue's shift, in points, before the shifts are made to sum to 0
_LEAST_PEAK = 1  # points that a funded issue keeps
_NEARLY_NOTHING = 1e-30  # in place of a share of 0, whose logarithm kl would need


class Shifts:
    """480 sampled true peaks near one stated ideal. `peaks` has a row for each."""

    def __init__(self, ideal: Budget) -> None:
        shifts, self._weights = _draws(len(ideal))
        self._funded = np.array(ideal) > 0
        # A share of 0 is a decision and no slip of the hand, so it stays.
        peaks = np.maximum(ideal + shifts, _LEAST_PEAK) * self._funded
        self.peaks: Floats = peaks * TOTAL / peaks.sum(axis=1, keepdims=True)
        # Particles come last in memory, so that every step runs along them.
        self._by_issue = np.ascontiguousarray(self.peaks.T[:, None, :])

    def distances(self, budgets: Budgets) -> Floats:
        """How far each budget is from each peak, by that peak's model: a row per budget.

        The first quarter of the peaks go with l1, and the others with l2, kl and leontief.
        """
        shares = np.ascontiguousarray(budgets.T[:, :, None], float)  # issue, budget, particle
        l1_peaks, l2_peaks, kl_peaks, leontief_peaks = np.split(self._by_issue, 4, axis=2)
        # The last two models go by ratios, so they look only at the issues that the ideal funds.
        funded, kl_peaks = shares[self._funded], kl_peaks[self._funded]
        log_ratios = np.log(kl_peaks) - np.log(funded + _NEARLY_NOTHING)
        by_model = (
            np.abs(shares - l1_peaks).sum(axis=0),
            np.sqrt(np.square(shares - l2_peaks).sum(axis=0)),
            np.sqrt(np.abs((kl_peaks * log_ratios).sum(axis=0))),
            1 - (funded / leontief_peaks[self._funded]).min(axis=0),
        )
        return np.hstack(by_model)

    def weighted_distances(self, budgets: Budgets) -> Floats:
        """How far each budget is from each peak, by that peak's own power and weights."""
        shares = np.ascontiguousarray(budgets.T[:, :, None], np.float32)
        gaps = np.abs(shares - self._by_issue.astype(np.float32))
        costs = (gaps**_POWERS * self._weights[:, None, :]).sum(axis=0)
        return np.asarray(costs ** (1 / _POWERS))


@cache
def _draws(issues: int) -> tuple[Floats, Floats]:
    """The shifts by particle and issue, and the weights by issue and particle."""
    rng = np.random.default_rng(0)
    shifts = rng.normal(0, _DEVIATION, (_PARTICLES, issues))
    shifts -= shifts.mean(axis=1, keepdims=True)
    weights = np.exp(rng.permutation(log_weights(_PARTICLES, issues, rng)))
    return shifts, weights.T.astype(np.float32, order="C")
